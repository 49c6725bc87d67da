// Plans where new files and folders go, and refuses whatever would hide or destroy another.

import { DuckyError } from "../../common/error.ts";
import type { Change } from "./change.ts";
import { type FileData, toContent } from "./content.ts";
import type { Child, Folder } from "./folder.ts";
import { foldCase, joinPath, splitPath } from "./names.ts";
import { EARLIEST_TIME } from "./records.ts";

/** A file to put on a disk or, without `content`, a folder. */
export interface NewEntry {
  path: string;
  content?: FileData;
  /** By default the first day of 1980, so that the same entries always give the same bytes. */
  modified?: Date;
}

export function planAdditions(change: Change, entries: NewEntry[]): void {
  const paths = entries.map(({ path }) => splitPath(path));
  const reserved = new Set(paths.flat().filter((name) => name.includes("~")).map(foldCase));

  entries.forEach(({ content, modified = new Date(EARLIEST_TIME) }, index) => {
    const create = (folder: Folder, name: string, isFolder: boolean): Child => {
      const child = folder.insert(name, isFolder, modified, reserved);
      change.tree.graft(child);
      return child;
    };
    const name = paths[index].pop();
    if (name === undefined) {
      if (content === undefined) return;
      throw new DuckyError("/ is a folder, and a file cannot replace it");
    }
    let folder = change.open(undefined);
    for (const step of paths[index]) {
      folder = change.open(folder.find(step) ?? create(folder, step, true));
    }
    const isFolder = content === undefined;
    const child = folder.find(name) ?? create(folder, name, isFolder);
    refuseClash(child, name, isFolder);
    if (isFolder) change.open(child);
    else change.fill(child, toContent(content), modified);
  });
}

function refuseClash(old: Child, name: string, isFolder: boolean): void {
  const path = joinPath(old.parent.path, name);
  if (foldCase(old.name) !== foldCase(name)) {
    throw new DuckyError(`${path} is the short name of ${old.path}; choose another name`);
  }
  if (old.name !== name) {
    throw new DuckyError(`${path} and ${old.path} differ only in case, which FAT ignores`);
  }
  if (old.isFolder !== isFolder) {
    const [is, other] = isFolder ? ["file", "folder"] : ["folder", "file"];
    throw new DuckyError(`${path} is a ${is}, and a ${other} cannot replace it`);
  }
}
