// Makes a file system. Nothing here is random or reads a clock: the same options, the same bytes.

import { DuckyError } from "../../common/error.ts";
import { formatSize } from "../../common/text/numbers.ts";
import { BLOCK_SIZE } from "../../isa/architecture.ts";
import { type ByteDevice, MemoryDisk } from "../byte_device.ts";
import { SIGNATURE } from "../partitions/mbr.ts";
import type { NewEntry } from "./add.ts";
import { installImage, toBootImage } from "./boot.ts";
import { checkSize, chooseLayout, SECTOR_SIZE } from "./geometry.ts";
import type { FatBits, Layout } from "./layout.ts";
import * as records from "./records.ts";
import { encodeLabel } from "./short_names.ts";
import { newSummary } from "./summary.ts";
import { Table } from "./table.ts";
import { FatVolume } from "./volume.ts";

export interface FormatOptions {
  /** By default FAT12 up to about 4 MiB, FAT16 up to 2 GiB, and FAT32 above. */
  fat?: FatBits;
  label?: string;
  /** An image to boot. */
  boot?: Uint8Array;
  /** The size of the largest image that the disk can ever take. */
  reserve?: number;
  entries?: NewEntry[];
}

const MAX_BUILT_SIZE = 2 ** 31;
const MAX_U16 = 0xFFFF;
const MAX_U32 = 0xFFFFFFFF;
const FIXED_DISK = { media: 0xF8, drive: 0x80 };
const SERIAL = 0xD0C0D15C;
/** `int 18h; hlt; jmp $-1`: tells a PC that there is nothing for it to boot. */
const X86_STUB = Uint8Array.of(0xCD, 0x18, 0xF4, 0xEB, 0xFD);

/** A whole disk of `size` bytes, in memory. */
export function buildDisk({ size, ...options }: FormatOptions & { size: number }): Uint8Array {
  if (size > MAX_BUILT_SIZE) {
    throw new DuckyError(`a disk in memory has at most ${formatSize(MAX_BUILT_SIZE)}`);
  }
  checkSize(size);
  const bytes = new Uint8Array(size);
  formatDisk(new MemoryDisk(bytes), options);
  return bytes;
}

/**
 * Formats a device of zeros, and has written to it even if the entries then do not fit. `start` is
 * where it will lie on a partitioned disk, which a PC's boot code wants to know.
 */
export function formatDisk(device: ByteDevice, options: FormatOptions, start: number = 0): void {
  const { fat, reserve } = options;
  const image = options.boot && toBootImage(options.boot);
  const layout = chooseLayout({ size: device.size, fat, reserve, image: image?.length ?? 0 });
  const label = options.label === undefined ? undefined : encodeLabel(options.label);

  const bootSector = encodeBootSector(layout, device.size, start, label);
  device.write(0, bootSector);
  const table = new Table(device, layout);
  table.set(0, table.end & ~0xFF | FIXED_DISK.media);
  table.set(1, table.end);
  if (layout.bits === 32) {
    table.set(layout.rootCluster!, table.end);
    device.write(layout.backupStart!, bootSector);
    for (const at of [0, layout.backupStart!]) {
      device.write(at + layout.summaryStart!, newSummary());
    }
  }
  table.flush();
  if (label) {
    const made = new Date(records.EARLIEST_TIME);
    const entry = records.newEntry(label, records.ATTRIBUTES.label, made);
    device.write(layout.rootStart, records.ShortEntry.encode(entry));
  }
  if (image) installImage(device, image);
  new FatVolume(device).add(options.entries ?? []);
}

function encodeBootSector(
  layout: Layout,
  size: number,
  start: number,
  label: Uint8Array = encodeLabel("NO NAME"),
): Uint8Array {
  const sectors = size / SECTOR_SIZE;
  const isShort = sectors <= MAX_U16;
  const common: records.BootSector = {
    jump: records.jumpToCode(layout.bits),
    maker: records.MAKER,
    sectorSize: SECTOR_SIZE,
    sectorsPerCluster: layout.clusterSize / SECTOR_SIZE,
    reservedSectors: layout.tableStart / SECTOR_SIZE,
    tableCount: layout.tableCount,
    rootSlots: layout.rootSize / records.SLOT_SIZE,
    sectors16: isShort ? sectors : 0,
    sectors32: isShort ? 0 : sectors,
    sectorsPerTable: layout.tableSize / SECTOR_SIZE,
    // Some versions of mtools insist on whole tracks, so a track is a block.
    sectorsPerTrack: BLOCK_SIZE / SECTOR_SIZE,
    heads: 1,
    hiddenSectors: Math.min(start / SECTOR_SIZE, MAX_U32),
    ...FIXED_DISK,
    reserved: 0,
    extendedSignature: records.EXTENDED_SIGNATURE,
    serial: SERIAL,
    label,
    type: `FAT${layout.bits}`,
    code: X86_STUB,
    signature: SIGNATURE,
  };
  if (layout.bits !== 32) return records.BootSector.encode(common);
  return records.BootSector32.encode({
    ...common,
    sectorsPerTable: 0,
    sectorsPerTable32: common.sectorsPerTable,
    mirroring: { active: 0, reserved: 0, isOff: 0 },
    version: 0,
    rootCluster: layout.rootCluster!,
    summarySector: layout.summaryStart! / SECTOR_SIZE,
    backupSector: layout.backupStart! / SECTOR_SIZE,
    unused: new Uint8Array(),
  });
}
