// The commands that see a disk as the guest's block device does.

import { DuckyError } from "../../core/common/error.ts";
import { alignUp, formatSize, parseSize, plural } from "../../core/common/text/numbers.ts";
import { type ByteDevice, readChunks } from "../../core/disk/byte_device.ts";
import { copyPadded } from "../../core/disk/fat/content.ts";
import { identify } from "../../core/disk/fat/layout.ts";
import { openPartition } from "../../core/disk/partitions/choose.ts";
import { SparseDisk } from "../../core/disk/sparse_disk.ts";
import { DiskFile } from "../../core/host/disk_file.ts";
import { BLOCK_SIZE } from "../../core/isa/architecture.ts";
import { command } from "../cli/command.ts";
import { type Flags, UsageError } from "../cli/flags.ts";
import { INPUT_FLAG, onlyInput, OUTPUT_FLAGS } from "../cli/io.ts";
import { Meter } from "./meter.ts";
import { NEW_DISK_FLAGS, PARTITION_FLAG, withDisk, withOldDisk } from "./open.ts";
import { hexDump, writeContent } from "./output.ts";
import { isPipedOut, nameOf, refuseSharedStdin, sendDisk } from "./piped.ts";
import { openSource } from "./sources.ts";

const BLOCK_FLAGS = {
  block: { value: "N", parse: parseSize, help: "the first block, counted from 0" },
  partition: { ...PARTITION_FLAG.partition, help: "count from the start of this partition" },
} as const satisfies Flags;

export const create = command({
  name: "create",
  summary: "make a blank disk, as a sparse file",
  args: "DISK",
  example: "disk create disk.img --size 1M",
  flags: NEW_DISK_FLAGS,
  run({ flags, args: [path], messages }): void {
    const size = required(flags.size, "--size");
    if (isPipedOut(path)) return sendDisk(new SparseDisk(size).chunks(), path);
    withOldDisk(path, (old) => {
      if (old && !flags.force) throw new DuckyError("it already exists; give -f to replace it");
      DiskFile.replace(path, size, () => {});
    });
    messages.detail(`created ${path}: ${formatSize(size)}`);
  },
});

export const read = command({
  name: "read",
  summary: `copy blocks of ${BLOCK_SIZE} bytes from a disk`,
  args: "DISK",
  example: "disk read disk.img --block 1 --count 2 --hex",
  flags: {
    ...BLOCK_FLAGS,
    count: { value: "N", parse: parseSize, help: "how many blocks (default 1)" },
    hex: { help: "show them as hexadecimal and text" },
    ...OUTPUT_FLAGS,
  },
  run({ flags, args: [path], messages }): void {
    const block = required(flags.block, "--block");
    const size = (flags.count ?? 1) * BLOCK_SIZE;
    withDisk(path, "read", (whole) => {
      const disk = narrow(whole, flags.partition);
      const start = locate(disk, block, size);
      const content = new Meter(messages, `reading ${nameOf(path)}`)
        .watch({ size, chunks: () => readChunks(disk, start, size) });
      const chunks = flags.hex ? hexDump(content.chunks(), start) : content.chunks();
      writeContent(flags.output, chunks, path, flags.hex);
    });
  },
});

export const write = command({
  name: "write",
  summary: "copy a file or stdin to blocks of a disk, and fill the last with zeros",
  args: "DISK [FILE]",
  example: "disk write disk.img --block 0 kernel.img",
  flags: { ...BLOCK_FLAGS, ...INPUT_FLAG },
  run({ flags, args: [path, ...files], messages }): void {
    const block = required(flags.block, "--block");
    const source = onlyInput([...files, ...flags.input]);
    refuseSharedStdin(path, source);
    withDisk(path, "write", (whole) => {
      const disk = narrow(whole, flags.partition);
      const content = new Meter(messages, `writing ${nameOf(path)}`).watch(
        openSource(source, path, disk.size).content,
      );
      const size = alignUp(content.size, BLOCK_SIZE);
      const start = locate(disk, block, size);
      const before = identify(disk);
      copyPadded(source ?? "<stdin>", content, size, (at, data) => disk.write(start + at, data));
      disk.sync();
      messages.detail(`wrote ${plural(size / BLOCK_SIZE, "block")} from block ${block}`);
      if (before && identify(disk) !== before) {
        const loss = before === "FAT"
          ? "a FAT file system; `disk boot` installs an image and keeps the files"
          : `the disk's ${before}`;
        messages.warn(`this overwrote ${loss}`, { file: nameOf(path) });
      }
    });
  },
});

function required<T>(value: T | undefined, flag: string): T {
  if (value === undefined) throw new UsageError(`${flag} is missing`);
  return value;
}

function narrow(disk: ByteDevice, partition: number | undefined): ByteDevice {
  return partition === undefined ? disk : openPartition(disk, partition);
}

/** The offset of `block`, if the disk has `size` bytes from there. */
function locate(disk: ByteDevice, block: number, size: number): number {
  const blocks = Math.floor(disk.size / BLOCK_SIZE);
  const last = block + Math.max(size / BLOCK_SIZE - 1, 0);
  if (last < blocks) return block * BLOCK_SIZE;
  const range = last === block ? `block ${block} is` : `blocks ${block} to ${last} reach`;
  throw new DuckyError(`${range} past the end: the disk has ${plural(blocks, "block")}`);
}
