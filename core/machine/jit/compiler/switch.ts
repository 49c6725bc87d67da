// Picks among the known targets of a jump to a register: a hash of the address indexes a `br_table`,
// and the few targets with that hash are then compared. It needs no table in memory.

import {
  block,
  br,
  brTable,
  end,
  i32,
  type Label,
  type Local,
  type Value,
  when,
} from "../wasm/assembler.ts";
import type { Block } from "./graph.ts";

/** Up to this many targets are simply compared in turn. */
const MAX_COMPARED = 3;
const MULTIPLIERS_TRIED = 40;

/** `emitCase` must not run off its end. The code runs off its own if `ip` is none of the cases. */
export function emitSwitch(ip: Local, cases: Block[], emitCase: (target: Block) => void): void {
  const compareEach = (targets: Block[]): void => {
    for (const target of targets.toSorted((a, b) => b.weight - a.weight)) {
      when(i32.eq(ip.get(), i32.const(target.address)));
      emitCase(target);
      end();
    }
  };
  if (cases.length <= MAX_COMPARED) return compareEach(cases);

  const bits = 33 - Math.clz32(cases.length - 1);
  const multiplier = bestMultiplier(cases, bits);
  const buckets = [...Map.groupBy(cases, ({ address }) => hash(address, multiplier, bits))];
  const missed = block();
  const labels: Label[] = new Array(1 << bits).fill(missed);
  for (const [key] of buckets.toReversed()) labels[key] = block();
  const index: Value = i32.shrU(i32.mul(ip.get(), i32.const(multiplier)), i32.const(32 - bits));
  brTable(index, labels, missed);
  for (const [, targets] of buckets) {
    end();
    compareEach(targets);
    br(missed);
  }
  end();
}

function hash(address: number, multiplier: number, bits: number): number {
  return Math.imul(address, multiplier) >>> 32 - bits;
}

/** The first that is tried takes the low bits of a word's number, which suits a table of jumps. */
function bestMultiplier(cases: Block[], bits: number): number {
  let [best, mostBuckets] = [0, 0];
  let multiplier = 1 << 30 - bits;
  for (let tried = 0; tried < MULTIPLIERS_TRIED && mostBuckets < cases.length; tried++) {
    const { size } = new Set(cases.map(({ address }) => hash(address, multiplier, bits)));
    if (size > mostBuckets) [best, mostBuckets] = [multiplier, size];
    multiplier = Math.imul(multiplier + tried + 1, 0x9E3779B1);
  }
  return best;
}
