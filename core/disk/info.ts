import { DuckyError } from "../common/error.ts";
import { BLOCK_SIZE } from "../isa/architecture.ts";
import { type ByteDevice, isZero, readChunks } from "./byte_device.ts";
import { countImageBlocks, roomForImage } from "./fat/boot.ts";
import { type FatBits, identify, readLayout } from "./fat/layout.ts";
import { Tree } from "./fat/tree.ts";
import { chooseVolume, findFatPartitions, readPartitionTable, Slice } from "./partitions/choose.ts";
import type { Partition, PartitionTable } from "./partitions/partition.ts";

/** What a disk holds. Sizes are in bytes. */
export interface DiskInfo {
  /** `bootable` is an image with no file system. A `fat` disk may be bootable too. */
  kind: "blank" | "raw" | "bootable" | "fat" | "partitioned";
  size: number;
  blocks: number;
  bootable: boolean;
  /** The size of the image that it boots. */
  image?: number;
  /** On a raw disk: a format that is recognised but not supported. */
  foreign?: string;
  scheme?: PartitionTable["scheme"];
  /** `holds` is the file system, if it is one that we recognise. */
  partitions?: (Partition & { holds?: string })[];
  /** The one that `fat` describes. */
  partition?: number;
  fat?: {
    type: `FAT${FatBits}`;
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

export interface InfoOptions {
  /** By default the only FAT partition, if there is just one. */
  partition?: number;
  /** Telling blank from raw can take reading the whole disk; this may know a quicker way. */
  isBlank?(): boolean;
}

export function describeDisk(device: ByteDevice, options: InfoOptions = {}): DiskInfo {
  const { isBlank = (): boolean => readChunks(device, 0, device.size).every(isZero) } = options;
  const table = readPartitionTable(device);
  const found = table ? findFatPartitions(device, table) : [];
  const partition = options.partition ?? (found.length === 1 ? found[0].number : undefined);
  const volume = partition === undefined ? device : chooseVolume(device, partition);
  const format = identify(volume);
  const fat = format === "FAT" ? describeFat(new Tree(volume)) : undefined;
  const firstStart = table?.partitions.reduce(
    (least, { start }) => Math.min(least, start),
    device.size,
  );
  const imageBlocks = countImageBlocks(device, firstStart ?? fat?.reserved ?? device.size);
  const common = {
    size: device.size,
    blocks: Math.floor(device.size / BLOCK_SIZE),
    bootable: imageBlocks !== undefined,
    ...(imageBlocks && { image: imageBlocks * BLOCK_SIZE }),
  };
  if (!table) {
    const kind = fat ? "fat" : imageBlocks ? "bootable" : isBlank() ? "blank" : "raw";
    return { kind, ...common, ...(fat ? { fat } : format && { foreign: format }) };
  }
  return {
    kind: "partitioned",
    ...common,
    scheme: table.scheme,
    partitions: table.partitions.map((each) => ({ ...each, ...describeContent(device, each) })),
    ...(fat && { partition, fat: { ...fat, reserved: 0 } }),
  };
}

function describeContent(disk: ByteDevice, partition: Partition): { holds?: string } {
  const slice = new Slice(disk, partition);
  const format = partition.extended ? undefined : identify(slice);
  if (format !== "FAT") return format ? { holds: format } : {};
  try {
    return { holds: `FAT${readLayout(slice).bits}` };
  } catch (error) {
    if (error instanceof DuckyError) return { holds: "damaged FAT" };
    throw error;
  }
}

function describeFat({ layout, root, table }: Tree): DiskInfo["fat"] {
  const { bits, clusterCount, clusterSize, sectorSize } = layout;
  const capacity = clusterCount * clusterSize;
  const free = table.countFree() * clusterSize;
  return {
    type: `FAT${bits}`,
    label: root.label ?? "",
    sectorSize,
    clusterSize,
    reserved: roomForImage(layout),
    capacity,
    used: capacity - free,
    free,
  };
}
