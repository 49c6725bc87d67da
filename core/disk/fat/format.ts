// Makes a file system. Nothing here is random or reads a clock: the same options, the same bytes.

import { DuckyError } from "../../common/error.ts";
import { alignUp, formatSize } from "../../common/text/numbers.ts";
import { BLOCK_SIZE } from "../../isa/architecture.ts";
import { type ByteDevice, MemoryDisk } from "../byte_device.ts";
import type { NewEntry } from "./add.ts";
import { installImage, toBootImage } from "./boot.ts";
import { FIRST_CLUSTER, type Layout, MAX_CLUSTERS } from "./layout.ts";
import * as records from "./records.ts";
import { encodeLabel } from "./short_names.ts";
import { Table } from "./table.ts";
import { FatVolume } from "./volume.ts";

export interface FormatOptions {
  label?: string;
  /** An image to boot. */
  boot?: Uint8Array;
  /** The size of the largest image that the disk can ever take. */
  reserve?: number;
  entries?: NewEntry[];
}

const SECTOR_SIZE = 512;
const TABLE_COUNT = 2;
const ROOT_SIZE = 512 * records.SLOT_SIZE;
const MAX_CLUSTER_SIZE = 32 << 10;
const MAX_SIZE = 2 ** 31;
const MAX_U16 = 0xFFFF;
const MAX_RESERVE = (MAX_U16 - 1) * SECTOR_SIZE;
const USUAL_GROWTH = 256 << 10;
/** Drivers are known to misplace the line between FAT12 and FAT16, so keep this far from it. */
const BOUNDARY_MARGIN = 16;
const FIXED_DISK = { media: 0xF8, drive: 0x80 };
const SERIAL = 0xD0C0D15C;
/** `int 18h; hlt; jmp $-1`: tells a PC that there is nothing for it to boot. */
const X86_STUB = Uint8Array.of(0xCD, 0x18, 0xF4, 0xEB, 0xFD);

/** A whole disk of `size` bytes, in memory. */
export function buildDisk({ size, ...options }: FormatOptions & { size: number }): Uint8Array {
  checkFormatSize(size);
  const bytes = new Uint8Array(size);
  formatDisk(new MemoryDisk(bytes), options);
  return bytes;
}

function checkFormatSize(size: number): void {
  if (size > MAX_SIZE) {
    throw new DuckyError(`FAT16 ends at ${formatSize(MAX_SIZE)}; a larger disk would need FAT32`);
  }
  if (!(size >= 0 && size % BLOCK_SIZE === 0)) {
    throw new DuckyError(`a disk is whole blocks of ${BLOCK_SIZE} bytes, which ${size} is not`);
  }
}

/** Overwrites the device, even if the entries then do not fit. Give it one that holds nothing. */
export function formatDisk(device: ByteDevice, options: FormatOptions = {}): void {
  checkFormatSize(device.size);
  const image = options.boot && toBootImage(options.boot);
  const reserve = options.reserve ?? usualReserve(device.size, image?.length ?? 0);
  const layout = chooseLayout(device.size, alignUp(Math.max(reserve, 1), BLOCK_SIZE));
  const label = options.label === undefined ? undefined : encodeLabel(options.label);

  const head = new Uint8Array(layout.dataStart);
  records.BootSector.encode(describe(layout, device.size, label), head);
  if (label) {
    const entry = records.newEntry(
      label,
      records.ATTRIBUTES.label,
      new Date(records.EARLIEST_TIME),
    );
    records.ShortEntry.encode(entry, head, layout.rootStart);
  }
  device.write(0, head);
  const table = new Table(device, layout);
  table.set(0, table.end & ~0xFF | FIXED_DISK.media);
  table.set(1, table.end);
  table.flush();
  if (image) installImage(device, image);
  new FatVolume(device).add(options.entries ?? []);
}

/** Room for the image to double, and for a small one to grow far more, if the disk can spare it. */
function usualReserve(size: number, image: number): number {
  const growth = Math.max(Math.min(USUAL_GROWTH, size / 16), Math.min(image, (size - image) / 4));
  return Math.max(image, Math.min(image + growth, MAX_RESERVE));
}

/** Takes the smallest clusters that will do. Every part is whole blocks, so each starts on one. */
function chooseLayout(size: number, tableStart: number): Layout {
  if (tableStart > MAX_RESERVE) {
    throw new DuckyError(`FAT can reserve at most ${MAX_RESERVE} bytes for an image`);
  }
  for (let clusterSize = BLOCK_SIZE; clusterSize <= MAX_CLUSTER_SIZE; clusterSize *= 2) {
    for (const bits of [12, 16] as const) {
      const estimate = Math.max((size - tableStart - ROOT_SIZE) / clusterSize, 0);
      const tableSize = alignUp((FIRST_CLUSTER + estimate) * bits / 8, SECTOR_SIZE);
      const rootStart = tableStart + TABLE_COUNT * tableSize;
      const dataStart = rootStart + ROOT_SIZE;
      const clusterCount = Math.floor((size - dataStart) / clusterSize);
      if (clusterCount < 1) {
        throw new DuckyError(
          `a disk of ${formatSize(size)} is too small: the file system takes ` +
            `${formatSize(dataStart - tableStart)}, and ${
              formatSize(tableStart)
            } is reserved for booting`,
        );
      }
      const isClearlyOfType = bits === 12
        ? clusterCount <= MAX_CLUSTERS[12] - BOUNDARY_MARGIN
        : clusterCount > MAX_CLUSTERS[12] + BOUNDARY_MARGIN && clusterCount <= MAX_CLUSTERS[16];
      if (!isClearlyOfType) continue;
      const tables = { tableStart, tableSize, tableCount: TABLE_COUNT };
      const clusters = { dataStart, clusterSize, clusterCount };
      return {
        bits,
        sectorSize: SECTOR_SIZE,
        ...tables,
        rootStart,
        rootSize: ROOT_SIZE,
        ...clusters,
      };
    }
  }
  throw new DuckyError("the disk has too many clusters for FAT16; make it 1 MiB smaller");
}

function describe(layout: Layout, size: number, label?: Uint8Array): records.BootSector {
  const sectors = size / SECTOR_SIZE;
  return {
    jump: records.X86_JUMP,
    maker: records.MAKER,
    sectorSize: SECTOR_SIZE,
    sectorsPerCluster: layout.clusterSize / SECTOR_SIZE,
    reservedSectors: layout.tableStart / SECTOR_SIZE,
    tableCount: layout.tableCount,
    rootSlots: layout.rootSize / records.SLOT_SIZE,
    sectors16: sectors <= MAX_U16 ? sectors : 0,
    sectors32: sectors <= MAX_U16 ? 0 : sectors,
    sectorsPerTable: layout.tableSize / SECTOR_SIZE,
    // Some versions of mtools insist on whole tracks, so a track is a block.
    sectorsPerTrack: BLOCK_SIZE / SECTOR_SIZE,
    heads: 1,
    hiddenSectors: 0,
    ...FIXED_DISK,
    reserved: 0,
    extendedSignature: records.EXTENDED_SIGNATURE,
    serial: SERIAL,
    label: label ?? encodeLabel("NO NAME"),
    type: `FAT${layout.bits}`,
    code: X86_STUB,
    signature: records.SIGNATURE,
  };
}
