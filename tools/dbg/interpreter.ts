// From a typed line to a command, with help and completion.

import { DuckyError } from "../../core/common/error.ts";
import { didYouMean } from "../../core/common/text/suggest.ts";
import type { Debugger } from "../../core/debug/debugger.ts";
import type { Frame } from "../../core/debug/inspect.ts";
import { CODE_COMMANDS, LIST } from "./commands/code.ts";
import type { Command } from "./commands/command.ts";
import { DATA_COMMANDS } from "./commands/data.ts";
import { MOTION_COMMANDS } from "./commands/motions.ts";
import { POINT_COMMANDS } from "./commands/points.ts";
import { INFO_TOPICS, SESSION_COMMANDS } from "./commands/session.ts";
import type { Target } from "./target.ts";

/** The front does the quitting. */
export const QUIT: Command = { names: ["quit", "q"], help: "leave the debugger", run(): void {} };
const HELP: Command = {
  names: ["help", "h"],
  args: "[COMMAND]",
  help: "show this, or one command",
  run: (_, name) =>
    name
      ? helpFor([find(name)])
      : [...GROUPS.flatMap((group) => [...helpFor(group), ""]), ...NOTES],
};
const GROUPS = [
  MOTION_COMMANDS,
  POINT_COMMANDS,
  DATA_COMMANDS,
  CODE_COMMANDS,
  [...SESSION_COMMANDS, HELP, QUIT],
];
const ALL = GROUPS.flat();
const NAMES = ALL.map(({ names }) => names[0]);

const HELP_COLUMN = 32;
const NOTES = [
  "A point's OPTIONS are `if CONDITION`, `countdown N` (stop from the Nth pass on) and `core N`.",
  "A PLACE is FUNCTION, LINE, FILE:LINE, PROGRAM:FUNCTION, a label or *ADDRESS.",
  "Expressions are C's, with symbols, registers, short(ADDRESS), byte(ADDRESS) and physical(ADDRESS).",
  `Topics: ${Object.keys(INFO_TOPICS).join(", ")}.`,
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

/** For a console that also takes bare expressions: C's `i` or `p->next` is no command there. */
export function commandIn(line: string, dbg: Debugger, frame: Frame): Invocation | undefined {
  const [name = ""] = /\w+/.exec(line) ?? [];
  const isExpression = dbg.scopeOf(frame).isDeclared(name) &&
    orNothing(() => dbg.typeOf(line, frame));
  return isExpression ? undefined : orNothing(() => parseLine(line));
}

function orNothing<T>(attempt: () => T): T | undefined {
  try {
    return attempt();
  } catch (error) {
    if (!(error instanceof DuckyError)) throw error;
  }
}

/** What an empty line does after this one, on a terminal. */
export function repetitionOf(previous: Invocation | undefined): Invocation | undefined {
  if (previous?.command === LIST) return { command: LIST, text: "" };
  const repeats = previous?.command.moves && !["run", "start"].includes(previous.command.names[0]);
  return repeats ? previous : undefined;
}

/** What the last word of `line` could become, and that word. */
export function complete({ dbg, dbg: { symbols } }: Target, line: string): [string[], string] {
  const [first, ...others] = line.trimStart().split(/\s+/);
  const isName = others.length === 0 || HELP.names.includes(first);
  const [word] = (isName ? /\S*$/ : /[\w.$/]*$/).exec(line)!;
  const candidates = isName ? NAMES : ["info", "i"].includes(first) ? Object.keys(INFO_TOPICS) : [
    ...dbg.scopeOf(dbg.frame).names,
    ...symbols.files.flatMap((file) => [`${file}:`, `${file.replace(/^.*\//, "")}:`]),
  ];
  // A name is a user's text, and this goes to the terminal as it is.
  const fitting = candidates.filter((name) => name.startsWith(word) && /^[ -~]*$/.test(name));
  return [[...new Set(fitting)].sort(), word];
}

/** By any of its names, or by a beginning that only commands which yield share. */
function find(name: string): Command {
  const begun = ALL.filter(({ names }) => names[0].startsWith(name));
  const firm = begun.filter(({ yields }) => !yields);
  const [first, second] = firm.length > 0 ? firm : begun;
  const command = ALL.find(({ names }) => names.includes(name)) ?? (!second && first);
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
