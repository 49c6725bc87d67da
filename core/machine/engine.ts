// Puts a machine on the engine that it was made for. The JIT is many modules, which a short run
// is better off without, so this file does not import it until it is asked to.

import type { Engine } from "./cpu/processor.ts";
import type { Jit } from "./jit/jit.ts";
import type { Machine } from "./machine.ts";

/** The processor, or an instrument that stands between it and its engine. */
export interface EngineSocket {
  engine: Engine;
}

/** For a caller that cannot wait, and so has imported the JIT itself. */
export function startEngine(
  machine: Machine,
  compiler: typeof Jit,
  socket: EngineSocket = machine.processor,
): void {
  if (machine.engine === "jit") socket.engine = new compiler(machine.processor);
}

export async function loadEngine(machine: Machine, socket?: EngineSocket): Promise<void> {
  if (machine.engine === "jit") startEngine(machine, (await import("./jit/jit.ts")).Jit, socket);
}
