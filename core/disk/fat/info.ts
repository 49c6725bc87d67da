import { BLOCK_SIZE } from "../../isa/architecture.ts";
import { type ByteDevice, isZero, readChunks } from "../byte_device.ts";
import { countImageBlocks } from "./boot.ts";
import { identify } from "./layout.ts";
import { Tree } from "./tree.ts";

/** What a disk holds. Sizes are in bytes. */
export interface DiskInfo {
  /** `bootable` is an image with no file system. A `fat` disk may be bootable too. */
  kind: "blank" | "raw" | "bootable" | "fat";
  size: number;
  blocks: number;
  bootable: boolean;
  /** The size of the image that it boots. */
  image?: number;
  /** On a raw disk: a format that is recognised but not supported. */
  foreign?: string;
  fat?: {
    type: "FAT12" | "FAT16";
    label: string;
    sectorSize: number;
    clusterSize: number;
    /** The size of the largest image that can be installed. */
    reserved: number;
    capacity: number;
    used: number;
    free: number;
  };
}

/** Telling blank from raw can take reading the whole disk; `isBlank` may know a quicker way. */
export function describeDisk(
  device: ByteDevice,
  isBlank: () => boolean = () => readChunks(device, 0, device.size).every(isZero),
): DiskInfo {
  const format = identify(device);
  const fat = format === "FAT" ? describeFat(new Tree(device)) : undefined;
  const imageBlocks = countImageBlocks(device, fat?.reserved ?? device.size);
  return {
    kind: fat ? "fat" : imageBlocks ? "bootable" : isBlank() ? "blank" : "raw",
    size: device.size,
    blocks: Math.floor(device.size / BLOCK_SIZE),
    bootable: imageBlocks !== undefined,
    ...(imageBlocks && { image: imageBlocks * BLOCK_SIZE }),
    ...(fat ? { fat } : format && { foreign: format }),
  };
}

function describeFat({ layout, root, table }: Tree): DiskInfo["fat"] {
  const { bits, clusterCount, clusterSize, sectorSize, tableStart } = layout;
  const capacity = clusterCount * clusterSize;
  const free = table.countFree() * clusterSize;
  return {
    type: `FAT${bits}`,
    label: root.label ?? "",
    sectorSize,
    clusterSize,
    reserved: tableStart,
    capacity,
    used: capacity - free,
    free,
  };
}
