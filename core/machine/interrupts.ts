// What an interrupt would do if it were raised now. Looking has no effect on the machine.

import { FLAGS } from "../isa/architecture.ts";
import type { Core } from "./cpu/core.ts";
import type { Processor } from "./cpu/processor.ts";

const VECTOR_SIZE = 8;

export function isHandled({ cores }: Processor, irq: number): boolean {
  return cores.some((core) => core.activity !== "halted" && hasHandler(core, irq));
}

/** Whether the core that would take the interrupt would enter a handler. */
export function canWake({ cores }: Processor, irq: number): boolean {
  const taker = cores.find((core) => core.activity !== "halted" && core.flags & FLAGS.interrupts);
  return taker !== undefined && hasHandler(taker, irq);
}

function hasHandler({ memory, vectorTable }: Core, irq: number): boolean {
  const entry = vectorTable + VECTOR_SIZE * irq;
  return memory.bytes.subarray(entry, entry + VECTOR_SIZE).some((byte) => byte !== 0);
}
