// Where the parts of a FAT disk lie:
//
//   | boot sector | more reserved sectors | table | table | root folder | clusters 2, 3, ... |
//   0                 1024: an image      tableStart      rootStart     dataStart

import { DuckyError } from "../../common/error.ts";
import { alignUp } from "../../common/text/numbers.ts";
import { type ByteDevice, readBytes } from "../byte_device.ts";
import { BootSector, MasterBootRecord, SIGNATURE, SLOT_SIZE } from "./records.ts";

export const FIRST_CLUSTER = 2;
/** The number of clusters alone decides which FAT a disk is. */
export const MAX_CLUSTERS = { 12: 4084, 16: 65524 } as const;

/** Offsets and sizes are in bytes. */
export interface Layout {
  bits: 12 | 16;
  sectorSize: number;
  tableStart: number;
  tableSize: number;
  tableCount: number;
  rootStart: number;
  rootSize: number;
  dataStart: number;
  clusterSize: number;
  clusterCount: number;
}

/** The disk contradicts itself. */
export class Damage extends DuckyError {
  constructor(readonly problem: string) {
    super(`the disk is damaged: ${problem}`);
  }
}

export type Format = "FAT" | "FAT32" | "exFAT" | "MBR partitions" | "GPT partitions";

const SECTOR_SIZES = [512, 1024, 2048, 4096];
const CLUSTER_SECTORS = [1, 2, 4, 8, 16, 32, 64, 128];
const GPT_PARTITION = 0xEE;

/** What the first sector says that the disk holds. "FAT" is FAT12 or FAT16, perhaps damaged. */
export function identify(device: ByteDevice): Format | undefined {
  if (device.size < BootSector.size) return undefined;
  const sector = readBytes(device, 0, BootSector.size);
  const boot = BootSector.decode(sector);
  if (boot.maker === "EXFAT") return "exFAT";
  // Old disks lack the type, and a damaged one may have nothing else.
  const isSigned = boot.signature === SIGNATURE;
  if (isSigned && !findNonsense(boot)) return boot.sectorsPerTable === 0 ? "FAT32" : "FAT";
  if (/^FAT1[26]$/.test(boot.type)) return "FAT";
  const { partitions } = MasterBootRecord.decode(sector);
  if (!isSigned || partitions.some(({ status }) => status !== 0 && status !== 0x80)) {
    return undefined;
  }
  if (partitions.some(({ type }) => type === GPT_PARTITION)) return "GPT partitions";
  return partitions.some(({ type, sectors }) => type && sectors) ? "MBR partitions" : undefined;
}

/** The layout of a FAT12 or FAT16 disk. Anything else is refused by name. */
export function readLayout(device: ByteDevice): Layout {
  const format = identify(device);
  if (format === undefined) {
    throw new DuckyError("the disk has no FAT file system; format it first");
  }
  if (format !== "FAT") {
    const found = format.endsWith("partitions") ? `partitioned (${format})` : format;
    throw new DuckyError(
      `the disk is ${found}; only FAT12 and FAT16 on a whole disk are supported`,
    );
  }
  const boot = BootSector.decode(readBytes(device, 0, BootSector.size));
  const nonsense = findNonsense(boot);
  if (nonsense) throw new Damage(`the boot sector gives ${nonsense}`);
  const layout = layoutOf(boot);
  const { bits, clusterCount, clusterSize, dataStart, rootSize, tableSize } = layout;
  if (rootSize === 0) throw new Damage("the boot sector gives the root folder no room");
  if (clusterCount < 1 || clusterCount > MAX_CLUSTERS[16]) {
    throw new Damage(`the boot sector gives ${clusterCount} clusters`);
  }
  if ((FIRST_CLUSTER + clusterCount) * bits > 8 * tableSize) {
    throw new Damage(`the allocation table is too small for ${clusterCount} clusters`);
  }
  const end = dataStart + clusterCount * clusterSize;
  if (end > device.size) {
    throw new Damage(`the file system takes ${end} bytes, but the disk ends after ${device.size}`);
  }
  return layout;
}

function layoutOf(boot: BootSector): Layout {
  const { sectorSize, tableCount } = boot;
  const tableStart = boot.reservedSectors * sectorSize;
  const tableSize = boot.sectorsPerTable * sectorSize;
  const rootStart = tableStart + tableCount * tableSize;
  const rootSize = boot.rootSlots * SLOT_SIZE;
  const dataStart = rootStart + alignUp(rootSize, sectorSize);
  const clusterSize = boot.sectorsPerCluster * sectorSize;
  const size = (boot.sectors16 || boot.sectors32) * sectorSize;
  const clusterCount = Math.floor((size - dataStart) / clusterSize);
  return {
    bits: clusterCount <= MAX_CLUSTERS[12] ? 12 : 16,
    sectorSize,
    tableStart,
    tableSize,
    tableCount,
    rootStart,
    rootSize,
    dataStart,
    clusterSize,
    clusterCount,
  };
}

/** What the boot sector says that no kind of FAT allows. */
function findNonsense(boot: BootSector): string | undefined {
  if (!SECTOR_SIZES.includes(boot.sectorSize)) return `sectors of ${boot.sectorSize} bytes`;
  if (!CLUSTER_SECTORS.includes(boot.sectorsPerCluster)) {
    return `clusters of ${boot.sectorsPerCluster} sectors`;
  }
  if (boot.reservedSectors === 0) return "no reserved sectors";
  return boot.tableCount === 0 ? "no allocation table" : undefined;
}
