// `info`, and the commands about the guest's input and the host's files.

import { DuckyError } from "../../../core/common/error.ts";
import { hex, plural } from "../../../core/common/text/numbers.ts";
import { infoOf } from "../../../core/debug/c/info.ts";
import { describePoint } from "../../../core/debug/describe.ts";
import { statIfPossible } from "../../../core/host/files.ts";
import type { Program } from "../../../core/machine/symbols.ts";
import { keysOf } from "../arguments.ts";
import { showMappings, showRegisters } from "../memory_views.ts";
import type { Target } from "../target.ts";
import { showCores, showFrame, showHistory, showVariables } from "../views.ts";
import { type Command, yielding } from "./command.ts";

/** An abbreviation means the first that it fits. */
export const INFO_TOPICS: Record<string, (target: Target, text: string) => string[]> = {
  points: ({ dbg: { points: { all }, symbols } }) =>
    all.length > 0 ? all.map((point) => describePoint(point, symbols)) : ["There are no points"],
  cores: ({ dbg }) => showCores(dbg),
  history: ({ dbg }) => showHistory(dbg),
  registers: ({ dbg }, names) =>
    names.match(/[\w]+/g)?.map((name) => `${name} ${dbg.show(dbg.value(`$${name}`))}`) ??
      showRegisters(dbg),
  locals: ({ dbg }) => showVariables(dbg, "locals"),
  args: ({ dbg }) => showVariables(dbg, "parameters"),
  globals: ({ dbg }) => showVariables(dbg, "globals"),
  frame: (target) => [...showFrame(target), `fp ${hex(target.dbg.frame.fp)}`],
  display: ({ displays }) => Array.from(displays, ([id, { expression }]) => `${id}: ${expression}`),
  mappings: ({ dbg }, root) => showMappings(dbg, root ? dbg.evaluate(root) : undefined),
  programs: ({ dbg: { symbols, core } }) =>
    symbols.programs.toReversed().map((program) =>
      `${program.isPresent(core) ? "=>" : "  "} ${program.path || "(at boot)"}: ${
        summaryOf(program)
      }`
    ),
};

export const SESSION_COMMANDS: Command[] = [
  {
    names: ["info", "i"],
    args: "[TOPIC]",
    help: "list the points, or what a topic names",
    run(target, text): string[] {
      const [, word, rest] = /^(\S*)\s*(.*)$/s.exec(text)!;
      const wanted = /^(b|w|break\w*|watch\w*)$/.test(word) ? "points" : word;
      const topic = Object.keys(INFO_TOPICS).find((name) => name.startsWith(wanted));
      if (!topic) throw new DuckyError(`info takes one of ${Object.keys(INFO_TOPICS).join(", ")}`);
      if (rest && INFO_TOPICS[topic].length < 2) {
        throw new DuckyError(`info ${topic} takes no more`);
      }
      return INFO_TOPICS[topic](target, rest);
    },
  },
  {
    names: ["input"],
    args: "[TEXT]",
    help: 'type a line to the guest, or only "TEXT"',
    run: ({ dbg }, text) => dbg.type(keysOf(text)),
  },
  { names: ["eof"], help: "end the guest's input", run: ({ dbg }) => dbg.endInput() },
  {
    names: ["symbols"],
    args: "PATH[@ADDRESS]",
    help: "load names and lines, like --symbols",
    async run(target, text): Promise<string[]> {
      const programs = await target.loadSymbols(fileOf(text));
      return programs.map((each) =>
        (programs.length > 1 ? `${each.name}: ` : "") + summaryOf(each)
      );
    },
  },
  ...yielding({
    names: ["directory"],
    args: "FOLDER",
    help: "look for sources there too",
    run({ sources }, text): void {
      if (!statIfPossible(text)?.isDirectory) throw new DuckyError(`"${text}" is no folder`);
      sources.folders.unshift(`${text.replace(/\/$/, "")}/`);
    },
  }),
  {
    names: ["snapshot"],
    args: "FILE",
    help: "save this moment, for --restore or coredump",
    run: (target, text) => target.saveSnapshot(fileOf(text)),
  },
];

function summaryOf(program: Program): string {
  const { symbols, lines, base } = program.table;
  const types = infoOf(program).units.length > 0 ? ", with types" : "";
  return `${plural(symbols.length, "symbol")} and ${plural(lines.length, "line")} at ${
    hex(base)
  }${types}`;
}

function fileOf(text: string): string {
  if (text === "" || /^-(@|$)/.test(text)) throw new DuckyError("give the name of a file");
  return text;
}
