// Samples each core's stack by its instruction count, so the same run gives the same profile.
//
// A sample stands for the instructions from it to the next, so the counts add up to the run's. The
// gap grows with the run: a short one is counted exactly, and a long one costs next to nothing. Gaps
// vary, by a fixed sequence, so that they do not fall in step with a loop.

import type { Core } from "../../machine/cpu/core.ts";
import type { Engine, Processor } from "../../machine/cpu/processor.ts";
import { Slot } from "../../machine/cpu/state.ts";
import { isUserPage, peek, unwind } from "../../machine/stack.ts";
import { fingerprintOf, type Stack } from "./profile.ts";

/** The mean gap is this fraction of what the core has executed, up to `MAX_GAP`. */
const GAP_DIVISOR = 256;
const MAX_GAP = 1 << 20;
const MAX_DEPTH = 64;
/** Beyond this many different stacks, a new one is cut down to its innermost address. */
const MAX_STACKS = 100_000;

interface Cursor {
  stack?: Stack;
  executed: number;
  nextSample: number;
  random: number;
}

export class Sampler implements Engine {
  /** Runs the code between samples. */
  engine: Engine;
  readonly #stacks = new Map<string, Stack>();
  readonly #cursors: Map<Core, Cursor>;

  /** Becomes the processor's engine. */
  constructor(processor: Processor) {
    this.engine = processor.engine;
    processor.engine = this;
    this.#cursors = new Map(
      processor.cores.map((core) => [core, { executed: 0, nextSample: 0, random: core.cpuid }]),
    );
  }

  get stacks(): Stack[] {
    return [...this.#stacks.values()].filter(({ instructions }) => instructions > 0);
  }

  run(core: Core): void {
    const cursor = this.#cursors.get(core)!;
    if (cursor.executed === cursor.nextSample) {
      cursor.stack = this.#stackOf(core);
      cursor.nextSample += nextGap(cursor);
    }
    const before = core.instructions;
    core.refuel(Math.min(core.state.words[Slot.fuel], cursor.nextSample - cursor.executed));
    try {
      this.engine.run(core);
    } finally {
      cursor.executed += core.instructions - before;
      cursor.stack!.instructions += core.instructions - before;
    }
  }

  #stackOf(core: Core): Stack {
    const addresses = unwind(core, MAX_DEPTH).map(({ address }) => address);
    const keyOf = (): string => `${addresses} ${fingerprints}`;
    let fingerprints = fingerprintsOf(core, addresses);
    if (this.#stacks.size >= MAX_STACKS && !this.#stacks.has(keyOf())) {
      addresses.length = 1;
      fingerprints = fingerprintsOf(core, addresses);
    }
    const key = keyOf();
    let stack = this.#stacks.get(key);
    if (!stack) this.#stacks.set(key, stack = { instructions: 0, addresses, fingerprints });
    return stack;
  }
}

function fingerprintsOf(core: Core, addresses: number[]): number[] | undefined {
  const own = addresses.filter((address) => isUserPage(core, address));
  if (own.length === 0) return undefined;
  const fingerprint = fingerprintOf(own, (address) => peek(core, address));
  return addresses.map((address) => own.includes(address) ? fingerprint : 0);
}

/** From half the mean to one and a half times it, and at least 1. */
function nextGap(cursor: Cursor): number {
  cursor.random = Math.imul(cursor.random, 1664525) + 1013904223 >>> 0;
  const mean = Math.min(cursor.executed / GAP_DIVISOR, MAX_GAP);
  return Math.max(Math.floor(mean * (0.5 + cursor.random / 2 ** 32)), 1);
}
