import { walkSync } from "@std/fs";
import { DuckyError } from "../common/error.ts";
import type { Content } from "../disk/fat/content.ts";
import { fileContent } from "./file_content.ts";
import { isSameFile, onFile, statIfPossible } from "./files.ts";

/** A file or, without `content`, a folder. */
export interface HostEntry {
  path: string;
  content?: Content;
  modified?: Date;
}

/**
 * What is below a folder of the host, as entries for a disk, with paths that start from there. They
 * are sorted, so that the host's order leaves no trace. A link to a file counts as that file.
 * The file `disk`, which they are meant for, must not be among them.
 */
export function scanFolder(folder: string, disk: string): HostEntry[] {
  const root = onFile(folder, "read", () => Deno.realPathSync(folder));
  if (!Deno.statSync(root).isDirectory) {
    throw new DuckyError("this is not a folder", { file: folder });
  }
  const diskSize = statIfPossible(disk)?.size;
  const entries: HostEntry[] = [];
  for (const found of walkSync(root)) {
    const below = found.path.slice(root.length);
    const source = folder.replace(/\/$/, "") + below;
    if (found.name.includes("\uFFFD") && !statIfPossible(source)) {
      throw new DuckyError("a name must be valid UTF-8", { file: source });
    }
    const { isDirectory, isFile, mtime, size } = onFile(
      source,
      "read",
      () => Deno.statSync(source),
    );
    if (!isFile && !found.isDirectory) {
      const kind = isDirectory ? "a link to a folder" : "a device, pipe or socket";
      throw new DuckyError(`FAT cannot hold ${kind}`, { file: source });
    }
    if (size === diskSize && isSameFile(source, disk)) {
      throw new DuckyError("this is the disk itself; keep it outside the folder", { file: source });
    }
    // The walk is about to enter it, and would not say as clearly why it cannot.
    if (isDirectory) onFile(source, "read", () => Deno.readDirSync(source).next());
    if (below === "") continue;
    entries.push({
      path: Deno.build.os === "windows" ? below.replaceAll("\\", "/") : below,
      content: isFile ? fileContent(source, size) : undefined,
      modified: mtime ?? undefined,
    });
  }
  return entries.sort((a, b) => a.path < b.path ? -1 : 1);
}
