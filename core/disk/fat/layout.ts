// Where the parts of a FAT disk lie. FAT32 keeps its root folder in clusters, like any other.
//
//   | boot sector | more reserved sectors | table | table | root folder | clusters 2, 3, ... |
//   0                 1024: an image      tableStart      rootStart     dataStart

import { DuckyError } from "../../common/error.ts";
import { alignUp } from "../../common/text/numbers.ts";
import { type ByteDevice, readBytes } from "../byte_device.ts";
import { findScheme, SIGNATURE } from "../partitions/mbr.ts";
import { BootSector, BootSector32, type Parameters, SLOT_SIZE } from "./records.ts";

export type FatBits = 12 | 16 | 32;

export const FIRST_CLUSTER = 2;
/** The number of clusters decides which FAT a disk is. */
export const MAX_CLUSTERS = { 12: 4084, 16: 65524, 32: 0x0FFFFFF5 } as const;

/** Offsets and sizes are in bytes. */
export interface Layout {
  bits: FatBits;
  sectorSize: number;
  tableStart: number;
  tableSize: number;
  tableCount: number;
  rootStart: number;
  rootSize: number;
  dataStart: number;
  clusterSize: number;
  clusterCount: number;
  /** The rest is FAT32's alone. */
  rootCluster?: number;
  /** The one copy of the table that is in use, if they are not kept alike. */
  activeTable?: number;
  summaryStart?: number;
  /** Of the spare copy of the boot sector. */
  backupStart?: number;
}

/** The disk contradicts itself. */
export class Damage extends DuckyError {
  constructor(readonly problem: string) {
    super(`the disk is damaged: ${problem}`);
  }
}

export type Format = "FAT" | "exFAT" | "NTFS" | "MBR partitions" | "GPT partitions";

const SECTOR_SIZES = [512, 1024, 2048, 4096];
const CLUSTER_SECTORS = [1, 2, 4, 8, 16, 32, 64, 128];

/** The floppies of early DOS have no parameters, only one of these bytes at the tables' start. */
const EARLY_FLOPPIES = [
  { media: 0xFE, sectors16: 320, sectorsPerCluster: 1, sectorsPerTable: 1, rootSlots: 64 },
  { media: 0xFF, sectors16: 640, sectorsPerCluster: 2, sectorsPerTable: 1, rootSlots: 112 },
  { media: 0xFC, sectors16: 360, sectorsPerCluster: 1, sectorsPerTable: 2, rootSlots: 64 },
  { media: 0xFD, sectors16: 720, sectorsPerCluster: 2, sectorsPerTable: 2, rootSlots: 112 },
].map((floppy) => ({ ...floppy, sectorSize: 512, reservedSectors: 1, tableCount: 2 }));

/** What the first sectors say that the disk holds. "FAT" is any of the three, perhaps damaged. */
export function identify(device: ByteDevice): Format | undefined {
  const sector = readBootSector(device);
  if (!sector) return undefined;
  const boot = BootSector.decode(sector);
  const foreign = boot.maker === "EXFAT" ? "exFAT" : boot.maker === "NTFS" ? "NTFS" : undefined;
  // Old disks lack the type, Atari's the signature too, and a damaged one may have nothing else.
  const isSigned = boot.signature === SIGNATURE || (boot.media >= 0xF0 && boot.tableCount <= 2);
  const isFat = (isSigned && !findNonsense(boot)) || /^FAT1[26]$/.test(boot.type) ||
    BootSector32.decode(sector).type === "FAT32";
  // Partitioning a disk leaves the start of its old boot sector in place.
  const scheme = findScheme(device, isFat || foreign !== undefined);
  return scheme ? `${scheme} partitions` : foreign ?? (isFat ? "FAT" : undefined);
}

/** The layout of a FAT disk. Anything else is refused by name. */
export function readLayout(device: ByteDevice): Layout {
  const format = identify(device);
  if (format === undefined) {
    throw new DuckyError("the disk has no FAT file system; format it first");
  }
  if (format !== "FAT") {
    throw new DuckyError(`the disk holds ${format}; only FAT12, FAT16 and FAT32 are supported`);
  }
  const sector = readBootSector(device)!;
  const boot = BootSector.decode(sector);
  const nonsense = findNonsense(boot);
  if (nonsense) throw new Damage(`the boot sector gives ${nonsense}`);
  // mkfs.fat makes FAT32 with too few clusters when asked to, and Linux goes by this field.
  const layout = boot.sectorsPerTable === 0
    ? layoutOf32(BootSector32.decode(sector))
    : layoutOf(boot, boot.sectorsPerTable);
  const { bits, clusterCount, clusterSize, dataStart, rootSize, tableSize } = layout;
  if (bits !== 32 && rootSize === 0) {
    throw new Damage("the boot sector gives the root folder no room");
  }
  if (clusterCount < 1 || clusterCount > MAX_CLUSTERS[bits]) {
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

export function offsetOfCluster({ dataStart, clusterSize }: Layout, cluster: number): number {
  return dataStart + (cluster - FIRST_CLUSTER) * clusterSize;
}

/** The first sector; for an early floppy, one with the parameters that it lacks. */
function readBootSector(device: ByteDevice): Uint8Array | undefined {
  if (device.size < BootSector.size) return undefined;
  const sector = readBytes(device, 0, BootSector.size);
  const boot = BootSector.decode(sector);
  if (!findNonsense(boot)) return sector;
  const floppy = EARLY_FLOPPIES.find(({ media, sectorSize, sectorsPerTable }) =>
    [sectorSize, (1 + sectorsPerTable) * sectorSize].every((start) =>
      start + 3 <= device.size &&
      readBytes(device, start, 3).every((byte, at) => byte === (at === 0 ? media : 0xFF))
    )
  );
  // A later floppy starts its tables in the same way, and is damaged if its parameters are.
  if (!floppy || boot.type === "FAT12") return sector;
  return BootSector.encode({ ...boot, ...floppy, maker: "", type: "" });
}

function layoutOf(boot: Parameters, sectorsPerTable: number): Layout {
  const { sectorSize, tableCount } = boot;
  const tableStart = boot.reservedSectors * sectorSize;
  const tableSize = sectorsPerTable * sectorSize;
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

function layoutOf32(boot: BootSector32): Layout {
  const { mirroring: { active, isOff }, rootCluster, version } = boot;
  if (boot.rootSlots !== 0) throw new Damage("the boot sector gives the allocation table no room");
  if (version !== 0) {
    throw new DuckyError(`the disk has FAT32 version ${version >> 8}.${version & 0xFF}, not 0.0`);
  }
  if (isOff && active >= boot.tableCount) {
    throw new Damage(`the boot sector gives table ${active} of ${boot.tableCount} as active`);
  }
  const locate = (sector: number): number | undefined =>
    sector > 0 && sector < boot.reservedSectors ? sector * boot.sectorSize : undefined;
  return {
    ...layoutOf(boot, boot.sectorsPerTable32),
    bits: 32,
    rootCluster,
    activeTable: isOff ? active : undefined,
    summaryStart: locate(boot.summarySector),
    backupStart: locate(boot.backupSector),
  };
}

/** What the boot sector says that no kind of FAT allows. */
function findNonsense(boot: Parameters): string | undefined {
  if (!SECTOR_SIZES.includes(boot.sectorSize)) return `sectors of ${boot.sectorSize} bytes`;
  if (!CLUSTER_SECTORS.includes(boot.sectorsPerCluster)) {
    return `clusters of ${boot.sectorsPerCluster} sectors`;
  }
  if (boot.reservedSectors === 0) return "no reserved sectors";
  return boot.tableCount === 0 ? "no allocation table" : undefined;
}
