// Replacing a file with a tool's output. A disk may hold a user's only copy of their work, so no output
// replaces one that is in use, and none replaces one with a file system unless it is told to.

import { DuckyError } from "../common/error.ts";
import { MemoryDisk } from "../disk/byte_device.ts";
import { identify } from "../disk/fat/layout.ts";
import {
  isStream,
  mayRead,
  onFile,
  readStart,
  replaceByDraft,
  writeAll,
  writingOptions,
} from "./files.ts";

/** Enough to tell a disk by. */
const SAMPLE_SIZE = 4096;

/** Replaces the file whole or not at all. A device, a pipe or a descriptor is written to. */
export function replaceFile(
  path: string,
  content: Uint8Array | Iterable<Uint8Array>,
  force: boolean = false,
): void {
  const write = (file: Deno.FsFile): void => {
    for (const chunk of content instanceof Uint8Array ? [content] : content) writeAll(file, chunk);
  };
  using old = holdForReplacing(path, force);
  onFile(path, "write", () => {
    const info = old?.statSync();
    if (info ? info.isFile : !isStream(path)) return replaceByDraft(path, write, info);
    using stream = Deno.openSync(path, writingOptions(path));
    write(stream);
  });
}

/** The file at `path`, if there is one and it may be replaced. No VM can take it until it is closed. */
export function holdForReplacing(path: string, force: boolean): Deno.FsFile | undefined {
  const file = isStream(path) ? undefined : openIfPossible(path);
  if (!file) return undefined;
  const cause = isLocked(file)
    ? "the disk is in use by a running VM or another tool"
    : !force && holdsFileSystem(path) &&
      "this is a disk with a file system; --force or -f replaces it";
  if (!cause) return file;
  file.close();
  throw new DuckyError(cause, { file: path });
}

function openIfPossible(path: string): Deno.FsFile | undefined {
  try {
    return Deno.openSync(path, mayRead(path) ? { read: true } : { write: true });
  } catch {
    // If there is more to it than a file that is not there, writing will say so.
    return undefined;
  }
}

/** Our lock is a shared one, so that two outputs to one path do not take each other for a VM. */
function isLocked(file: Deno.FsFile): boolean {
  try {
    return !file.tryLockSync(false);
  } catch {
    // The file system has no locks.
    return false;
  }
}

function holdsFileSystem(path: string): boolean {
  const sample = mayRead(path) ? readStart(path, SAMPLE_SIZE) : undefined;
  return sample !== undefined && identify(new MemoryDisk(sample)) !== undefined;
}
