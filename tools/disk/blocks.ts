// The commands that see a disk as the guest's block device does.

import { DuckyError } from "../../core/common/error.ts";
import { alignUp, formatSize, parseSize, plural } from "../../core/common/text/numbers.ts";
import { readChunks } from "../../core/disk/byte_device.ts";
import { copyPadded } from "../../core/disk/fat/content.ts";
import { identify } from "../../core/disk/fat/layout.ts";
import { DiskFile } from "../../core/host/disk_file.ts";
import { BLOCK_SIZE } from "../../core/isa/architecture.ts";
import { command } from "../cli/command.ts";
import { type Flags, UsageError } from "../cli/flags.ts";
import { INPUT_FLAG, onlyInput, OUTPUT_FLAGS } from "../cli/io.ts";
import { Meter } from "./meter.ts";
import { NEW_DISK_FLAGS, withDisk, withOldDisk } from "./open.ts";
import { hexDump, writeContent } from "./output.ts";
import { openSource } from "./sources.ts";

const BLOCK_FLAG = {
  block: { value: "N", parse: parseSize, help: "the first block, counted from 0" },
} as const satisfies Flags;

export const create = command({
  name: "create",
  summary: "make a blank disk, as a sparse file",
  args: "DISK",
  example: "disk create disk.img --size 1M",
  flags: NEW_DISK_FLAGS,
  run({ flags, args: [path], messages }): void {
    const size = required(flags.size, "--size");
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
    ...BLOCK_FLAG,
    count: { value: "N", parse: parseSize, help: "how many blocks (default 1)" },
    hex: { help: "show them as hexadecimal and text" },
    ...OUTPUT_FLAGS,
  },
  run({ flags, args: [path], messages }): void {
    const block = required(flags.block, "--block");
    const size = (flags.count ?? 1) * BLOCK_SIZE;
    withDisk(path, "read", (disk) => {
      const start = locate(disk, block, size);
      const content = new Meter(messages, `reading ${path}`)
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
  flags: { ...BLOCK_FLAG, ...INPUT_FLAG },
  run({ flags, args: [path, ...files], messages }): void {
    const block = required(flags.block, "--block");
    const source = onlyInput([...files, ...flags.input]);
    withDisk(path, "write", (disk) => {
      const content = new Meter(messages, `writing ${path}`).watch(
        openSource(source, disk).content,
      );
      const size = alignUp(content.size, BLOCK_SIZE);
      const start = locate(disk, block, size);
      const wasFat = identify(disk) === "FAT";
      copyPadded(source ?? "<stdin>", content, size, (at, data) => disk.write(start + at, data));
      disk.sync();
      messages.detail(`wrote ${plural(size / BLOCK_SIZE, "block")} from block ${block}`);
      if (wasFat && identify(disk) !== "FAT") {
        const advice = "`disk boot` installs an image and keeps the files";
        messages.warn(`this overwrote a FAT file system; ${advice}`, { file: path });
      }
    });
  },
});

function required<T>(value: T | undefined, flag: string): T {
  if (value === undefined) throw new UsageError(`${flag} is missing`);
  return value;
}

/** The offset of `block`, if the disk has `size` bytes from there. */
function locate(disk: DiskFile, block: number, size: number): number {
  const blocks = Math.floor(disk.size / BLOCK_SIZE);
  const last = block + Math.max(size / BLOCK_SIZE - 1, 0);
  if (last < blocks) return block * BLOCK_SIZE;
  const range = last === block ? `block ${block} is` : `blocks ${block} to ${last} reach`;
  throw new DuckyError(`${range} past the end: the disk has ${plural(blocks, "block")}`);
}
