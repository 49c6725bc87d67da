// Finds the jump or return that took a core out of its program, by running up to the fault again.
// So no engine has to remember its jumps.

import { disassemble } from "../isa/disassemble.ts";
import type { Core } from "./cpu/core.ts";
import { interpretSome } from "./cpu/interpreter.ts";
import type { Engine, Processor } from "./cpu/processor.ts";
import { Slot } from "./cpu/state.ts";
import { isAstray } from "./diagnose.ts";
import { emptyWordsBefore, type Jump } from "./explain.ts";
import { peek } from "./stack.ts";
import type { Symbols } from "./symbols.ts";

/** Besides the empty memory that it has slid through, a core is followed for this many instructions. */
const WINDOW = 100_000;

export class JumpFinder implements Engine {
  jump?: Jump;
  /** The machine's instruction count must be no later than this when the second run starts. */
  readonly from: number;
  #inner!: Engine;
  #core!: Core;
  readonly #first: number;
  #wasInProgram = false;

  /** Undefined unless the processor's fault looks like the end of a wild jump. */
  static after(processor: Processor, symbols: Symbols): JumpFinder | undefined {
    const { cause, core } = processor.fault!;
    if (symbols.seenBy(core).holdsCode(core.ip) || !isAstray(cause, core)) return undefined;
    return new JumpFinder(processor, core, symbols);
  }

  private constructor(
    processor: Processor,
    private readonly faulted: Core,
    private symbols: Symbols,
  ) {
    const length = emptyWordsBefore(faulted) + WINDOW;
    this.#first = faulted.instructions - length;
    this.from = processor.instructions - length * processor.cores.length;
  }

  /** Becomes the engine of the processor that repeats the run. Returns what undoes that. */
  attach(processor: Processor): () => void {
    this.#core = processor.cores.find(({ cpuid }) => cpuid === this.faulted.cpuid)!;
    this.symbols = this.symbols.seenBy(this.#core);
    this.#inner = processor.engine;
    processor.engine = this;
    return () => processor.engine = this.#inner;
  }

  run(core: Core): void {
    if (core !== this.#core) return this.#inner.run(core);
    const { words } = core.state;
    if (core.instructions < this.#first) {
      core.refuel(Math.min(words[Slot.fuel], this.#first - core.instructions));
      return this.#inner.run(core);
    }
    while (words[Slot.fuel] > 0) {
      const [from, word, set] = [core.ip, peek(core, core.ip), core.instructionSet];
      interpretSome(core, 1);
      const hasJumped = core.ip !== from + 4 && core.ip !== from;
      if (word !== undefined && hasJumped) this.#note(from, core.ip, word, set);
    }
  }

  /** Jumps among garbage do not count, but they are all there is to go by without symbols. */
  #note(from: number, to: number, word: number, set: number): void {
    const isInProgram = this.symbols.holdsCode(from);
    if (this.#wasInProgram && !isInProgram && !this.symbols.holdsCode(to)) return;
    this.#wasInProgram = isInProgram;
    const text = disassemble(word, from, set, this.symbols.labelAt);
    this.jump = this.symbols.holdsCode(to) ? undefined : { from, to, text };
  }
}
