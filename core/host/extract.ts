// Copies files from a disk to the host. The disk's names are untrusted, and so is what already
// lies in the target: no name can lead out of it, and no link inside it is followed.

import { DuckyError } from "../common/error.ts";
import { findNameFault } from "../disk/fat/names.ts";
import type { Entry } from "../disk/fat/volume.ts";
import { isSameFile, lookAt, onFile, writeAll } from "./files.ts";

/**
 * Copies a listing of the file `disk` into the folder `target`, which stands for the folder that
 * was listed. It is written in a draft folder first, so that a failure leaves the target as it was.
 */
export function extractTree(entries: Entry[], target: string, disk: string): void {
  for (const { name, path } of entries) {
    const fault = findNameFault(name);
    if (fault) throw new DuckyError(`${path} is not safe to copy: ${fault}`);
  }
  const below = ({ path }: Entry): string => path.slice(entries[0].path.lastIndexOf("/"));
  const isNew = onFile(target, "write", () => !lookAt(target));
  const moves = planMoves(entries, (entry) => target + below(entry), disk);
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
      });
    }
    for (const path of moves.map(below)) {
      onFile(target + path, "write", () => Deno.renameSync(draft + path, target + path));
    }
  } catch (error) {
    Deno.removeSync(draft, { recursive: true });
    if (isNew) Deno.removeSync(target);
    throw error;
  }
  Deno.removeSync(draft, { recursive: true });
}

/** The entries to move into place. A folder that the target lacks moves with all that it holds. */
function planMoves(entries: Entry[], targetOf: (entry: Entry) => string, disk: string): Entry[] {
  const moves: Entry[] = [];
  for (const entry of entries) {
    const last = moves.at(-1);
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
    if (entry.content || !old) moves.push(entry);
  }
  return moves;
}
