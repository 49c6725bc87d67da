// An image is a program as it lies in memory at ADDRESSES.image, after one block for the header.
//
//   block 0: the boot header, or zeros | block 1 onwards: each loadable section at its base

import { DuckyError } from "../common/error.ts";
import { alignUp, formatSize, hex } from "../common/text/numbers.ts";
import { ADDRESSES, BLOCK_SIZE, PAGE_SIZE } from "../isa/architecture.ts";
import { BootHeader } from "./boot_header.ts";
import { loadableSections } from "./load.ts";
import { MAX_CONTENT_SIZE, type ObjectFile } from "./model.ts";

export interface ImageOptions {
  /** Make it bootable from a disk: whole blocks, with the boot header in the first. */
  bio?: boolean;
}

export function buildImage(program: ObjectFile, { bio }: ImageOptions = {}): Uint8Array {
  const sections = loadableSections(program, ADDRESSES.image);
  if (sections.length === 0) throw new DuckyError("the program has nothing to load");
  const offsetOf = (address: number): number => BLOCK_SIZE + address - ADDRESSES.image;
  const last = sections.reduce((a, b) => a.address > b.address ? a : b);
  const size = alignUp(offsetOf(last.address + last.size), bio ? BLOCK_SIZE : PAGE_SIZE);
  if (size > MAX_CONTENT_SIZE) {
    throw new DuckyError(
      `the image would take ${formatSize(size)}, and the limit is ${
        formatSize(MAX_CONTENT_SIZE)
      }: ` +
        `${last.name} has ${formatSize(last.size)} at ${hex(last.address - ADDRESSES.image)}`,
    );
  }
  const image = new Uint8Array(size);
  for (const { address, bytes } of sections) image.set(bytes, offsetOf(address));
  if (bio) BootHeader.encode({ blocks: size / BLOCK_SIZE }, image);
  return image;
}
