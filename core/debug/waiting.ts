// Tells when a guest has nothing to do but wait for a key, although it is not at a standstill: it
// polls the keyboard, or it sleeps from one tick of a timer to the next. That can only be a guess.

import type { Machine } from "../machine/machine.ts";

/** For this long, the guest must have printed nothing and done next to nothing. */
const QUIET_MS = 500;
/** Next to nothing is this many instructions, and so many more for each look at the keyboard. */
const FEW_INSTRUCTIONS = 100_000;
const INSTRUCTIONS_A_LOOK = 100;

interface Reading {
  time: number;
  instructions: number;
  looks: number;
  /** Bytes in and out. */
  traffic: number;
}

export class WaitDetector {
  #since: Reading;

  constructor(private readonly machine: Machine) {
    this.#since = this.#read();
  }

  restart(): void {
    this.#since = this.#read();
  }

  /** To be asked after each turn. */
  isWaiting(): boolean {
    const { events, inputs, processor } = this.machine;
    if (!events.live) this.restart();
    if (performance.now() - this.#since.time < QUIET_MS) return false;
    const [before, now] = [this.#since, this.#since = this.#read()];
    const looks = now.looks - before.looks;
    return inputs.values().some(({ wanted, waiting, ended }) => wanted && !waiting && !ended) &&
      (looks > 0 || processor.status === "idle") && now.traffic === before.traffic &&
      now.instructions - before.instructions < FEW_INSTRUCTIONS + INSTRUCTIONS_A_LOOK * looks;
  }

  #read(): Reading {
    const { inputs, outputs, instructions } = this.machine;
    return {
      time: performance.now(),
      instructions,
      looks: inputs.values().reduce((sum, { looks }) => sum + looks, 0),
      traffic: [...inputs.values(), ...outputs.values()].reduce((sum, { total }) => sum + total, 0),
    };
  }
}
