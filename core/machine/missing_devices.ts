// Spots a program that was written for a device which its machine lacks, or has elsewhere.
//
// The device's default page is plain RAM then, so nothing can be told as the guest runs. Afterwards
// the stores are still there. Data or a stack would have left more on the page than the ports.

import { hex } from "../common/text/numbers.ts";
import { PAGE_SIZE } from "../isa/architecture.ts";
import { BLOCK_IO, RTC, SVGA, TTY } from "../isa/ports.ts";
import type { Machine } from "./machine.ts";

/** The devices that a guest stores to, with the offset at which their writable ports end. */
const DEVICES = [
  { type: "svga", address: SVGA.address, portsEnd: SVGA.ports.data + 2 },
  { type: "tty", address: TTY.address, portsEnd: TTY.ports.data + 1 },
  { type: "rtc", address: RTC.address, portsEnd: RTC.ports.freq + 1 },
  { type: "block-io", address: BLOCK_IO.address, portsEnd: BLOCK_IO.ports.data + 4 },
] as const;

export function missingDevices({ memory, claims }: Machine): string[] {
  return DEVICES.flatMap(({ type, address, portsEnd }) => {
    if (!claims.isFree(address, PAGE_SIZE)) return [];
    const last = memory.bytes.subarray(address, address + PAGE_SIZE).findLastIndex(Boolean);
    if (last < 0 || last >= portsEnd) return [];
    const place = `${hex(address, 4)}, the usual place of the ${type} device`;
    return [`the guest stored to ${place}, but this machine has none there`];
  });
}
