// How commands get at a disk. Errors that name no other file are blamed on the disk.

import { DuckyError, inFile } from "../../core/common/error.ts";
import { alignUp, parseInteger, parseSize } from "../../core/common/text/numbers.ts";
import { type ByteDevice, isZero, readChunks } from "../../core/disk/byte_device.ts";
import { FatVolume } from "../../core/disk/fat/volume.ts";
import { DiskFile } from "../../core/host/disk_file.ts";
import { type Access, lookAt, onFile, statIfPossible } from "../../core/host/files.ts";
import { WriteBehind } from "../../core/host/write_behind.ts";
import { BLOCK_SIZE } from "../../core/isa/architecture.ts";
import type { Flags } from "../cli/flags.ts";
import type { Messages } from "../cli/messages.ts";
import { Meter } from "./meter.ts";
import { isPipedIn, nameOf, receiveDisk, refuseTerminalForDisk, sendDisk } from "./piped.ts";

/** A file, or what came through a pipe. */
export interface Disk extends ByteDevice {
  storedSize(): number;
}

/** Holes cannot be skipped, so no more than this is read just to see whether it is blank. */
export const MAX_SCANNED_SIZE = 1 << 30;

export const PARTITION_FLAG = {
  partition: {
    value: "N",
    parse: parseInteger,
    help: "use this partition (by default the only one with FAT)",
  },
} as const satisfies Flags;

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

/** A changed disk from a pipe goes to stdout, if `use` returns and its result `isSuccess`. */
export function withDisk<T>(
  path: string,
  access: Access,
  use: (disk: Disk) => T,
  isSuccess: (result: T) => boolean = () => true,
): T {
  if (isPipedIn(path)) {
    if (access === "write") refuseTerminalForDisk();
    const disk = receiveDisk(path);
    const result = inFile(nameOf(path), () => use(disk));
    if (access === "write" && isSuccess(result)) sendDisk(disk.chunks());
    return result;
  }
  if (!onFile(path, "read", () => lookAt(path))) {
    const message = "no such file or folder; `disk format --size` and `disk create` make a disk";
    throw new DuckyError(message, { file: path });
  }
  using disk = DiskFile.open(path, { writable: access === "write" });
  const behind = new WriteBehind(path);
  disk.onWrite = (length) => behind.note(length);
  return inFile(path, () => use(disk));
}

export function withVolume<T>(
  path: string,
  partition: number | undefined,
  access: Access,
  use: (volume: FatVolume) => T,
): T {
  return withDisk(path, access, (disk) => use(new FatVolume(disk, { partition })));
}

/** Gives `replace` the disk file that is at `path`, if one is, and holds its lock meanwhile. */
export function withOldDisk(path: string, replace: (old?: Disk) => void): void {
  const old = onFile(path, "write", () => lookAt(path));
  // A link may lead to where the disk is to be.
  if (old && (!old.isSymlink || statIfPossible(path))) withDisk(path, "write", replace);
  else inFile(path, replace);
}

/** Whether the first `size` bytes are zeros. */
export function isBlank(device: ByteDevice, size: number, messages: Messages): boolean {
  const chunks = (): Iterable<Uint8Array> => readChunks(device, 0, size);
  const content = new Meter(messages, "reading the disk").watch({ size, chunks });
  return Iterator.from(content.chunks()).every(isZero);
}
