// A disk that comes through a pipe. It is read whole, since a pipe cannot go back.

import { DuckyError, inFile } from "../common/error.ts";
import { CHUNK_SIZE } from "../disk/byte_device.ts";
import { SparseDisk } from "../disk/sparse_disk.ts";
import { checkDescriptor, onFile, type Reader, statIfPossible } from "./files.ts";

export class EmptyStream extends DuckyError {}

/** Whether `path` is a named pipe, or one that the shell has made for `<(command)`. */
export function isPipe(path: string): boolean {
  const info = statIfPossible(path);
  return Boolean(info?.isFifo || info?.isSocket);
}

/** Reads `stream` to its end. Errors call it `name`. */
export function readDisk(name: string, stream: Reader): SparseDisk {
  const disk = new SparseDisk();
  const buffer = new Uint8Array(CHUNK_SIZE);
  inFile(name, () => {
    for (let count; (count = onFile(name, "read", () => stream.readSync(buffer))) !== null;) {
      disk.append(buffer.subarray(0, count));
    }
    if (disk.size === 0) throw new EmptyStream("this is empty; a disk was expected");
  });
  return disk;
}

export function readDiskFromPipe(path: string): SparseDisk {
  checkDescriptor(path);
  using pipe = onFile(path, "read", () => Deno.openSync(path));
  return readDisk(path, pipe);
}
