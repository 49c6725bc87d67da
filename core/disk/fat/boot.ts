// A bootable FAT disk is an image with a file system behind it. The image lies in the reserved
// sectors from block 1, and its boot header takes the place of the x86 jump. FAT32 has a spare
// boot sector in the image's way, which moves to the end of the reserved sectors.

import { DuckyError } from "../../common/error.ts";
import { alignUp, formatSize, plural } from "../../common/text/numbers.ts";
import { BLOCK_SIZE } from "../../isa/architecture.ts";
import { BootHeader } from "../../object/boot_header.ts";
import { type ByteDevice, isZero, readBytes } from "../byte_device.ts";
import { identify, type Layout, readLayout } from "./layout.ts";
import { BootSector, BootSector32, jumpToCode, MAKER } from "./records.ts";
import { newSummary } from "./summary.ts";

/** The block with the header, and one to run. */
const MIN_BLOCKS = 2;
/** A spare boot sector, and the spare summary after it. */
const SPARE_SECTORS = 2;

/** The blocks of the image that starts the disk and ends by byte `limit`, if there is one. */
export function countImageBlocks(device: ByteDevice, limit: number): number | undefined {
  if (limit < MIN_BLOCKS * BLOCK_SIZE) return undefined;
  const { blocks } = BootHeader.decode(readBytes(device, 0, BootHeader.size));
  return blocks >= MIN_BLOCKS && blocks * BLOCK_SIZE <= limit ? blocks : undefined;
}

/** An image, made with `--bio` or without, as whole blocks with a boot header. */
export function toBootImage(bytes: Uint8Array): Uint8Array {
  const image = new Uint8Array(alignUp(bytes.length, BLOCK_SIZE));
  image.set(bytes);
  const present = image.length / BLOCK_SIZE;
  const notAnImage = new DuckyError("this is neither an executable nor an image; build it first");
  if (bytes.length < BLOCK_SIZE) throw notAnImage;
  const header = BootHeader.view(image);
  if (isZero(image.subarray(0, BLOCK_SIZE))) header.blocks = present;
  if (header.blocks >= MIN_BLOCKS && header.blocks <= present) return image;
  if (header.blocks < MIN_BLOCKS || !isZero(image.subarray(BootHeader.size, BLOCK_SIZE))) {
    throw notAnImage;
  }
  const promised = plural(header.blocks, "block");
  throw new DuckyError(
    `the image is truncated: its header gives ${promised}, but it has ${present}`,
  );
}

/** The size of the largest image that the disk can take. */
export function roomForImage(layout: Layout): number {
  const { backupStart, sectorSize, summaryStart = 0, tableStart } = layout;
  const end = Math.max(tableStart - (backupStart ? SPARE_SECTORS * sectorSize : 0), 0);
  return summaryStart >= BLOCK_SIZE ? Math.min(summaryStart, end) : end;
}

/**
 * Makes a FAT disk boot `bytes`, and touches no file. If it is interrupted, the disk boots the old
 * image, the new one or nothing, and never a mixture.
 */
export function installImage(device: ByteDevice, bytes: Uint8Array): void {
  const image = toBootImage(bytes);
  if (identify(device)?.endsWith("partitions")) {
    throw new DuckyError("the disk is partitioned, and an image would lie outside every partition");
  }
  const layout = readLayout(device);
  const room = roomForImage(layout);
  if (image.length > room) {
    throw new DuckyError(
      `the image takes ${formatSize(image.length)}, but the disk reserves ${formatSize(room)} ` +
        "for it; format a disk with a larger --reserve",
    );
  }
  const blocks = new Uint8Array(room);
  blocks.set(image);
  const write = (offset: number, data: Uint8Array): void => {
    device.write(offset, data);
    device.sync();
  };
  const sector = readBytes(device, 0, BootSector.size);
  sector.set([...jumpToCode(layout.bits), MAKER.charCodeAt(0)]);
  const spare = layout.backupStart && layout.tableStart - SPARE_SECTORS * layout.sectorSize;
  if (spare) {
    BootSector32.view(sector).backupSector = spare / layout.sectorSize;
    write(spare, sector);
    write(spare + layout.sectorSize, newSummary());
  }
  write(0, sector);
  write(BLOCK_SIZE, blocks.subarray(BLOCK_SIZE));
  for (const start of spare ? [0, spare] : [0]) write(start, blocks.subarray(0, BootHeader.size));
}
