// The command line front: reads lines from a terminal or a script, and runs them in turn. The guest
// and the debugger share stdout, and errors go to stderr.

import { DuckyError } from "../../core/common/error.ts";
import { printable } from "../../core/common/text/printable.ts";
import { Sink, STDOUT } from "../../core/host/streams.ts";
import { UsageError } from "../cli/flags.ts";
import { ClosedPipe, isStdout, print } from "../cli/io.ts";
import type { Messages } from "../cli/messages.ts";
import type { DbgFlags } from "./flags.ts";
import { type Invocation, parseLine, QUIT, repetitionOf } from "./interpreter.ts";
import { type Lines, openCommands, scriptLines } from "./script.ts";
import { Target } from "./target.ts";
import { showPlace } from "./views.ts";

const NEWLINE = 10;
const INTERRUPTED = 130;
const BANNER = "Type help for the commands. While the guest runs, keys go to it and Ctrl-C pauses.";

/** Returns the exit status. */
export async function runConsole(
  flags: DbgFlags,
  program: string | undefined,
  messages: Messages,
): Promise<number> {
  if (flags["save-disk"].some(({ path }) => isStdout(path))) {
    throw new UsageError("stdout is for the debugger's answers; give --save-disk a file");
  }
  const source = openCommands(flags, program);
  const isTerminal = source.stream.isTerminal();
  const screen = new Screen();
  // It passes for no terminal, since a display that is drawn in place would paint over the prompt.
  const stdout = new Sink(STDOUT, screen);
  const target = await Target.open(flags, program, {
    messages,
    stdout,
    isTyped: isTerminal,
    stopWhenWaiting: !isTerminal,
  });
  const lines: Lines = isTerminal
    ? new (await import("./terminal.ts")).Terminal(target, source.stream)
    : scriptLines(source);
  const ending = listenForEnd(target, isTerminal);
  let [status, number] = [0, 0];
  let previous: Invocation | undefined;
  try {
    screen.show([...isTerminal ? [BANNER] : [], ...showStart(target)]);
    while (!ending.isDue && !screen.isClosed) {
      const line = await Promise.race([lines.next(), ending.due]);
      if (line === undefined) break;
      number++;
      try {
        previous = isTerminal && line.trim() === "" ? repetitionOf(previous) : parseLine(line);
        if (previous?.command === QUIT) break;
        screen.show(await previous?.command.run(target, previous.text) ?? []);
      } catch (error) {
        if (!(error instanceof DuckyError)) throw error;
        const place = isTerminal ? undefined : { file: source.name, line: number };
        for (const each of error.diagnostics) {
          messages.report({ ...each, place: each.place ?? place });
        }
        if (!isTerminal) status = 1;
      }
    }
  } finally {
    lines.close();
  }
  if (!await target.close()) return 1;
  return ending.isDue ? INTERRUPTED : status;
}

/** The first instruction of a C program is the library's, and says nothing to its author. */
function showStart(target: Target): string[] {
  const { frame, machine } = target.dbg;
  const isInStartUp = machine.instructions === 0 && frame.isLibrary;
  return isInStartUp
    ? ["[0] Before main: `start` goes there, and `run` goes on"]
    : showPlace(target);
}

/** On a terminal, SIGINT only pauses; see terminal.ts. */
function listenForEnd(
  target: Target,
  isTerminal: boolean,
): { isDue: boolean; due: Promise<undefined> } {
  const { promise: due, resolve } = Promise.withResolvers<undefined>();
  const ending = { isDue: false, due };
  const signals: Deno.Signal[] = Deno.build.os === "windows" ? [] : ["SIGTERM", "SIGHUP"];
  for (const signal of isTerminal ? signals : [...signals, "SIGINT" as const]) {
    Deno.addSignalListener(signal, () => {
      ending.isDue = true;
      target.interrupt();
      resolve(undefined);
    });
  }
  return ending;
}

/** Stdout, on which the debugger's words always start a line. */
class Screen {
  /** Whether its reader has gone. */
  isClosed = false;
  #isMidLine = false;

  write(bytes: Uint8Array): Promise<number> {
    this.#print(bytes);
    this.#isMidLine = bytes.at(-1) !== NEWLINE;
    if (this.isClosed) throw new Deno.errors.BrokenPipe();
    return Promise.resolve(bytes.length);
  }

  show(lines: string[]): void {
    if (lines.length === 0) return;
    this.#print([...this.#isMidLine ? [""] : [], ...lines.map(printable), ""].join("\n"));
    this.#isMidLine = false;
  }

  #print(product: Uint8Array | string): void {
    try {
      print(product);
    } catch (error) {
      if (!(error instanceof ClosedPipe)) throw error;
      this.isClosed = true;
    }
  }
}
