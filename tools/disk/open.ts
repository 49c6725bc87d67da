// How commands get at a disk. Errors that name no other file are blamed on the disk.

import { DuckyError, inFile } from "../../core/common/error.ts";
import { alignUp, parseSize } from "../../core/common/text/numbers.ts";
import { isZero, readChunks } from "../../core/disk/byte_device.ts";
import { FatVolume } from "../../core/disk/fat/volume.ts";
import { DiskFile } from "../../core/host/disk_file.ts";
import { type Access, lookAt, onFile } from "../../core/host/files.ts";
import { BLOCK_SIZE } from "../../core/isa/architecture.ts";
import { type Flags, UsageError } from "../cli/flags.ts";
import { isStandardStream } from "../cli/io.ts";
import type { Messages } from "../cli/messages.ts";
import { Meter } from "./meter.ts";

export const NEW_DISK_FLAGS = {
  size: { value: "SIZE", parse: parseDiskSize, help: "the disk's size, such as 1440K or 16M" },
  force: { short: "f", help: "replace an existing disk" },
} as const satisfies Flags;

function parseDiskSize(text: string): number {
  const size = parseSize(text);
  if (size > 0 && size % BLOCK_SIZE === 0) return size;
  const nearest = alignUp(size || 1, BLOCK_SIZE);
  throw new DuckyError(`a disk is whole blocks of ${BLOCK_SIZE} bytes; try ${nearest}`);
}

export function withDisk<T>(path: string, access: Access, use: (disk: DiskFile) => T): T {
  refuseStream(path);
  if (!onFile(path, "read", () => lookAt(path))) {
    const message = "no such file or folder; `disk format --size` and `disk create` make a disk";
    throw new DuckyError(message, { file: path });
  }
  using disk = DiskFile.open(path, { writable: access === "write" });
  return inFile(path, () => use(disk));
}

export function withVolume<T>(path: string, access: Access, use: (volume: FatVolume) => T): T {
  return withDisk(path, access, (disk) => use(new FatVolume(disk)));
}

/** Gives `replace` the disk that is at `path`, if one is, and holds its lock meanwhile. */
export function withOldDisk(path: string, replace: (old?: DiskFile) => void): void {
  refuseStream(path);
  if (onFile(path, "write", () => lookAt(path))) withDisk(path, "write", replace);
  else inFile(path, replace);
}

export function isBlank(disk: DiskFile, messages: Messages): boolean {
  const chunks = (): Iterable<Uint8Array> => readChunks(disk, 0, disk.size);
  const content = new Meter(messages, `reading ${disk.path}`).watch({ size: disk.size, chunks });
  return Iterator.from(content.chunks()).every(isZero);
}

function refuseStream(path: string): void {
  if (isStandardStream(path)) throw new UsageError("a disk must be a file, not a standard stream");
}
