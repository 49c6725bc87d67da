// Disks in pipelines. One that comes in is held in memory, and one that goes out is streamed.

import { readBytes } from "../../core/disk/byte_device.ts";
import type { SparseDisk } from "../../core/disk/sparse_disk.ts";
import { isPipe, readDisk, readDiskFromPipe } from "../../core/host/disk_stream.ts";
import { UsageError } from "../cli/flags.ts";
import {
  inputsRead,
  isStdin,
  isStdout,
  openStdin,
  STDIN_NAME,
  streamOutput,
  twoUsesOfStdin,
} from "../cli/io.ts";

/** Enough to tell what else than a disk a stream may have been. */
const SAMPLE_SIZE = 1 << 20;

/** Stdout counts, so that `receiveDisk` can refuse it. */
export function isPipedIn(path: string): boolean {
  return isStdin(path) || isStdout(path) || isPipe(path);
}

export function isPipedOut(path: string): boolean {
  return isStdout(path) || isPipe(path);
}

/** What messages call the disk that is read from `path`. */
export function nameOf(path: string): string {
  return isStdin(path) ? STDIN_NAME : path;
}

export function receiveDisk(path: string): SparseDisk {
  if (!isStdin(path) && isStdout(path)) throw new UsageError("a disk cannot be read from stdout");
  if (isStdin(path) && Deno.stdin.isTerminal()) {
    throw new UsageError("a disk cannot be typed; name its file, or send it through a pipe");
  }
  const disk = isStdin(path) ? readDisk(STDIN_NAME, openStdin("the disk")) : readDiskFromPipe(path);
  inputsRead.set(nameOf(path), readBytes(disk, 0, Math.min(disk.size, SAMPLE_SIZE)));
  return disk;
}

/** To stdout, unless `path` names another pipe. */
export function sendDisk(chunks: Iterable<Uint8Array>, path: string = "-"): void {
  if (isStdout(path)) refuseTerminalForDisk();
  streamOutput(path, chunks, []);
}

export function refuseTerminalForDisk(): void {
  if (Deno.stdout.isTerminal()) {
    throw new UsageError("the disk would go to the terminal; send it to a file or a pipe");
  }
}

/** Says so before either is read, since what comes could only be taken for the wrong one. */
export function refuseSharedStdin(disk: string, source: string | undefined): void {
  if (isStdin(disk) && isStdin(source)) throw twoUsesOfStdin("the disk", "the file");
}
