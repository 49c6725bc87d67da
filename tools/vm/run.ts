// Runs a session's machine to its end: the choice of engine, the limits, signals, and the last words.

import { plural } from "../../core/common/text/numbers.ts";
import { openSink, type Sink, STDERR } from "../../core/host/streams.ts";
import { restoreTerminal } from "../../core/host/terminal.ts";
import { Driver } from "../../core/machine/driver.ts";
import { loadEngine } from "../../core/machine/engine.ts";
import { missingDevices } from "../../core/machine/missing_devices.ts";
import type { Reason } from "../../core/machine/report.ts";
import type { Messages } from "../cli/messages.ts";
import type { RunFlags } from "./flags.ts";
import { type Instruments, startInstruments } from "./instruments.ts";
import { isStdoutBinary } from "./outputs.ts";
import type { Session } from "./session.ts";
import { listenForStop, type Stop } from "./stopping.ts";
import { Wiring } from "./wiring.ts";

/** The JIT takes as long to load as the interpreter does for about this many instructions. */
const COLD_INSTRUCTIONS = 50_000;
/** After a timeout or a signal, output that nobody takes is waited for this long. */
const DRAIN_TIMEOUT_MS = 250;

/** Returns the exit status. */
export async function run(session: Session, flags: RunFlags, messages: Messages): Promise<number> {
  const { machine } = session;
  const driver = new Driver(machine);
  const stdout = isStdoutBinary(session.flags) ? openSink(STDERR, { append: true }) : undefined;
  const wiring = await Wiring.connect(machine, driver, messages, {
    stdout,
    maxOutput: flags["max-output"],
  });
  const instruments = await startInstruments(session, flags, wiring);
  driver.onTurn = () => {
    instruments.flush();
    wiring.update();
    session.update(driver);
  };
  const stopped = listenForStop(flags.timeout);
  stopped.then((stop) => {
    driver.stop(stop);
    session.noteStop(stop);
  });
  listenForSuspension(driver);

  let reason: Reason;
  let stderr: Sink | undefined;
  try {
    const limit = flags["max-steps"] ?? Infinity;
    reason = await driver.run(Math.min(limit, machine.instructions + COLD_INSTRUCTIONS)) as Reason;
    if (reason === "step-limit" && !machine.reason && machine.instructions < limit) {
      if (!flags.trace) await loadEngine(machine, instruments.innermost);
      reason = await driver.run(limit) as Reason;
    }
    const givenUp = await awaitOutput(wiring.finish(), stopped);
    if (givenUp) stderr = speakWithoutWaiting(messages);
    reason = givenUp ?? reason;
  } catch (error) {
    machine.sync();
    await awaitOutput(wiring.finish(), stopped).catch(
      () => {/* The first error is the one to tell. */},
    );
    throw error;
  } finally {
    restoreTerminal();
  }

  if (!wiring.isClosed) await explain(session, reason, instruments, messages);
  const report = machine.report(reason);
  // A reader that has had enough, as `head` does, is no failure.
  if ((wiring.isClosed || session.isClosed) && reason === "interrupted") report.status = 0;
  const status = await session.close(report, instruments.save);
  if (stderr) await awaitOutput(stderr.drained.catch(() => {}), stopped);
  return status;
}

function listenForSuspension(driver: Driver): void {
  if (Deno.build.os === "windows") return;
  Deno.addSignalListener("SIGURG", () => driver.suspend());
  Deno.addSignalListener("SIGUSR1", () => driver.suspend());
  Deno.addSignalListener("SIGUSR2", () => driver.resume());
}

/** Returns nothing once all output is written, or else what has cut the wait short. */
function awaitOutput(written: Promise<void>, stopped: Promise<Stop>): Promise<Stop | void> {
  const givenUp = stopped.then((reason) =>
    new Promise<Stop>((resolve) => setTimeout(() => resolve(reason), DRAIN_TIMEOUT_MS))
  );
  return Promise.race([written, givenUp]);
}

/** Stderr may be the very pipe that is full, as after `2>&1`. */
function speakWithoutWaiting(messages: Messages): Sink {
  const stderr = openSink(STDERR, { append: true });
  messages.say = (text) => stderr.write(new TextEncoder().encode(`${text}\n`)).catch(() => {});
  return stderr;
}

async function explain(
  session: Session,
  reason: Reason,
  instruments: Instruments,
  messages: Messages,
): Promise<void> {
  const { processor } = session.machine;
  for (const message of missingDevices(session.machine)) {
    messages.warn(`${message}; check the configuration (--machine-config)`);
  }
  const count = plural(processor.instructions, "instruction");
  if (reason === "halted" || reason === "input-ended" || reason === "interrupted") {
    return messages.detail(`${reason} after ${count}`);
  }
  const { explainDeadlock, explainFault, locate } = await import("../../core/machine/explain.ts");
  const symbols = await session.symbols();
  if (reason === "fault") {
    return messages.report(explainFault(processor, symbols, await instruments.findJump()));
  }
  if (reason === "deadlock") return messages.report(explainDeadlock(processor, symbols));
  const cause = `the ${reason.replace("-", " ")}`;
  const { ip } = processor.current;
  messages.warn(
    `stopped by ${cause} at ${locate(ip, symbols)}, after ${count}`,
    symbols.lineAt(ip),
  );
}
