// The GUID partition table, after the UEFI specification. A header in sector 1 leads to an array of
// entries, and one in the last sector to a copy. The first pair whose checksums hold is believed.

import { crc32 } from "../../common/checksum.ts";
import { DuckyError } from "../../common/error.ts";
import { array, bytes, custom, text, u16, u32, u64 } from "../../common/struct/fields.ts";
import { Struct } from "../../common/struct/struct.ts";
import { type ByteDevice, isZero, readBytes } from "../byte_device.ts";
import type { Partition, PartitionTable } from "./partition.ts";

const SIGNATURE = "EFI PART";
const SECTOR_SIZES = [512, 4096];
/** The usual array has 16 KiB. */
const MAX_ARRAY_SIZE = 1 << 20;
/** The bytes of each group of a GUID, in the order in which they are shown. */
const GUID_GROUPS = [[3, 2, 1, 0], [5, 4], [7, 6], [8, 9], [10, 11, 12, 13, 14, 15]];

/** One too large for a number to hold exactly is far outside any disk either way. */
const sectorNumber = custom<bigint, number>(u64, { decode: Number, encode: BigInt });

export const Header = new Struct("GPT header", {
  signature: text(8),
  revision: u32,
  size: u32,
  /** Of the first `size` bytes, with this field as zero. */
  checksum: u32,
  reserved: u32,
  ownSector: sectorNumber,
  otherSector: sectorNumber,
  firstUsable: sectorNumber,
  lastUsable: sectorNumber,
  disk: bytes(16),
  arraySector: sectorNumber,
  entryCount: u32,
  entrySize: u32,
  arrayChecksum: u32,
}, { packed: true });

const Entry = new Struct("GPT entry", {
  /** Zeros in an entry that is not in use. */
  type: bytes(16),
  id: bytes(16),
  firstSector: sectorNumber,
  lastSector: sectorNumber,
  attributes: u64,
  name: array(u16, 36),
});

export function readGpt(device: ByteDevice): PartitionTable {
  for (const sectorSize of SECTOR_SIZES) {
    for (const sector of [1, Math.floor(device.size / sectorSize) - 1]) {
      const table = readCopy(device, sector, sectorSize);
      if (table) return table;
    }
  }
  throw new DuckyError("the disk is damaged: neither copy of its GPT is whole");
}

function readCopy(
  device: ByteDevice,
  sector: number,
  sectorSize: number,
): PartitionTable | undefined {
  if (sector < 1 || (sector + 1) * sectorSize > device.size) return undefined;
  const stored = readBytes(device, sector * sectorSize, sectorSize);
  const header = Header.decode(stored);
  const { entryCount, entrySize, size } = header;
  const arrayRange = { start: header.arraySector * sectorSize, size: entryCount * entrySize };
  Header.view(stored).checksum = 0;
  const isSound = header.signature === SIGNATURE && header.ownSector === sector &&
    size >= Header.size && size <= sectorSize &&
    crc32(stored.subarray(0, size)) === header.checksum && entrySize >= Entry.size &&
    arrayRange.size <= MAX_ARRAY_SIZE && arrayRange.start + arrayRange.size <= device.size;
  if (!isSound) return undefined;
  const entries = readBytes(device, arrayRange.start, arrayRange.size);
  if (crc32(entries) !== header.arrayChecksum) return undefined;

  const partitions: Partition[] = [];
  for (let index = 0; index < entryCount; index++) {
    const { type, firstSector, lastSector, name } = Entry.decode(entries, index * entrySize);
    if (isZero(type)) continue;
    partitions.push({
      number: index + 1,
      start: firstSector * sectorSize,
      size: Math.max(lastSector + 1 - firstSector, 0) * sectorSize,
      type: formatGuid(type),
      name: String.fromCharCode(...name).split("\0")[0],
    });
  }
  const ownRanges = [
    { start: 0, size: Math.max(header.firstUsable, 2) * sectorSize },
    arrayRange,
    { start: (header.lastUsable + 1) * sectorSize, size: Infinity },
  ];
  return { scheme: "GPT", sectorSize, partitions, ownRanges };
}

function formatGuid(guid: Uint8Array): string {
  const digits = (at: number): string => guid[at].toString(16).padStart(2, "0");
  return GUID_GROUPS.map((group) => group.map(digits).join("")).join("-").toUpperCase();
}
