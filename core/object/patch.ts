// How an address becomes bits of an instruction or of data. The assembler, the linker and the
// loader all go through here, so they agree on what fits.

import { DuckyError } from "../common/error.ts";
import { hex } from "../common/text/numbers.ts";
import { OPCODE_MASK } from "../isa/encoding.ts";
import { Op } from "../isa/instructions.ts";
import type { Section, Site } from "./model.ts";
import { RELOCATION_FLAGS } from "./records.ts";

type Contents = Pick<Section, "base" | "bytes">;

/**
 * Makes `site` refer to the address `target`, or throws a `DuckyError` that says why it cannot.
 * Returns a warning if the address fits, but the CPU will read it as a negative number.
 */
export function patch(section: Contents, site: Site, target: number): string | undefined {
  const { flags, bitCount } = site;
  if (flags & RELOCATION_FLAGS.relative) {
    return void storeBits(section, site, distance(site, target));
  }
  if (flags & RELOCATION_FLAGS.low) return void storeBits(section, site, target & 0xFFFF);
  if (flags & RELOCATION_FLAGS.high) return void storeBits(section, site, target >>> 16);

  const value = flags & RELOCATION_FLAGS.inWords ? Math.floor(target / 4) : target;
  const half = 2 ** (bitCount - 1);
  const advice = "`la` and `lc` can load it into a register";
  if (value < -half || value >= 2 * half) {
    throw new DuckyError(
      `its address, ${hex(target)}, does not fit in ${bitCount} bits ` +
        `(${-half} to ${2 * half - 1}); ${advice}`,
    );
  }
  storeBits(section, site, value);
  if (value < half || !isSignExtended(section, site)) return undefined;
  return `the CPU will read its address, ${hex(target)}, as a negative number; ${advice}`;
}

function distance({ address, flags, bitCount }: Site, target: number): number {
  const unit = flags & RELOCATION_FLAGS.inWords ? 4 : 1;
  const bytes = target - (address + 4);
  const reach = unit * 2 ** (bitCount - 1);
  if (bytes % unit !== 0) {
    throw new DuckyError(
      `the distance, ${bytes}, is no multiple of 4; put \`.align 4\` after data among code`,
    );
  }
  if (bytes < -reach || bytes >= reach) {
    throw new DuckyError(
      `it is ${bytes} bytes away, and the instruction reaches from ${-reach} to ${reach - unit}; ` +
        "`lc` can load any address into a register",
    );
  }
  return bytes / unit;
}

/** Data starts at bit 0. An immediate never does, since the opcode is there. */
function isSignExtended({ base, bytes }: Contents, { address, firstBit }: Site): boolean {
  return firstBit > 0 && (bytes[address - base] & OPCODE_MASK) !== Op.cmpu;
}

/** Puts the low bits of `value` at `site`. */
export function storeBits({ base, bytes }: Contents, site: Site, value: number): void {
  let mask = -1 >>> 32 - site.bitCount << site.firstBit;
  let bits = value << site.firstBit & mask;
  for (let at = site.address - base; mask !== 0; at++, mask >>>= 8, bits >>>= 8) {
    bytes[at] = bytes[at] & ~mask | bits;
  }
}
