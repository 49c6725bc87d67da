// Copies files from a disk to the host. The disk's names are untrusted, and so is what already
// lies in the target: no name can lead out of it, and no link inside it is followed.

import { DuckyError } from "../common/error.ts";
import { findNameFault, isDeviceName } from "../disk/fat/names.ts";
import type { Entry } from "../disk/fat/volume.ts";
import { isSameFile, isStream, lookAt, onFile, writeAll } from "./files.ts";
import { holdForReplacing } from "./replace.ts";

export interface ExtractOptions {
  /** The file that the entries are read from. */
  disk: string;
  /** Whether a file may replace another disk. */
  force: boolean;
}

/**
 * Copies a listing into the folder `target`, which stands for the folder that
 * was listed. It is written in a draft folder first, so that a failure leaves the target as it was.
 */
export function extractTree(entries: Entry[], target: string, options: ExtractOptions): void {
  for (const { name, path } of entries) {
    const isDevice = Deno.build.os === "windows" && isDeviceName(name);
    const fault = isDevice ? "it is the name of a device" : findNameFault(name);
    if (fault) throw new DuckyError(`${path} is not safe to copy: ${fault}`);
  }
  const below = ({ path }: Entry): string => path.slice(entries[0].path.lastIndexOf("/"));
  const isNew = onFile(target, "write", () => !lookAt(target));
  const moves = planMoves(entries, (entry) => target + below(entry), options);
  const draft = `${target}/.disk.${Deno.pid}.tmp`;
  onFile(target, "write", () => Deno.mkdirSync(draft, { recursive: isNew }));
  try {
    for (const entry of entries) {
      const path = draft + below(entry);
      onFile(target + below(entry), "write", () => {
        if (!entry.content) return Deno.mkdirSync(path);
        using file = Deno.openSync(path, { write: true, createNew: true });
        for (const chunk of entry.content.chunks()) writeAll(file, chunk);
        file.utimeSync(entry.modified, entry.modified);
        const old = moves.get(entry);
        if (!old) return;
        if (old.mode !== null) Deno.chmodSync(path, old.mode & 0o777);
        // Otherwise a power cut could leave neither the old file nor the new.
        file.syncSync();
      });
    }
    // Only now, since filling a folder changes its time.
    for (const entry of entries.filter(({ content }) => !content)) {
      const { modified } = entry;
      onFile(
        target + below(entry),
        "write",
        () => Deno.utimeSync(draft + below(entry), modified, modified),
      );
    }
    for (const path of moves.keys().map(below)) {
      onFile(target + path, "write", () => Deno.renameSync(draft + path, target + path));
    }
  } catch (error) {
    Deno.removeSync(draft, { recursive: true });
    if (isNew) Deno.removeSync(target);
    throw error;
  }
  Deno.removeSync(draft, { recursive: true });
}

/** Gives a copy the time of its original, unless it went to a stream. */
export function keepTime(path: string, modified: Date): void {
  if (isStream(path)) return;
  onFile(path, "write", () => Deno.utimeSync(path, modified, modified));
}

/**
 * The entries to move into place, each with the file that it replaces. A folder that the target
 * lacks moves with all that it holds.
 */
function planMoves(
  entries: Entry[],
  targetOf: (entry: Entry) => string,
  { disk, force }: ExtractOptions,
): Map<Entry, Deno.FileInfo | undefined> {
  const moves = new Map<Entry, Deno.FileInfo | undefined>();
  let last: Entry | undefined;
  for (const entry of entries) {
    if (last && entry.path.startsWith(`${last.path}/`)) continue;
    const file = targetOf(entry);
    const old = onFile(file, "write", () => lookAt(file));
    if (old && !(entry.content ? old.isFile : old.isDirectory)) {
      const kind = old.isSymlink ? "a link" : old.isDirectory ? "a folder" : "a file";
      throw new DuckyError(`${kind} is in the way of ${entry.path}`, { file });
    }
    if (old && isSameFile(file, disk)) {
      throw new DuckyError(`${entry.path} would replace the disk itself`, { file });
    }
    if (old?.isFile) holdForReplacing(file, force)?.close();
    if (entry.content || !old) moves.set(last = entry, old);
  }
  return moves;
}
