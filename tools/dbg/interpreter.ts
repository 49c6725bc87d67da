// From a typed line to a command, with help and completion.

import { DuckyError } from "../../core/common/error.ts";
import { didYouMean } from "../../core/common/text/suggest.ts";
import { REGISTERS } from "../../core/debug/registers.ts";
import { type Command, COMMANDS, INFO_TOPICS } from "./commands.ts";
import type { Target } from "./target.ts";

/** The front does the quitting. */
export const QUIT: Command = { names: ["quit", "q"], help: "leave the debugger", run(): void {} };
const HELP: Command = {
  names: ["help", "h"],
  args: "[COMMAND]",
  help: "show this, or one command",
  run: (_, name) => name ? helpFor([find(name)]) : [...helpFor(ALL), "", ...NOTES],
};
const ALL = [...COMMANDS, HELP, QUIT];
const NAMES = ALL.map(({ names }) => names[0]);

const HELP_COLUMN = 32;
const NOTES = [
  "A point's OPTIONS are `if CONDITION`, `countdown N` (stop from the Nth pass on) and `core N`.",
  "Expressions have C's operators, symbols, registers, *ADDRESS, short(ADDRESS) and byte(ADDRESS).",
];

export interface Invocation {
  command: Command;
  text: string;
}

/** Undefined for an empty line or a comment. */
export function parseLine(line: string): Invocation | undefined {
  const [, name, text] = /^([^\s/]*)\s*(.*)$/s.exec(line.trim())!;
  if (name + text === "" || name.startsWith("#")) return undefined;
  const command = find(name || text);
  if (text && !command.args) throw new DuckyError(`${command.names[0]} takes no arguments`);
  return { command, text };
}

/** What the last word of `line` could become, and that word. */
export function complete({ dbg: { symbols } }: Target, line: string): [string[], string] {
  const [first, ...others] = line.trimStart().split(/\s+/);
  const isName = others.length === 0 || HELP.names.includes(first);
  const [word] = (isName ? /\S*$/ : /[\w.$/]*$/).exec(line)!;
  const candidates = isName ? NAMES : ["info", "i"].includes(first) ? Object.keys(INFO_TOPICS) : [
    ...symbols.names,
    ...symbols.files.flatMap((file) => [`${file}:`, `${file.replace(/^.*\//, "")}:`]),
    ...REGISTERS.map(({ name }) => name),
  ];
  // A name is a user's text, and this goes to the terminal as it is.
  const fitting = candidates.filter((name) => name.startsWith(word) && /^[ -~]*$/.test(name));
  return [[...new Set(fitting)].sort(), word];
}

/** By any of its names, or by a beginning that no other shares. */
function find(name: string): Command {
  const begun = ALL.filter(({ names }) => names[0].startsWith(name));
  const command = ALL.find(({ names }) => names.includes(name)) ?? (begun.length === 1 && begun[0]);
  if (command) return command;
  const choices = begun.map(({ names }) => names[0]).join(" or ");
  if (choices) throw new DuckyError(`${name} could be ${choices}`);
  throw new DuckyError(`unknown command "${name}"${didYouMean(name, NAMES) || "; try help"}`);
}

function helpFor(commands: Command[]): string[] {
  return commands.flatMap(({ names, args = "", help }) => {
    const usage = `${names.join(", ")} ${args}`;
    if (usage.length < HELP_COLUMN) return [usage.padEnd(HELP_COLUMN) + help];
    return [usage, " ".repeat(HELP_COLUMN) + help];
  });
}
