// A bootable FAT disk is an image with a file system behind it. The image lies in the reserved
// sectors from block 1, and its boot header takes the place of the x86 jump.

import { DuckyError } from "../../common/error.ts";
import { alignUp, formatSize, plural } from "../../common/text/numbers.ts";
import { BLOCK_SIZE } from "../../isa/architecture.ts";
import { BootHeader } from "../../object/boot_header.ts";
import { type ByteDevice, isZero, readBytes } from "../byte_device.ts";
import { readLayout } from "./layout.ts";
import { MAKER, X86_JUMP } from "./records.ts";

/** The block with the header, and one to run. */
const MIN_BLOCKS = 2;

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

/**
 * Makes a FAT disk boot `bytes`, and touches no file. If it is interrupted, the disk boots the old
 * image, the new one or nothing, and never a mixture.
 */
export function installImage(device: ByteDevice, bytes: Uint8Array): void {
  const image = toBootImage(bytes);
  const room = readLayout(device).tableStart;
  if (image.length > room) {
    throw new DuckyError(
      `the image takes ${formatSize(image.length)}, but the disk reserves ${formatSize(room)} ` +
        "for it; format a disk with a larger --reserve",
    );
  }
  const blocks = new Uint8Array(room);
  blocks.set(image);
  const steps: [number, Uint8Array][] = [
    [0, Uint8Array.of(...X86_JUMP, MAKER.charCodeAt(0))],
    [BLOCK_SIZE, blocks.subarray(BLOCK_SIZE)],
    [0, blocks.subarray(0, BootHeader.size)],
  ];
  for (const [offset, data] of steps) {
    device.write(offset, data);
    device.sync();
  }
}
