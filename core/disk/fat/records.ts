// The records of FAT12, FAT16 and FAT32, after Microsoft's FAT specification.

import type { ValueOf } from "../../common/struct/field.ts";
import { array, bits, bytes, custom, text, u16, u32, u8 } from "../../common/struct/fields.ts";
import { Struct } from "../../common/struct/struct.ts";

/** Its first letter is the top byte of the first word, and keeps that from being a boot header. */
export const MAKER = "DUCKY";
/** Says that `serial`, `label` and `type` are present. */
export const EXTENDED_SIGNATURE = 0x29;

/** How every boot sector starts. */
const Parameters = new Struct("boot sector", {
  /** A bootable disk has Ducky's boot header over this and the first letter of `maker`. */
  jump: bytes(3),
  maker: text(8, " "),
  sectorSize: u16,
  sectorsPerCluster: u8,
  reservedSectors: u16,
  tableCount: u8,
  rootSlots: u16,
  /** Zero if it takes `sectors32` to hold the number. */
  sectors16: u16,
  media: u8,
  /** Zero on FAT32. */
  sectorsPerTable: u16,
  sectorsPerTrack: u16,
  heads: u16,
  hiddenSectors: u32,
  sectors32: u32,
}, { packed: true });
export type Parameters = ValueOf<typeof Parameters>;

const IDENTITY = {
  drive: u8,
  reserved: u8,
  extendedSignature: u8,
  serial: u32,
  label: bytes(11),
  type: text(8, " "),
};

export const BootSector = Parameters.extend("boot sector", {
  ...IDENTITY,
  code: bytes(448),
  signature: u16,
});
export type BootSector = ValueOf<typeof BootSector>;

export const BootSector32 = Parameters.extend("boot sector", {
  sectorsPerTable32: u32,
  /** If it is off, only the table `active` is in use. */
  mirroring: bits(u16, { active: 4, reserved: 3, isOff: 1 }),
  version: u16,
  rootCluster: u32,
  summarySector: u16,
  /** A copy of this sector, and then one of the summary. Zero if there is none. */
  backupSector: u16,
  unused: bytes(12),
  ...IDENTITY,
  code: bytes(420),
  signature: u16,
});
export type BootSector32 = ValueOf<typeof BootSector32>;

/** An x86's short jump, which counts from its own end, and a `nop`. */
export function jumpToCode(fatBits: number): Uint8Array {
  const { code } = (fatBits === 32 ? BootSector32 : BootSector).offsets;
  return Uint8Array.of(0xEB, code - 2, 0x90);
}

/** FAT32's FSInfo sector. */
export const Summary = new Struct("free space summary", {
  lead: u32,
  unused: bytes(480),
  middle: u32,
  freeCount: u32,
  /** Where a search for a free cluster might start. */
  nextFree: u32,
  reserved: bytes(12),
  trail: u32,
});
export type Summary = ValueOf<typeof Summary>;
export const SUMMARY_SIGNATURES = { lead: 0x41615252, middle: 0x61417272, trail: 0xAA550000 };
/** As either of the summary's numbers. */
export const UNKNOWN = 0xFFFFFFFF;

export const ATTRIBUTES = { label: 0x08, folder: 0x10, archive: 0x20 } as const;
/** Bits of `caseFlags`, which other systems set so that a name like `a.txt` needs no long one. */
export const LOWER_CASE = { stem: 0x08, extension: 0x10 } as const;

const FIRST_YEAR = 1980;
export const EARLIEST_TIME: number = Date.UTC(FIRST_YEAR, 0, 1);
const LATEST_TIME = Date.UTC(FIRST_YEAR + 127, 11, 31, 23, 59, 58);

const packedTime = bits(u32, { twoSeconds: 5, minute: 6, hour: 5, day: 5, month: 4, year: 7 });

/** FAT knows no time zones. Taking its times as UTC makes a disk the same wherever it is built. */
const timeStamp = custom(packedTime, {
  decode: ({ year, month, day, hour, minute, twoSeconds }): Date =>
    new Date(
      Date.UTC(FIRST_YEAR + year, (month || 1) - 1, day || 1, hour, minute, 2 * twoSeconds),
    ),
  encode(value: Date): ValueOf<typeof packedTime> {
    const date = new Date(Math.min(Math.max(value.getTime() || 0, EARLIEST_TIME), LATEST_TIME));
    return {
      year: date.getUTCFullYear() - FIRST_YEAR,
      month: date.getUTCMonth() + 1,
      day: date.getUTCDate(),
      hour: date.getUTCHours(),
      minute: date.getUTCMinutes(),
      twoSeconds: date.getUTCSeconds() >> 1,
    };
  },
});

/** The slot that describes a file, a folder or the volume's label. */
export const ShortEntry = new Struct("folder entry", {
  name: bytes(11),
  attributes: u8,
  caseFlags: u8,
  /** The optional times of creation and last access. */
  optional: bytes(7),
  /** The top half of `cluster` on FAT32. Elsewhere it is OS/2's, and is left alone. */
  clusterHigh: u16,
  modified: timeStamp,
  cluster: u16,
  size: u32,
}, { packed: true });
export type ShortEntry = ValueOf<typeof ShortEntry>;

/** A slot with 13 UTF-16 units of the long name of the short entry that follows. */
export const NamePart = new Struct("long name part", {
  order: u8,
  head: array(u16, 5),
  attributes: u8,
  type: u8,
  checksum: u8,
  middle: array(u16, 6),
  cluster: u16,
  tail: array(u16, 2),
}, { packed: true });
export type NamePart = ValueOf<typeof NamePart>;

export const SLOT_SIZE: number = ShortEntry.size;
export const MAX_FILE_SIZE = 0xFFFFFFFF;

/** An entry with no clusters yet. */
export function newEntry(name: Uint8Array, attributes: number, modified: Date): ShortEntry {
  return {
    name,
    attributes,
    caseFlags: 0,
    optional: new Uint8Array(),
    clusterHigh: 0,
    modified,
    cluster: 0,
    size: 0,
  };
}
