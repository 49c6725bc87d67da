// FAT32 notes its number of free clusters in a sector of its own (FSInfo). We always count, but
// other systems believe the note, so it must be right or say that it does not know.

import { type ByteDevice, readBytes } from "../byte_device.ts";
import type { Layout } from "./layout.ts";
import { Summary, SUMMARY_SIGNATURES, UNKNOWN } from "./records.ts";

/** What the note says, if there is one and it knows. */
export function readFreeCount(device: ByteDevice, layout: Layout): number | undefined {
  const count = readSummary(device, layout)?.freeCount;
  return count === UNKNOWN ? undefined : count;
}

/** Does nothing on a disk that has no such note. */
export function writeFreeCount(device: ByteDevice, layout: Layout, freeCount: number): void {
  const summary = readSummary(device, layout);
  if (summary) device.write(layout.summaryStart!, Summary.encode({ ...summary, freeCount }));
}

export function newSummary(): Uint8Array {
  const unused = new Uint8Array();
  const hints = { freeCount: UNKNOWN, nextFree: UNKNOWN };
  return Summary.encode({ ...SUMMARY_SIGNATURES, ...hints, unused, reserved: unused });
}

function readSummary(device: ByteDevice, { summaryStart }: Layout): Summary | undefined {
  if (summaryStart === undefined) return undefined;
  const summary = Summary.decode(readBytes(device, summaryStart, Summary.size));
  const { lead, middle } = SUMMARY_SIGNATURES;
  return summary.lead === lead && summary.middle === middle ? summary : undefined;
}
