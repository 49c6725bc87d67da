// What every tool does around its own work: flags, help, errors and the exit status.

import { DuckyError } from "../../core/common/error.ts";
import { didYouMean } from "../../core/common/text/suggest.ts";
import type { Command, Invocation, Tool } from "./command.ts";
import { COMMON_FLAGS, type Flags, parseFlags, UsageError } from "./flags.ts";
import { ClosedPipe, print } from "./io.ts";
import { Messages } from "./messages.ts";

export const VERSION = "1.0.0";

/** Runs a tool as this process, and exits. */
export async function main(tool: Tool, words: string[] = Deno.args): Promise<never> {
  const messages = new Messages(tool.name);
  try {
    const status = await dispatch(tool, tool.name, words, messages);
    messages.endProgress();
    Deno.exit(status ?? 0);
  } catch (error) {
    if (error instanceof ClosedPipe) Deno.exit(0);
    if (!(error instanceof DuckyError)) throw error;
    for (const diagnostic of error.diagnostics) messages.report(diagnostic);
    const own = "commands" in tool ? undefined : tool;
    own?.onFailure?.(error, words);
    Deno.exit(own?.failureStatus ?? (error instanceof UsageError ? 2 : 1));
  }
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
