/** Bytes of a disk. */
export interface Range {
  start: number;
  size: number;
}

export interface Partition extends Range {
  /** As Linux and sfdisk count: from 1, and an MBR's logical partitions from 5. */
  number: number;
  /** As sfdisk writes it: a byte in hexadecimal, or a GUID. */
  type: string;
  /** Only GPT has names. */
  name?: string;
  /** It holds only other partitions. */
  extended?: true;
}

export interface PartitionTable {
  scheme: "MBR" | "GPT";
  sectorSize: number;
  partitions: Partition[];
  /** Where the table itself lies. */
  ownRanges: Range[];
}
