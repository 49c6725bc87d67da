// Profiles added up by function, by line and by stack. They are merged by name, so they may be of
// different builds. An address that has no name stands for itself.

import { hex } from "../../common/text/numbers.ts";
import { keyOf, type Place, placesOf, type Profile } from "./profile.ts";

export interface FunctionShare {
  name: string;
  /** Instructions in the function itself. */
  self: number;
  /** The same, with those of all that it called. */
  total: number;
}

export interface LineShare {
  function: string;
  /** A place has a file and a line, or else an address. */
  file?: string;
  line?: number;
  address?: number;
  instructions: number;
}

/** The largest come first. */
export interface Summary {
  runs: number;
  instructions: number;
  functions: FunctionShare[];
  lines: LineShare[];
}

export function summarise(profiles: Profile[]): Summary {
  const functions = new Map<string, FunctionShare>();
  const lines = new Map<string, LineShare>();
  let total = 0;
  for (const { places, instructions } of namedStacks(profiles)) {
    total += instructions;
    const names = places.map(functionOf);
    for (const name of new Set(names)) {
      const share = entry(functions, name, { name, self: 0, total: 0 });
      share.total += instructions;
      if (name === names[0]) share.self += instructions;
    }
    const [{ file, line, address }] = places;
    const where = { function: names[0], ...file === undefined ? { address } : { file, line } };
    entry(lines, JSON.stringify(where), { ...where, instructions: 0 }).instructions += instructions;
  }
  return {
    runs: profiles.length,
    instructions: total,
    functions: [...functions.values()].sort((a, b) => b.self - a.self || b.total - a.total),
    lines: [...lines.values()].sort((a, b) => b.instructions - a.instructions),
  };
}

/** `outer;inner 1234`, as flame graph tools read them. */
export function foldedStacks(profiles: Profile[]): string[] {
  const counts = new Map<string, number>();
  for (const { places, instructions } of namedStacks(profiles)) {
    const names = places.map((place) => functionOf(place).replace(/[;\s]/g, "_"));
    const stack = names.reverse().join(";");
    counts.set(stack, (counts.get(stack) ?? 0) + instructions);
  }
  return Array.from(counts, ([stack, count]) => `${stack} ${count}`).sort();
}

function* namedStacks(profiles: Profile[]): Generator<{ places: Place[]; instructions: number }> {
  for (const { stacks, places } of profiles) {
    const known = new Map(places.map((place) => [keyOf(place), place]));
    for (const stack of stacks) {
      const { instructions } = stack;
      yield { places: placesOf(stack).map((it) => known.get(keyOf(it)) ?? it), instructions };
    }
  }
}

function functionOf(place: Place): string {
  return place.function ?? hex(place.address);
}

function entry<T>(map: Map<string, T>, key: string, fresh: T): T {
  if (!map.has(key)) map.set(key, fresh);
  return map.get(key)!;
}
