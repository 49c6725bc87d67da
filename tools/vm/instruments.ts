// The tracer and the profiler, which stand between the processor and its engine when flags ask.

import { onFile } from "../../core/host/files.ts";
import { STDERR, STDOUT } from "../../core/host/streams.ts";
import { ADDRESSES } from "../../core/isa/architecture.ts";
import { type EngineSocket, loadEngine } from "../../core/machine/engine.ts";
import type { Jump } from "../../core/machine/explain.ts";
import { type Entry, NO_DATA } from "../../core/machine/replay/event_log.ts";
import { writeOutput } from "../cli/io.ts";
import type { RunFlags } from "./flags.ts";
import type { Session } from "./session.ts";
import type { Wiring } from "./wiring.ts";

const PROFILE_NAME = "ducky.profile";
/** The bounds on a second run: the bytes of its event log, what an entry adds, and its time. */
const LOG_SIZE = 8 << 20;
const ENTRY_SIZE = 200;
const SECOND_RUN_MS = 2000;

export interface Instruments {
  /** What holds the engine itself, which may be replaced. */
  innermost: EngineSocket;
  /** To be called after each turn of the machine. */
  flush(): void;
  /** To be called at the end. */
  save(): void;
  /** After a fault: the wild jump that led to it, if a second run can show one. */
  findJump(): Promise<Jump | undefined>;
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
    findJump: prepareSecondRun(session),
  };
}

/** Keeps what comes from outside, for as long as that is little. */
function prepareSecondRun(session: Session): Instruments["findJump"] {
  const { machine, again } = session.started;
  // The debugger has its own history.
  if (!again || session.flags.isDebugged) return () => Promise.resolve(undefined);
  const entries: Entry[] = [];
  let room = LOG_SIZE;
  machine.events.subscribers.push({
    append(entry): void {
      room -= ENTRY_SIZE + entry.data.length;
      if (room >= 0) entries.push({ ...entry, data: entry.data.slice() });
    },
  });
  return async () => {
    if (room < 0) return undefined;
    const { JumpFinder } = await import("../../core/machine/wild_jump.ts");
    const finder = JumpFinder.after(machine.processor, await session.symbols());
    if (!finder) return undefined;
    const second = again();
    await loadEngine(second);
    for (const [name, input] of second.inputs) {
      input.isTerminal = machine.inputs.get(name)!.isTerminal;
    }
    const end: Entry = { kind: "end", at: machine.instructions, channel: 0, data: NO_DATA };
    second.events.replay({ entries: [...entries, end].values() });
    finder.attach(second.processor);
    const deadline = performance.now() + SECOND_RUN_MS;
    while (!second.reason && performance.now() < deadline) second.run(Infinity, deadline);
    return second.processor.fault ? finder.jump : undefined;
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
    writeOutput(path, encodeProfile(makeProfile(sampler.stacks, base, symbols.programs)));
  return { sampler, save };
}
