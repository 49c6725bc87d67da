// Tells when a guest has nothing to do but wait for a key, although it is not at a standstill: it
// polls the keyboard, or it sleeps from one tick of a timer to the next. That can only be a guess.

import type { Machine } from "../machine/machine.ts";

/** For this long, the guest must have printed nothing and done next to nothing. */
const QUIET_MS = 500;
/** Next to nothing is this many instructions, and so many more for each look at the keyboard. */
const FEW_INSTRUCTIONS = 100_000;
const INSTRUCTIONS_A_LOOK = 100;
/** A kernel does more than that for its ticks, but it ends this share of its turns asleep. */
const IDLE_SHARE = 0.8;

interface Reading {
  time: number;
  instructions: number;
  looks: number;
  turns: number;
  idleTurns: number;
  /** Bytes in and out. */
  traffic: number;
}

export class WaitDetector {
  #since: Reading;
  #turns = 0;
  #idleTurns = 0;

  constructor(private readonly machine: Machine) {
    this.#since = this.#read();
  }

  restart(): void {
    this.#since = this.#read();
  }

  /** To be asked after each turn. */
  isWaiting(): boolean {
    const { events, inputs, processor } = this.machine;
    this.#turns++;
    if (processor.status === "idle") this.#idleTurns++;
    if (!events.live) this.restart();
    if (performance.now() - this.#since.time < QUIET_MS) return false;
    const [before, now] = [this.#since, this.#since = this.#read()];
    const looks = now.looks - before.looks;
    const didLittle = now.idleTurns - before.idleTurns >= IDLE_SHARE * (now.turns - before.turns) ||
      now.instructions - before.instructions < FEW_INSTRUCTIONS + INSTRUCTIONS_A_LOOK * looks;
    return inputs.values().some(({ wanted, waiting, ended }) => wanted && !waiting && !ended) &&
      (looks > 0 || processor.status === "idle") && now.traffic === before.traffic && didLittle;
  }

  #read(): Reading {
    const { inputs, outputs, instructions } = this.machine;
    return {
      time: performance.now(),
      instructions,
      turns: this.#turns,
      idleTurns: this.#idleTurns,
      looks: inputs.values().reduce((sum, { looks }) => sum + looks, 0),
      traffic: [...inputs.values(), ...outputs.values()].reduce((sum, { total }) => sum + total, 0),
    };
  }
}
