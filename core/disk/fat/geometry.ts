// Chooses the layout of a new disk. Every part is whole blocks, so that each starts on one.

import { DuckyError } from "../../common/error.ts";
import { alignUp, formatSize } from "../../common/text/numbers.ts";
import { BLOCK_SIZE } from "../../isa/architecture.ts";
import { type FatBits, FIRST_CLUSTER, type Layout, MAX_CLUSTERS } from "./layout.ts";
import { SLOT_SIZE } from "./records.ts";

export const SECTOR_SIZE = 512;
const TABLE_COUNT = 2;
const ROOT_SIZE = 512 * SLOT_SIZE;
const CLUSTER_SIZES = [1, 2, 4, 8, 16, 32].map((blocks) => blocks * BLOCK_SIZE);
const MAX_FAT16_SIZE = 2 ** 31;
const MAX_SIZE = 2 ** 32 * SECTOR_SIZE - BLOCK_SIZE;
const MAX_RESERVE = 0xFFFE * SECTOR_SIZE;
const USUAL_GROWTH = 256 << 10;

/** Drivers are known to misplace the lines between the types, so keep this far from them. */
const MARGIN = 16;
const CLUSTER_COUNTS = {
  12: { min: 1, max: MAX_CLUSTERS[12] - MARGIN },
  16: { min: MAX_CLUSTERS[12] + MARGIN + 1, max: MAX_CLUSTERS[16] },
  32: { min: MAX_CLUSTERS[16] + MARGIN + 1, max: MAX_CLUSTERS[32] },
};

/** What Microsoft's specification recommends for FAT32. */
const FAT32 = { reservedSectors: 32, summarySector: 1, backupSector: 6, minClusterSize: 4096 };
/** With this many clusters a table takes 8 MiB. Larger disks get larger clusters. */
const USUAL_FAT32_CLUSTERS = 2 ** 21;

export interface Wishes {
  size: number;
  /** By default whichever suits the size. */
  fat?: FatBits;
  /** The size of the image to boot, or 0. */
  image: number;
  reserve?: number;
}

export function chooseLayout(wishes: Wishes): Layout {
  const { size, fat } = wishes;
  checkSize(size);
  if (fat !== undefined && !Object.hasOwn(CLUSTER_COUNTS, fat)) {
    throw new DuckyError(`FAT has 12, 16 or 32 bits, not ${fat}`);
  }
  const tried: Layout[] = [];
  for (const [bits, clusterSize] of candidates(size, fat)) {
    const layout = layOut(size, reservedSize(wishes, bits), bits, clusterSize);
    const { min, max } = CLUSTER_COUNTS[bits];
    if (layout.clusterCount >= min && layout.clusterCount <= max) return layout;
    tried.push(layout);
  }
  throw new DuckyError(`a disk of ${formatSize(size)} is ${explainMisfit(tried[0])}`);
}

export function checkSize(size: number): void {
  if (size > MAX_SIZE) throw new DuckyError("FAT32 ends at 2 TiB, less one block");
  if (!(size >= 0 && size % BLOCK_SIZE === 0)) {
    throw new DuckyError(`a disk is whole blocks of ${BLOCK_SIZE} bytes, which ${size} is not`);
  }
}

/** Types and cluster sizes, best first. Half a block is only for a type that was asked for. */
function* candidates(size: number, fat?: FatBits): Generator<[FatBits, number]> {
  if (fat === 12 || fat === 16) {
    for (const clusterSize of [...CLUSTER_SIZES, SECTOR_SIZE]) yield [fat, clusterSize];
    return;
  }
  if (fat === undefined && size <= MAX_FAT16_SIZE) {
    for (const clusterSize of CLUSTER_SIZES) yield* [[12, clusterSize], [16, clusterSize]];
  }
  const usual = Math.max(size / USUAL_FAT32_CLUSTERS, FAT32.minClusterSize);
  const largest = CLUSTER_SIZES.find((each) => each >= usual) ?? CLUSTER_SIZES.at(-1)!;
  for (let clusterSize = largest; clusterSize >= SECTOR_SIZE; clusterSize /= 2) {
    yield [32, clusterSize];
  }
}

/** By default, room for the image to double, and for a small one to grow far more. */
function reservedSize({ size, image, reserve }: Wishes, bits: FatBits): number {
  // An image pushes FAT32's spare boot sector to the last reserved block.
  const spare = bits === 32 ? BLOCK_SIZE : 0;
  const most = MAX_RESERVE - spare;
  const growth = Math.max(Math.min(USUAL_GROWTH, size / 16), Math.min(image, (size - image) / 4));
  const room = reserve ?? Math.max(image, Math.min(image + growth, most));
  if (room > most) throw new DuckyError(`FAT can reserve at most ${most} bytes for an image`);
  const least = bits === 32 ? FAT32.reservedSectors * SECTOR_SIZE : 1;
  return alignUp(Math.max(room + spare, least), BLOCK_SIZE);
}

function layOut(size: number, tableStart: number, bits: FatBits, clusterSize: number): Layout {
  const rootSize = bits === 32 ? 0 : ROOT_SIZE;
  const estimate = Math.max((size - tableStart - rootSize) / clusterSize, 0);
  const needed = alignUp((FIRST_CLUSTER + estimate) * bits / 8, SECTOR_SIZE);
  // FAT32's tables are padded so that no cluster straddles more of the host's pages than it must.
  const tableEnd = alignUp(tableStart + TABLE_COUNT * needed, bits === 32 ? clusterSize : 1);
  const dataStart = tableEnd + rootSize;
  return {
    bits,
    sectorSize: SECTOR_SIZE,
    tableStart,
    tableSize: (tableEnd - tableStart) / TABLE_COUNT,
    tableCount: TABLE_COUNT,
    rootStart: tableEnd,
    rootSize,
    dataStart,
    clusterSize,
    clusterCount: Math.floor((size - dataStart) / clusterSize),
    ...(bits === 32 && {
      rootCluster: FIRST_CLUSTER,
      summaryStart: FAT32.summarySector * SECTOR_SIZE,
      backupStart: FAT32.backupSector * SECTOR_SIZE,
    }),
  };
}

function explainMisfit({ bits, clusterCount, dataStart, tableStart }: Layout): string {
  const { min, max } = CLUSTER_COUNTS[bits];
  if (clusterCount > max) {
    const most = formatSize(max * CLUSTER_SIZES.at(-1)!);
    return `too large for FAT${bits}, whose clusters hold at most ${most}`;
  }
  const reserved = `${formatSize(tableStart)} is reserved for booting`;
  if (bits === 12) {
    return `too small: the file system takes ${
      formatSize(dataStart - tableStart)
    }, and ${reserved}`;
  }
  const least = formatSize(min * SECTOR_SIZE);
  return `too small for FAT${bits}: it needs over ${least} of clusters beside its tables, and ${reserved}`;
}
