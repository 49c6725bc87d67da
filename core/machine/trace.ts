// A line for each instruction: its number, its core, its address and its text.

import { printable } from "../common/text/printable.ts";
import type { Core } from "./cpu/core.ts";
import { interpret } from "./cpu/interpreter.ts";
import type { Engine, Processor } from "./cpu/processor.ts";
import { Slot } from "./cpu/state.ts";
import { instructionAt, locate, nameOf } from "./explain.ts";
import type { Symbols } from "./symbols.ts";

const BUFFER_LENGTH = 1 << 16;

export interface TraceOptions {
  /** Otherwise instructions are traced only while the guest has set the trace bit of cr3. */
  always: boolean;
  symbols?: Symbols;
}

export class Tracing implements Engine {
  /** Runs what is not traced. */
  engine: Engine;
  #lines = "";

  /** Becomes the processor's engine. */
  constructor(
    private readonly processor: Processor,
    private readonly write: (lines: string) => void,
    private readonly options: TraceOptions,
  ) {
    this.engine = processor.engine;
    processor.engine = this;
    processor.onTracingChanged = () => processor.current.refuel(0);
  }

  run(core: Core): void {
    const { processor, options: { always } } = this;
    if (!always && !processor.tracing) return this.engine.run(core);
    const symbols = this.options.symbols?.seenBy(core);
    const before = processor.instructions;
    const line = `${nameOf(core)} ${locate(core.ip, symbols)} ${instructionAt(core, symbols)}`;
    try {
      interpret(core, core.state.words[Slot.fuel] - 1);
    } finally {
      // A load that must wait is taken back, and gets its line when it runs again.
      if (processor.instructions > before) this.#lines += `${before + 1} ${printable(line)}\n`;
    }
    if (this.#lines.length > BUFFER_LENGTH) this.flush();
  }

  flush(): void {
    if (this.#lines) this.write(this.#lines);
    this.#lines = "";
  }
}
