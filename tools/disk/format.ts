// The commands that make a FAT disk, and make one boot.

import { DuckyError, inFile } from "../../core/common/error.ts";
import { formatSize, parseSize } from "../../core/common/text/numbers.ts";
import { installImage, toBootImage } from "../../core/disk/fat/boot.ts";
import { formatDisk } from "../../core/disk/fat/format.ts";
import { DiskFile } from "../../core/host/disk_file.ts";
import { MAX_FILE_SIZE } from "../../core/object/model.ts";
import { command } from "../cli/command.ts";
import { UsageError } from "../cli/flags.ts";
import { readInput, refuseInput } from "../cli/io.ts";
import { Meter } from "./meter.ts";
import { isBlank, NEW_DISK_FLAGS, withDisk, withOldDisk } from "./open.ts";
import { sourceDate } from "./sources.ts";

export const format = command({
  name: "format",
  summary: "make a FAT12 or FAT16 disk, perhaps bootable and filled",
  args: "DISK",
  details: "The same inputs give the same bytes. Without --size, an existing disk keeps its size.",
  example: "disk format os.img --size 16M --label DUCKY --boot kernel --from rootfs/",
  flags: {
    ...NEW_DISK_FLAGS,
    label: { value: "NAME", help: "the volume's label, of up to 11 characters" },
    boot: { value: "FILE", help: "boot this executable or image" },
    reserve: { value: "SIZE", parse: parseSize, help: "leave room for an image this large" },
    from: { value: "FOLDER", help: "copy what FOLDER holds into the root folder" },
  },
  async run({ flags, args: [path], messages }): Promise<void> {
    const { from, label, reserve } = flags;
    const boot = flags.boot === undefined ? undefined : await readImage(flags.boot, path);
    const found = from
      ? (await import("../../core/host/scan_folder.ts")).scanFolder(from, path)
      : [];
    // The host's times differ from one checkout to the next, and the disk must not.
    const modified = sourceDate();
    const entries = new Meter(messages, `filling ${path}`)
      .watchAll(found.map((entry) => ({ ...entry, modified })));
    withOldDisk(path, (old) => {
      const size = flags.size ?? old?.size;
      if (size === undefined) throw new UsageError("a new disk needs --size");
      if (old && !flags.force && !isBlank(old, messages)) {
        const advice = boot ? ", or use `disk boot` to keep its files" : "";
        throw new DuckyError(`it already exists and is not blank; give -f to replace it${advice}`);
      }
      DiskFile.replace(path, size, (disk) => formatDisk(disk, { label, boot, reserve, entries }));
      messages.detail(`formatted ${path}: ${formatSize(size)}`);
    });
  },
});

export const boot = command({
  name: "boot",
  summary: "make a FAT disk boot an executable or an image, and keep its files",
  args: "DISK [FILE]",
  example: "disk boot os.img kernel\nas < kernel.s | ld | disk boot os.img",
  flags: {},
  async run({ args: [path, source], messages }): Promise<void> {
    const image = await readImage(source, path);
    withDisk(path, "write", (disk) => installImage(disk, image));
    messages.detail(`installed an image of ${formatSize(image.length)} on ${path}`);
  },
});

async function readImage(source: string | undefined, disk: string): Promise<Uint8Array> {
  refuseInput(disk, [source]);
  const { name, bytes } = readInput(source, MAX_FILE_SIZE);
  const { isObject, parseObject } = await import("../../core/object/object_file.ts");
  const { buildImage } = await import("../../core/object/image.ts");
  return inFile(
    name,
    () => isObject(bytes) ? buildImage(parseObject(bytes), { bio: true }) : toBootImage(bytes),
  );
}
