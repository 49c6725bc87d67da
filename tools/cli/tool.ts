// What every tool does around its own work: flags, help, errors and the exit status.

import { DuckyError } from "../../core/common/error.ts";
import { didYouMean } from "../../core/common/text/suggest.ts";
import { isOutOfMemory } from "../../core/host/files.ts";
import { keepInspectorClosed } from "../../core/host/inspector.ts";
import type { Command, Invocation, Tool } from "./command.ts";
import { COMMON_FLAGS, type Flags, parseFlags, UsageError } from "./flags.ts";
import { ClosedPipe, print, replacing } from "./io.ts";
import { Messages } from "./messages.ts";

export const VERSION = "1.0.0";

/** For a failure of our own, in any tool. No guest can end with it. */
const INTERNAL_ERROR = 126;

/** Runs a tool as this process, and exits. */
export async function main(tool: Tool, words: string[] = Deno.args): Promise<never> {
  const messages = new Messages(tool.name);
  let ending: Promise<never> | undefined;
  const fail = (error: unknown): Promise<never> =>
    ending ??= tellFailure(error, tool, words, messages).then(Deno.exit);
  // Left to Deno, an error in a timer or a listener would end the process with status 1.
  addEventListener("error", (event) => (event.preventDefault(), fail(event.error)));
  addEventListener("unhandledrejection", (event) => (event.preventDefault(), fail(event.reason)));
  keepInspectorClosed(messages.warn);
  try {
    const status = await dispatch(tool, tool.name, words, messages);
    messages.endProgress();
    return ending ?? Deno.exit(status ?? 0);
  } catch (error) {
    return fail(error);
  }
}

/** Returns the exit status. */
async function tellFailure(
  thrown: unknown,
  tool: Tool,
  words: string[],
  messages: Messages,
): Promise<number> {
  if (thrown instanceof ClosedPipe) return 0;
  const error = thrown instanceof DuckyError ? thrown : explainInternal(thrown);
  for (const diagnostic of error.diagnostics) messages.report(diagnostic);
  if (error !== thrown && thrown instanceof Error) {
    thrown.stack?.split("\n").forEach(messages.detail);
  }
  const own = "commands" in tool ? undefined : tool;
  await own?.onFailure?.(error, words).catch(() => {/* The first error is the one to tell. */});
  if (error !== thrown) return INTERNAL_ERROR;
  return own?.failureStatus ?? (error instanceof UsageError ? 2 : 1);
}

function explainInternal(thrown: unknown): DuckyError {
  if (isOutOfMemory(thrown)) return new DuckyError("the host has no more memory to give");
  return new DuckyError(`internal error: ${thrown}; please report it, with what -v adds`);
}

async function dispatch(
  tool: Tool,
  title: string,
  words: string[],
  messages: Messages,
): Promise<number | void> {
  if ("commands" in tool) {
    const at = words.findIndex((word) => !word.startsWith("-"));
    const chosen = tool.commands.find(({ name }) => name === words[at]);
    if (chosen) {
      return dispatch(chosen, `${title} ${chosen.name}`, words.toSpliced(at, 1), messages);
    }
    if (at >= 0) throw noSuchCommand(words[at], tool.commands.map(({ name }) => name));
  }
  const own = "commands" in tool ? undefined : tool;
  const line = await parseFlags({ ...own?.flags, ...COMMON_FLAGS }, words, own?.scan);
  const { flags, args } = line;
  if (flags.version) return print(`ducky ${VERSION}\n`);
  if (flags.help) return print((await import("./help.ts")).help(tool, title));
  if ("commands" in tool) throw noSuchCommand(undefined, tool.commands.map(({ name }) => name));
  checkArguments(tool, title, args);
  replacing.force = "force" in flags && flags.force === true;
  messages.level = flags.quiet ? "quiet" : flags.verbose || flags.debug ? "verbose" : "normal";
  try {
    return await tool.run({ ...line, messages } as Invocation<Flags>);
  } catch (error) {
    if (!(error instanceof DuckyError) || error instanceof UsageError) throw error;
    const { explainWrongFiles } = await import("./wrong_file.ts");
    throw explainWrongFiles(error, { title: title.replace(/^ducky /, ""), flags, args });
  }
}

function noSuchCommand(typed: string | undefined, known: string[]): UsageError {
  const choices = `; the commands are ${known.join(", ")}`;
  if (typed === undefined) return new UsageError(`no command was given${choices}`);
  return new UsageError(`unknown command "${typed}"${didYouMean(typed, known) || choices}`);
}

function checkArguments(tool: Command, title: string, args: string[]): void {
  if (args.includes("")) throw new UsageError("an argument is empty; is a shell variable not set?");
  const names = tool.args.split(" ").filter(Boolean);
  const missing = names.filter((name) => !name.startsWith("["))[args.length];
  const extra = tool.args.includes("...") ? undefined : args[names.length];
  if (missing === undefined && extra === undefined) return;
  const problem = missing ? `${missing} is missing` : `unexpected argument "${extra}"`;
  throw new UsageError(`${problem}; usage: ${title} ${tool.args}`.trim());
}
