// Keeps the JIT from ever being much slower than the interpreter. Some guests defeat it: they rewrite
// their hot code, or do nothing but talk to devices. So its overheads are charged to an account, which
// compiled instructions pay into. While that is overdrawn, the plain interpreter runs.
//
// The unit is the time that the interpreter takes for one instruction. The costs are rough.

const LIMIT = 4_000_000;
const COST_OF_ENTERING = 10;
const COST_OF_A_REGION = 150_000;
const COST_OF_AN_INSTRUCTION = 3_000;
/** The share of the interpreter's time that may go on trying the JIT again. */
const ALLOWANCE = 1 / 8;
/** Once overdrawn, the account must reach this, so that the next try is a fair one. */
const RECOVERY = 100_000;

export class Account {
  #balance = LIMIT;
  #isOverdrawn = false;

  get isOverdrawn(): boolean {
    return this.#isOverdrawn ||= this.#balance < 0;
  }

  ranCompiled(instructions: number): void {
    this.#balance = Math.min(this.#balance + instructions - COST_OF_ENTERING, LIMIT);
  }

  /** Profiling and compiling are charged only once a region is thrown away. */
  wasted(instructions: number): void {
    this.#balance -= COST_OF_A_REGION + instructions * COST_OF_AN_INSTRUCTION;
  }

  /** Returns how many instructions, of at most `fuel`, the interpreter should run now. */
  workOff(fuel: number): number {
    const instructions = Math.min(fuel, Math.ceil((RECOVERY - this.#balance) / ALLOWANCE));
    this.#balance += instructions * ALLOWANCE;
    this.#isOverdrawn = this.#balance < RECOVERY;
    return instructions;
  }
}
