// Picks the part of a disk to work on, and fences it in: no access can reach past its ends.

import { DuckyError } from "../../common/error.ts";
import { type ByteDevice, checkBounds } from "../byte_device.ts";
import { identify } from "../fat/layout.ts";
import { readGpt } from "./gpt.ts";
import { readMbr } from "./mbr.ts";
import type { Partition, PartitionTable, Range } from "./partition.ts";

/** A range of a disk as a disk of its own. It is cut short where the disk is. */
export class Slice implements ByteDevice {
  readonly start: number;
  readonly size: number;

  constructor(private readonly disk: ByteDevice, { start, size }: Range) {
    this.start = start;
    this.size = Math.max(Math.min(size, disk.size - start), 0);
  }

  read(offset: number, into: Uint8Array): void {
    checkBounds(this, offset, into.length);
    this.disk.read(this.start + offset, into);
  }

  write(offset: number, data: Uint8Array): void {
    checkBounds(this, offset, data.length);
    this.disk.write(this.start + offset, data);
  }

  sync(): void {
    this.disk.sync();
  }
}

export function readPartitionTable(disk: ByteDevice): PartitionTable | undefined {
  const format = identify(disk);
  if (format === "MBR partitions") return readMbr(disk);
  return format === "GPT partitions" ? readGpt(disk) : undefined;
}

/** Partition `number`, unless writing to it could harm another or the table. */
export function openPartition(disk: ByteDevice, number: number): Slice {
  const table = readPartitionTable(disk);
  if (!table) throw new DuckyError(`there is no partition ${number}: the disk has no partitions`);
  const usable = table.partitions.filter(({ extended }) => !extended);
  const partition = usable.find((each) => each.number === number);
  if (!partition) {
    const isExtended = table.partitions.some((each) => each.number === number);
    const cause = isExtended
      ? `partition ${number} only holds other partitions`
      : `there is no partition ${number}`;
    throw new DuckyError(`${cause}; the disk has ${listNumbers(usable)}`);
  }
  const overlaps = ({ start, size }: Range): boolean =>
    start < partition.start + partition.size && partition.start < start + size;
  const other = usable.find((each) => each !== partition && overlaps(each));
  if (other || table.ownRanges.some(overlaps)) {
    const victim = other ? `partition ${other.number}` : "the partition table";
    throw new DuckyError(`the disk is damaged: partition ${number} overlaps ${victim}`);
  }
  return new Slice(disk, partition);
}

/** Content decides. The table's types are often wrong, and few systems heed them. */
export function findFatPartitions(disk: ByteDevice, table: PartitionTable): Partition[] {
  return table.partitions.filter((each) =>
    !each.extended && identify(new Slice(disk, each)) === "FAT"
  );
}

/** Where the files are: in partition `number`, in the only FAT partition, or on the whole disk. */
export function chooseVolume(disk: ByteDevice, number?: number): ByteDevice {
  if (number !== undefined) return openPartition(disk, number);
  const table = readPartitionTable(disk);
  if (!table) return disk;
  const found = findFatPartitions(disk, table);
  if (found.length === 1) return openPartition(disk, found[0].number);
  throw new DuckyError(
    found.length === 0
      ? "no partition of the disk has a FAT file system; format one with --partition"
      : `the disk has FAT on ${listNumbers(found)}; choose one with --partition`,
  );
}

function listNumbers(partitions: Partition[]): string {
  const numbers = partitions.map(({ number }) => number);
  if (numbers.length < 2) return numbers.length === 0 ? "none" : `only partition ${numbers[0]}`;
  return `partitions ${numbers.slice(0, -1).join(", ")} and ${numbers.at(-1)}`;
}
