// The PC's partition table: four entries in the first sector. One may be an extended partition,
// which starts a linked list of records in the same form, each with one logical partition.

import { DuckyError } from "../../common/error.ts";
import type { ValueOf } from "../../common/struct/field.ts";
import { array, bytes, u16, u32, u8 } from "../../common/struct/fields.ts";
import { Struct } from "../../common/struct/struct.ts";
import { type ByteDevice, readBytes } from "../byte_device.ts";
import type { Partition, PartitionTable } from "./partition.ts";

/** Ends a master boot record, and most boot sectors. */
export const SIGNATURE = 0xAA55;

const Entry = new Struct("partition", {
  status: u8,
  firstAddress: bytes(3),
  type: u8,
  lastAddress: bytes(3),
  firstSector: u32,
  sectors: u32,
});
type Entry = ValueOf<typeof Entry>;

const BootRecord = new Struct("master boot record", {
  code: bytes(446),
  entries: array(Entry, 4),
  signature: u16,
}, { packed: true });

/** An image does not record its drive's sector size, and nearly all have this one. */
const SECTOR_SIZE = BootRecord.size;
const STATUSES = [0, 0x80];
const EXTENDED_TYPES = [0x05, 0x0F, 0x85];
/** Covers a GPT disk, to keep older tools off it. */
const PROTECTIVE_TYPE = 0xEE;
const FIRST_LOGICAL = 5;
const MAX_RECORDS = 256;

/**
 * Which table the first sector announces. Code can look like one, so beside a boot sector's
 * parameters the entries must also lie after that sector and inside the disk.
 */
export function findScheme(
  device: ByteDevice,
  hasParameters: boolean,
): PartitionTable["scheme"] | undefined {
  const entries = readEntries(device, 0);
  if (entries.some(({ status }) => !STATUSES.includes(status))) return undefined;
  const used = entries.filter(({ type, sectors }) => type !== 0 && sectors > 0);
  if (used.some(({ type, firstSector }) => type === PROTECTIVE_TYPE && firstSector === 1)) {
    return "GPT";
  }
  const isInside = ({ firstSector, sectors }: Entry): boolean =>
    firstSector > 0 && (firstSector + sectors) * SECTOR_SIZE <= device.size;
  return used.length > 0 && (!hasParameters || used.every(isInside)) ? "MBR" : undefined;
}

export function readMbr(device: ByteDevice): PartitionTable {
  const primary = readEntries(device, 0);
  const partitions = primary.flatMap((entry, index) =>
    entry.sectors > 0 ? [toPartition(entry, index + 1, 0)] : []
  );
  const records = new Set([0]);
  const base = primary.find(isLink)?.firstSector ?? 0;
  let number = FIRST_LOGICAL;
  // A logical partition counts from its own record, and a link from the first record.
  for (let sector = base; !records.has(sector);) {
    if (records.size > MAX_RECORDS) {
      throw new DuckyError(`the disk has more than ${MAX_RECORDS} logical partitions`);
    }
    records.add(sector);
    const entries = readEntries(device, sector);
    const logical = entries.find((entry) => entry.sectors > 0 && !isLink(entry));
    if (logical) partitions.push(toPartition(logical, number++, sector));
    sector = base + (entries.find(isLink)?.firstSector ?? 0);
  }
  const ownRanges = [...records].map((at) => ({ start: at * SECTOR_SIZE, size: SECTOR_SIZE }));
  return { scheme: "MBR", sectorSize: SECTOR_SIZE, partitions, ownRanges };
}

/** None, if there is no record there. */
function readEntries(device: ByteDevice, sector: number): Entry[] {
  if ((sector + 1) * SECTOR_SIZE > device.size) return [];
  const record = BootRecord.decode(readBytes(device, sector * SECTOR_SIZE, SECTOR_SIZE));
  return record.signature === SIGNATURE ? record.entries : [];
}

function isLink({ type, sectors }: Entry): boolean {
  return sectors > 0 && EXTENDED_TYPES.includes(type);
}

function toPartition(entry: Entry, number: number, origin: number): Partition {
  return {
    number,
    start: (origin + entry.firstSector) * SECTOR_SIZE,
    size: entry.sectors * SECTOR_SIZE,
    type: entry.type.toString(16),
    ...(isLink(entry) && { extended: true }),
  };
}
