// Gives the two sides of a copy one register, if they are never needed at once. An operation whose
// result and first operand differ costs a copy too. The copies that run most often are tried first.

import type { Lifetime, Numbering, Ranges } from "./liveness.ts";
import { FIRST_VIRTUAL, GENERAL_REGISTERS, IMMEDIATE, tiedUses } from "./machine.ts";

/** Two registers that would save `weight` instructions by being one. */
export interface Affinity {
  a: number;
  b: number;
  weight: number;
}

/** Renames registers in the instructions and merges their lifetimes. Returns the copies that are left. */
export function coalesce(
  { instructions, blocks }: Numbering,
  lifetimes: (Lifetime | undefined)[],
): Affinity[] {
  const candidates: (Affinity & { priority: number })[] = [];
  const left: Affinity[] = [];
  instructions.forEach((instruction, number) => {
    const { op, defs: [a], uses, splits } = instruction;
    const weight = blocks[number].frequency;
    const sources = (op === "mov" ? uses : tiedUses(instruction)).filter((register) =>
      register !== IMMEDIATE
    );
    for (const b of sources) {
      // An operation that can overwrite either operand should choose last.
      const priority = weight * (op === "mov" ? 2 : 1 / sources.length);
      if (a >= FIRST_VIRTUAL && b >= FIRST_VIRTUAL && !splits) {
        candidates.push({ a, b, weight, priority });
      } else if (
        [a, b].every((register) => register < GENERAL_REGISTERS || register >= FIRST_VIRTUAL)
      ) left.push({ a, b, weight });
    }
  });

  const merged = new Map<number, number>();
  const find = (register: number): number => {
    while (merged.has(register)) register = merged.get(register)!;
    return register;
  };
  for (const candidate of candidates.sort((x, y) => y.priority - x.priority)) {
    const [small, large] = [find(candidate.a), find(candidate.b)]
      .sort((x, y) => lifetimes[x]!.occurrences.length - lifetimes[y]!.occurrences.length);
    const [from, into] = [lifetimes[small]!, lifetimes[large]!];
    if (small === large || overlap(from.ranges, into.ranges)) continue;
    insertAll(from.ranges, into.ranges);
    for (const position of from.occurrences) into.occurrences.push(position);
    merged.set(small, large);
    lifetimes[small] = undefined;
  }
  for (const instruction of instructions) {
    instruction.defs = instruction.defs.map(find);
    instruction.uses = instruction.uses.map(find);
  }
  return left.map(({ a, b, weight }) => ({ a: find(a), b: find(b), weight }));
}

/** The index of the first range that ends after `position`. */
function search(ranges: Ranges, position: number): number {
  let [low, high] = [0, ranges.length / 2];
  while (low < high) {
    const middle = low + high >> 1;
    if (ranges[2 * middle + 1] <= position) low = middle + 1;
    else high = middle;
  }
  return 2 * low;
}

function overlap(a: Ranges, b: Ranges): boolean {
  if (a.length > b.length) return overlap(b, a);
  for (let at = 0; at < a.length; at += 2) if (b[search(b, a[at])] < a[at + 1]) return true;
  return false;
}

function insertAll(from: Ranges, into: Ranges): void {
  for (let at = 0; at < from.length; at += 2) {
    into.splice(search(into, from[at]), 0, from[at], from[at + 1]);
  }
}
