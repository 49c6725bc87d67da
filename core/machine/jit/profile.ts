// What has been learnt of the guest's code by running it. An instruction is known by its address and
// its word together, so that what is learnt holds in every space that has it. All of it is only a guide.

import { type Probe, PROBE_SIZE, probeIndex } from "../cpu/fast_path.ts";
import { Care } from "./compiler/context.ts";

export interface Instruction {
  address: number;
  word: number;
}

/** When a map has this many keys, it starts afresh. */
const MAX_KEYS = 1 << 18;
const MAX_TARGETS = 1024;
/** Code that has been compiled before must get hot this many times over, and more each time. */
const BACKOFF = 4;
const MAX_BACKOFF = 512;

export class Profile implements Probe {
  readonly counts = new Uint16Array(PROBE_SIZE);
  jumpedFrom?: number = undefined;

  readonly #targets = new Map<number, Set<number>>();
  readonly #functions = new Map<number, true>();
  readonly #care = new Map<number, Care>();
  /** How many more times each must get hot, out of how many. A root is also known by its address alone. */
  readonly #waits = new Map<number, { left: number; total: number }>();

  constructor(readonly limit: number) {}

  countOf(address: number, word: number): number {
    return this.counts[probeIndex(address, word)];
  }

  /** Counts a visit, if a jump has ever led there. Returns whether it is time to compile. */
  visit(address: number, word: number, hasJumped: boolean): boolean {
    const index = probeIndex(address, word);
    if (!hasJumped && this.counts[index] === 0 && this.limit > 0) return false;
    if (this.counts[index]++ < this.limit) return false;
    this.counts[index] = this.limit >> 1;
    const waits = [keyOf(address, word), keyOf(address, 0)].map((key) => this.#waits.get(key));
    return waits.filter((wait) => wait && wait.left-- > 0).length === 0;
  }

  /** Makes the interpreter stop when it comes to an entry. */
  markEntry(address: number, word: number): void {
    this.counts[probeIndex(address, word)] = this.limit;
  }

  /** So a guest that keeps rewriting its hot code spends most of its time in the interpreter. */
  backOff(root: number, leaders: Instruction[]): void {
    if (this.limit === 0) return;
    for (const key of [keyOf(root, 0), ...leaders.map((it) => keyOf(it.address, it.word))]) {
      const total = Math.min(BACKOFF * (this.#waits.get(key)?.total ?? 1), MAX_BACKOFF);
      put(this.#waits, key, { left: total, total });
    }
  }

  /** Whether it has got hot again, after a region was compiled from it. */
  isRepeatedRoot(address: number): boolean {
    return this.limit === 0 || (this.#waits.get(keyOf(address, 0))?.total ?? 0) > BACKOFF;
  }

  targetsOf(address: number, word: number): Iterable<number> {
    return this.#targets.get(keyOf(address, word)) ?? [];
  }

  addTarget(address: number, word: number, target: number): void {
    const key = keyOf(address, word);
    const targets = this.#targets.get(key) ?? put(this.#targets, key, new Set());
    if (targets.size < MAX_TARGETS && (target & 3) === 0) targets.add(target);
  }

  isFunction(address: number, word: number): boolean {
    return this.#functions.has(keyOf(address, word));
  }

  addFunction(address: number, word: number): void {
    put(this.#functions, keyOf(address, word), true);
  }

  careOf({ address, word }: Instruction): Care {
    return this.#care.get(keyOf(address, word)) ?? Care.shared;
  }

  raiseCare(instruction: Instruction, care: Care): void {
    const key = keyOf(instruction.address, instruction.word);
    put(this.#care, key, Math.max(care, this.careOf(instruction)));
  }
}

/** Small enough that V8 does not box it. */
function keyOf(address: number, word: number): number {
  return (address >>> 2 ^ Math.imul(word, 0x9E3779B1)) & 0x3FFFFFFF;
}

function put<Value>(map: Map<number, Value>, key: number, value: Value): Value {
  if (map.size >= MAX_KEYS) map.clear();
  map.set(key, value);
  return value;
}
