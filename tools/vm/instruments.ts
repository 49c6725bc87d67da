// The tracer and the profiler, which stand between the processor and its engine when flags ask.

import { onFile } from "../../core/host/files.ts";
import { STDERR, STDOUT } from "../../core/host/streams.ts";
import { ADDRESSES } from "../../core/isa/architecture.ts";
import type { EngineSocket } from "../../core/machine/engine.ts";
import { writeOutput } from "../cli/io.ts";
import type { RunFlags } from "./flags.ts";
import type { Session } from "./session.ts";
import type { Wiring } from "./wiring.ts";

const PROFILE_NAME = "ducky.profile";

export interface Instruments {
  /** What holds the engine itself, which may be replaced. */
  innermost: EngineSocket;
  /** To be called after each turn of the machine. */
  flush(): void;
  /** To be called at the end. */
  save(): void;
}

export async function startInstruments(
  session: Session,
  flags: RunFlags,
  wiring: Wiring,
): Promise<Instruments> {
  const tracing = await startTracing(session, flags, wiring);
  const profiling = await startProfiling(session, flags);
  return {
    innermost: tracing ?? profiling?.sampler ?? session.machine.processor,
    flush: () => tracing?.flush(),
    save: () => profiling?.save(),
  };
}

/** `--trace` traces all instructions, and `-d` those while the guest has set the bit in cr3. */
async function startTracing(
  session: Session,
  { trace, debug }: RunFlags,
  wiring: Wiring,
): Promise<EngineSocket & { flush(): void } | undefined> {
  if (!trace && !debug) return undefined;
  const { Tracing } = await import("../../core/machine/trace.ts");
  const write = wiring.writerTo(trace === "-" ? STDOUT : trace ?? STDERR, false);
  const options = { always: trace !== undefined, symbols: await session.symbols() };
  return new Tracing(session.machine.processor, write, options);
}

async function startProfiling(
  session: Session,
  { profile, "profile-dir": folder }: RunFlags,
): Promise<{ sampler: EngineSocket; save(): void } | undefined> {
  if (!profile && !folder) return undefined;
  if (folder) onFile(folder, "write", () => Deno.mkdirSync(folder, { recursive: true }));
  const path = folder ? `${folder}/${PROFILE_NAME}` : PROFILE_NAME;
  session.checkOutput(path);
  const [{ Sampler }, { encodeProfile, makeProfile }, symbols] = await Promise.all([
    import("../../core/debug/profile/sampler.ts"),
    import("../../core/debug/profile/profile.ts"),
    session.symbols(),
  ]);
  const { processor, config: { bootloader } } = session.machine;
  const sampler = new Sampler(processor);
  const base = bootloader.file ? bootloader.base : ADDRESSES.image;
  const save = (): void =>
    writeOutput(path, encodeProfile(makeProfile(sampler.stacks, base, symbols)));
  return { sampler, save };
}
