// Who has each register at each position of liveness.ts.

import type { Ranges } from "./liveness.ts";
import { GENERAL_REGISTERS } from "./machine.ts";

export const ALL_REGISTERS = 2 ** GENERAL_REGISTERS - 1;

export class Occupancy {
  /** A mask for each position. */
  readonly #busy: Int32Array;
  /** By register and position, a virtual register. One that is busy without any cannot be freed. */
  readonly #holders: Int32Array[] = [];

  constructor(private readonly positions: number) {
    this.#busy = new Int32Array(positions);
  }

  reserve(mask: number, ranges: Ranges): void {
    forEach(ranges, (position) => void (this.#busy[position] |= mask));
  }

  take(register: number, ranges: Ranges, holder: number): void {
    const holders = this.#holders[register] ??= new Int32Array(this.positions);
    this.reserve(1 << register, ranges);
    for (let at = 0; at < ranges.length; at += 2) holders.fill(holder, ranges[at], ranges[at + 1]);
  }

  release(register: number, ranges: Ranges): void {
    this.take(register, ranges, 0);
    forEach(ranges, (position) => void (this.#busy[position] &= ~(1 << register)));
  }

  busyIn(ranges: Ranges): number {
    let mask = 0;
    forEach(ranges, (position) => (mask |= this.#busy[position]) === ALL_REGISTERS);
    return mask;
  }

  /** Those that have the register within these ranges, unless one of them may not lose it. */
  holders(
    register: number,
    ranges: Ranges,
    mayEvict: (holder: number) => boolean,
  ): number[] | undefined {
    const found = new Set<number>();
    const isBlocked = forEach(ranges, (position) => {
      if (!(this.#busy[position] & 1 << register)) return false;
      const holder = this.#holders[register]?.[position];
      return !holder || (!found.has(holder) && found.add(holder) && !mayEvict(holder));
    });
    return isBlocked ? undefined : [...found];
  }

  /** The registers of `mask` that one holder has both at this position and at the next. */
  heldAcross(position: number, mask: number): number[] {
    return this.#holders.flatMap((holders, register) =>
      mask & 1 << register && holders[position] && holders[position] === holders[position + 1]
        ? register
        : []
    );
  }
}

/** Stops at the first position for which `visit` says so, and says whether there was one. */
function forEach(ranges: Ranges, visit: (position: number) => boolean | void): boolean {
  for (let at = 0; at < ranges.length; at += 2) {
    for (let position = ranges[at]; position < ranges[at + 1]; position++) {
      if (visit(position)) return true;
    }
  }
  return false;
}
