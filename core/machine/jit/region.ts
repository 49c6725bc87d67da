// Chooses the code of a region: from a hot spot, along whatever the profile has seen run, through
// calls and returns, until the region is full.

import { decode } from "../../isa/encoding.ts";
import { Op } from "../../isa/instructions.ts";
import type { Memory } from "../memory/memory.ts";
import { loadOrStoreOf } from "./accesses.ts";
import {
  addressOf,
  baseOpcode,
  type Block,
  type Edge,
  Flow,
  flowOf,
  isIndirect,
  setOf,
  spotAfter,
  spotOf,
  type Step,
} from "./graph.ts";
import { type Departure, needsEntry, type Profile, type Spot } from "./profile.ts";

/** A region that is already compiled, as its neighbours see it. */
export interface Neighbour {
  addresses: ReadonlySet<number>;
  entries: ReadonlyMap<Spot, unknown>;
}

export interface Surroundings {
  memory: Memory;
  profile: Profile;
  hasMath: boolean;
  /** In instructions. */
  maxSize: number;
  mayCompile(address: number): boolean;
  isDeviceSite(address: number): boolean;
  /** Whether control often arrives there, and finds no compiled code. */
  isWarm(spot: Spot): boolean;
  regionEnteredAt(spot: Spot): Neighbour | undefined;
}

/** An indirect jump with no more targets than this tests for each. With more, only for a favourite. */
const MAX_TESTED_TARGETS = 3;
const FAVOURITE_SHARE = 0.6;
/** Leaves room to finish the last function that is taken. */
const FULL_ENOUGH = 0.8;

/** The blocks of the region around `root`; none if the instruction there cannot be compiled. */
export function selectRegion(root: Spot, surroundings: Surroundings): Block[] {
  const first = stepAt(root, surroundings);
  if (!first || flowOf(first, surroundings.hasMath) === Flow.interpreted) return [];
  const { steps, leaders } = explore(root, surroundings);
  const blocks = new Map<Spot, Block>();
  for (const spot of leaders) {
    if (steps.has(spot)) blocks.set(spot, cutBlock(spot, steps, leaders, surroundings));
  }
  const linked = new Map<Spot, Spot[]>();
  for (const { edges, steps } of blocks.values()) {
    for (const edge of edges) edge.to = blocks.get(edge.spot);
    linked.set(spotOf(steps.at(-1)!), edges.map(({ spot }) => spot));
  }
  const reached = new Set([...linked.values()].flat());
  for (const [spot, block] of blocks) {
    const arrival = surroundings.profile.arrivals.get(spot);
    const sources = arrival?.sources ?? [];
    block.isEntry = needsEntry(arrival) || !reached.has(spot) ||
      sources.some((source) => !linked.get(source)?.includes(spot));
  }
  return [...blocks.values()];
}

function explore(root: Spot, around: Surroundings): { steps: Map<Spot, Step>; leaders: Set<Spot> } {
  const { profile, maxSize } = around;
  const steps = new Map<Spot, Step>();
  const leaders = new Set<Spot>();
  const absorbed = new Set<Neighbour>();
  // Depth first, so that a full region holds whole functions rather than the starts of many.
  const waiting = [root];
  let promised = 0;

  /** A small neighbour is swallowed whole, to save going back and forth. A large one is left be. */
  function admits(spot: Spot): boolean {
    const neighbour = around.regionEnteredAt(spot);
    if (!neighbour || absorbed.has(neighbour)) return true;
    const { size } = neighbour.addresses;
    if (size > maxSize / 2 || steps.size + promised + size > maxSize) return false;
    absorbed.add(neighbour);
    promised += size;
    waiting.push(...neighbour.entries.keys());
    return true;
  }

  const nearby = warmSpotsAfter(root, around);
  while (steps.size < maxSize) {
    // Spare room goes to unrelated code that will be hot soon, since each region has its price.
    let spot = waiting.pop() ??
      (steps.size < maxSize * FULL_ENOUGH ? nearby.next().value : undefined);
    if (spot === undefined) break;
    if (!admits(spot)) continue;
    leaders.add(spot);
    while (!steps.has(spot) && steps.size < maxSize) {
      const step = stepAt(spot, around);
      const flow = step ? flowOf(step, around.hasMath) : Flow.interpreted;
      if (needsEntry(profile.arrivals.get(spot))) leaders.add(spot);
      if (flow !== Flow.interpreted) steps.set(spot, step!);
      if (flow === Flow.straight) {
        spot = spotAfter(step!);
        if (steps.has(spot)) leaders.add(spot);
        continue;
      }
      const onward = flow === Flow.jump ? placesAfter(step!, profile) : [spot + 4];
      waiting.push(...onward.filter((next) => profile.arrivals.has(next)));
      break;
    }
  }
  // A jump that is still waiting may lead into the middle of what has been taken.
  return { steps, leaders: leaders.union(new Set(waiting)) };
}

function* warmSpotsAfter(
  root: Spot,
  { maxSize, isWarm }: Surroundings,
): Generator<Spot, undefined> {
  for (let spot = root + 4; spot < root + 8 * maxSize; spot += 4) if (isWarm(spot)) yield spot;
}

/** The places that a jump can lead to, the one to explore first coming last. */
function placesAfter(jump: Step, profile: Profile): Spot[] {
  const departure = profile.departures.get(spotOf(jump));
  const opcode = baseOpcode(jump);
  const comesBack = opcode === Op.b || opcode === Op.call ? [spotAfter(jump)] : [];
  const targets = isIndirect(jump) ? [...departure?.targets.keys() ?? []] : [targetOf(jump)];
  return [...comesBack, ...targets].sort((x, y) => shareOf(x, departure) - shareOf(y, departure));
}

function stepAt(spot: Spot, { memory, mayCompile, isDeviceSite }: Surroundings): Step | undefined {
  const address = addressOf(spot);
  if (!mayCompile(address)) return undefined;
  const instruction = decode(memory.fetch(address), setOf(spot));
  if (!instruction) return undefined;
  const reachesDevice = isDeviceSite(address) && loadOrStoreOf(instruction) !== undefined;
  return Object.assign(instruction, { address, reachesDevice });
}

function cutBlock(
  start: Spot,
  all: Map<Spot, Step>,
  leaders: Set<Spot>,
  { profile, hasMath }: Surroundings,
): Block {
  const steps: Step[] = [];
  let end = all.get(start)!;
  let isCut = false;
  // The profile knows a stretch of code by its last instruction, which may be in a later block.
  for (let step: Step | undefined = end; step; step = all.get(spotAfter(step))) {
    isCut ||= step !== all.get(start) && leaders.has(spotOf(step));
    if (!isCut) steps.push(step);
    end = step;
    if (flowOf(step, hasMath) === Flow.jump) break;
  }
  const departure = profile.departures.get(spotOf(end)) ?? profile.departures.get(spotAfter(end));
  const last = steps.at(-1)!;
  return {
    spot: start,
    steps,
    edges: flowOf(last, hasMath) === Flow.jump
      ? edgesOf(last, departure)
      : [{ spot: spotAfter(last), share: 1 }],
    isEntry: false,
    count: departure?.count ?? 0,
  };
}

function edgesOf(jump: Step, departure: Departure | undefined): Edge[] {
  const edge = (spot: Spot): Edge => ({ spot, share: shareOf(spot, departure) });
  if (baseOpcode(jump) === Op.b) {
    return jump.i ? [edge(targetOf(jump)), edge(spotAfter(jump))] : [edge(spotAfter(jump))];
  }
  if (!isIndirect(jump)) return [{ spot: targetOf(jump), share: 1 }];
  const seen = [...departure?.targets.keys() ?? []].filter((spot) => setOf(spot) === 0).map(edge);
  return seen.filter(({ share }) => seen.length <= MAX_TESTED_TARGETS || share >= FAVOURITE_SHARE)
    .sort((x, y) => y.share - x.share);
}

function targetOf({ address, imm }: Step): Spot {
  return address + 4 + 4 * imm | 0;
}

function shareOf(target: Spot, departure: Departure | undefined): number {
  return departure ? (departure.targets.get(target) ?? 0) / departure.count : 0.5;
}
