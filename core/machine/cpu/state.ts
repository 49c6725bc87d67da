// The part of a core that both engines work on: 32-bit words, two counts, and the math stack.
// Words 0 to 31 are the registers.

// Not an enum, since V8 is several times slower to read one from another module.
export const Slot = {
  ip: 32,
  /** Instructions left in this turn. */
  fuel: 33,
  set: 34,
  privileged: 35,
  interrupts: 36,
  mathDepth: 37,
  // The other flags are kept as whatever value is cheapest to make, and tested when needed.
  /** E is set when this is 0. */
  difference: 38,
  /** Z is set when this is 0. */
  magnitude: 39,
  /** S is set when this is negative. */
  sign: 40,
  /** O is set unless this is 0. */
  overflow: 41,
  /** cr0 to cr7, but for cr3. */
  control: 42,
  /** What the turn has left beyond the timer. An engine may enter the timer's handler, and use it. */
  overtime: 50,
} as const;

/** Instruction counts, which outgrow a word: where the fuel runs out, and where the timer does. */
export const Count = { horizon: 0, timerDue: 1 } as const;

export const COUNTS_OFFSET = 4 * (Slot.overtime + 2);

export const MATH_STACK_DEPTH = 8;
export const MATH_STACK_OFFSET = COUNTS_OFFSET + 8 * 2;
export const STATE_SIZE = MATH_STACK_OFFSET + 8 * MATH_STACK_DEPTH;

export class State {
  readonly words: Int32Array;
  readonly counts: Float64Array;
  readonly math: BigInt64Array;

  constructor(buffer: ArrayBufferLike = new ArrayBuffer(STATE_SIZE), offset: number = 0) {
    this.words = new Int32Array(buffer, offset, STATE_SIZE / 4);
    this.counts = new Float64Array(buffer, offset + COUNTS_OFFSET, 2);
    this.math = new BigInt64Array(buffer, offset + MATH_STACK_OFFSET, MATH_STACK_DEPTH);
  }
}
