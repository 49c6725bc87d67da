// The commands that make a FAT disk, and make one boot.

import { DuckyError, inFile } from "../../core/common/error.ts";
import { formatSize, parseSize } from "../../core/common/text/numbers.ts";
import { installImage, toBootImage } from "../../core/disk/fat/boot.ts";
import { formatDisk, type FormatOptions } from "../../core/disk/fat/format.ts";
import { SECTOR_SIZE } from "../../core/disk/fat/geometry.ts";
import { type FatBits, identify } from "../../core/disk/fat/layout.ts";
import { PlannedDisk } from "../../core/disk/fat/planned_disk.ts";
import { openPartition, readPartitionTable } from "../../core/disk/partitions/choose.ts";
import { DiskFile } from "../../core/host/disk_file.ts";
import { EmptyStream } from "../../core/host/disk_stream.ts";
import { BLOCK_SIZE } from "../../core/isa/architecture.ts";
import { MAX_FILE_SIZE } from "../../core/object/model.ts";
import { command } from "../cli/command.ts";
import { UsageError } from "../cli/flags.ts";
import { isStdin, isStdout, readInput } from "../cli/io.ts";
import type { Messages } from "../cli/messages.ts";
import { Meter } from "./meter.ts";
import {
  type Disk,
  isBlank,
  MAX_SCANNED_SIZE,
  NEW_DISK_FLAGS,
  PARTITION_FLAG,
  withDisk,
  withOldDisk,
} from "./open.ts";
import { isPipedIn, isPipedOut, nameOf, refuseSharedStdin, sendDisk } from "./piped.ts";
import { refuseDiskAsSource, sourceDate } from "./sources.ts";

const NO_SIZE = "a new disk needs --size";

interface Job {
  path: string;
  size?: number;
  force: boolean;
  options: FormatOptions;
  messages: Messages;
}

export const format = command({
  name: "format",
  summary: "make a FAT disk, perhaps bootable and filled",
  args: "DISK",
  details: "The same inputs give the same bytes. Without --size, an existing disk keeps its size.",
  example: "disk format os.img --size 16M --label DUCKY --boot kernel --from rootfs/\n" +
    "disk format - --size 16M --boot - < kernel | gzip > os.img.gz",
  flags: {
    ...NEW_DISK_FLAGS,
    fat: {
      value: "BITS",
      choices: ["12", "16", "32"],
      help: "which FAT (by default 12 up to 4 MiB, 16 up to 2 GiB, then 32)",
    },
    label: { value: "NAME", help: "the volume's label, of up to 11 characters" },
    boot: { value: "FILE", help: "boot this executable or image" },
    reserve: { value: "SIZE", parse: parseSize, help: "leave room for an image this large" },
    from: { value: "FOLDER", help: "copy what FOLDER holds into the root folder" },
    partition: { ...PARTITION_FLAG.partition, help: "format only this partition" },
  },
  async run({ flags, args: [path], messages }): Promise<void> {
    const { force, from, label, partition, reserve, size } = flags;
    const clash = (["size", "boot", "reserve"] as const).find((name) => flags[name] !== undefined);
    if (partition !== undefined && clash) {
      throw new UsageError(`--${clash} is for a whole disk, and cannot go with --partition`);
    }
    const isPiped = size === undefined ? isPipedIn(path) : isPipedOut(path);
    // The old disk would give the size, but stdin is taken.
    if (size === undefined && isStdin(path) && flags.boot && isStdin(flags.boot)) {
      throw new UsageError(NO_SIZE);
    }
    const boot = flags.boot === undefined ? undefined : await readImage(flags.boot, path);
    const found = from
      ? (await import("../../core/host/scan_folder.ts")).scanFolder(
        from,
        isPiped ? "/dev/stdout" : path,
      )
      : [];
    // The host's times differ from one checkout to the next, and the disk must not.
    const modified = sourceDate();
    const entries = new Meter(messages, `copying ${from}`)
      .watchAll(found.map((entry) => ({ ...entry, modified })));
    const fat = flags.fat && Number(flags.fat) as FatBits;
    const job = { path, size, force, options: { fat, label, boot, reserve, entries }, messages };
    if (partition !== undefined) formatPartition(job, partition);
    else if (isPiped) formatStream(job);
    else formatFile(job);
  },
});

function formatFile(job: Job): void {
  const { path, options, messages } = job;
  withOldDisk(path, (old) => {
    const size = job.size ?? old?.size;
    if (size === undefined) throw new UsageError(NO_SIZE);
    if (old) refuseUsedDisk(old, job);
    DiskFile.replace(path, size, (disk) => formatDisk(disk, options));
    messages.detail(`formatted ${path}: ${formatSize(size)}`);
  });
}

/** With a size it only writes, and without one it is a filter. */
function formatStream(job: Job): void {
  const { path, size, options } = job;
  if (size !== undefined) return sendDisk(new PlannedDisk(size, options).chunks(), path);
  if (isStdin(path) ? Deno.stdin.isTerminal() : isStdout(path)) throw new UsageError(NO_SIZE);
  try {
    withDisk(path, "read", (old) => {
      refuseUsedDisk(old, job);
      sendDisk(new PlannedDisk(old.size, options).chunks());
    });
  } catch (error) {
    throw error instanceof EmptyStream ? new UsageError(NO_SIZE) : error;
  }
}

function formatPartition({ path, force, options, messages }: Job, number: number): void {
  withDisk(path, "write", (disk) => {
    const partition = openPartition(disk, number);
    const { sectorSize } = readPartitionTable(disk)!;
    if (sectorSize !== SECTOR_SIZE) {
      throw new DuckyError(`its sectors have ${sectorSize} bytes; use mkfs.fat -S ${sectorSize}`);
    }
    if (!force && !isBlank(partition, Math.min(partition.size, MAX_SCANNED_SIZE), messages)) {
      throw new DuckyError(`partition ${number} is not blank; give -f to replace what it holds`);
    }
    const size = partition.size - partition.size % BLOCK_SIZE;
    new PlannedDisk(size, { ...options, reserve: 0 }, partition.start).writeOver(partition);
    messages.detail(`formatted partition ${number} of ${nameOf(path)}: ${formatSize(size)}`);
  });
}

function refuseUsedDisk(old: Disk, { force, options, messages }: Job): void {
  // Some hosts keep a small file in no blocks, so only a large one goes unread for having none.
  const isHole = old.size > MAX_SCANNED_SIZE && old.storedSize() === 0;
  if (force || isHole || isBlank(old, old.size, messages)) return;
  if (identify(old)?.endsWith("partitions")) {
    throw new DuckyError("it has partitions; give --partition to format one, or -f to replace all");
  }
  const advice = options.boot ? ", or use `disk boot` to keep its files" : "";
  throw new DuckyError(`it already exists and is not blank; give -f to replace it${advice}`);
}

export const boot = command({
  name: "boot",
  summary: "make a FAT disk boot an executable or an image, and keep its files",
  args: "DISK [FILE]",
  example: "disk boot os.img kernel\nas < kernel.s | ld | disk boot os.img",
  flags: {},
  async run({ args: [path, source], messages }): Promise<void> {
    refuseSharedStdin(path, source);
    const image = await readImage(source, path);
    withDisk(path, "write", (disk) => installImage(disk, image));
    messages.detail(`installed an image of ${formatSize(image.length)} on ${nameOf(path)}`);
  },
});

async function readImage(source: string | undefined, disk: string): Promise<Uint8Array> {
  refuseDiskAsSource(disk, source);
  const { name, bytes } = readInput(source, MAX_FILE_SIZE, "the file");
  const { isObject, parseObject } = await import("../../core/object/object_file.ts");
  const { buildImage } = await import("../../core/object/image.ts");
  return inFile(
    name,
    () => isObject(bytes) ? buildImage(parseObject(bytes), { bio: true }) : toBootImage(bytes),
  );
}
