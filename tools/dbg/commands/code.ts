// The commands that show source, instructions and frames, and that select a frame or a core.

import { DuckyError } from "../../../core/common/error.ts";
import { hex } from "../../../core/common/text/numbers.ts";
import type { Debugger } from "../../../core/debug/debugger.ts";
import { MAX_FRAMES } from "../../../core/debug/inspect.ts";
import { mainOf } from "../../../core/debug/places.ts";
import { isSamePath, type SourceLine } from "../../../core/object/symbols.ts";
import { coreOf, countOf, MAX_SHOWN, splitArguments } from "../arguments.ts";
import { showCode } from "../memory_views.ts";
import type { Target } from "../target.ts";
import { showBacktrace, showCores, showFrame, showPlace, showSource } from "../views.ts";
import { type Command, yielding } from "./command.ts";

const LISTED_LINES = 11;
const LISTED_FRAMES = 100;

export const LIST: Command = {
  names: ["list", "l"],
  args: "[PLACE] [COUNT]",
  help: "show the source around a place, or go on showing it",
  run(target, text): string[] {
    const { dbg, listed } = target;
    if (!text && listed) return showSource(target, listed, LISTED_LINES);
    const [, from, to] = /^(\d+)\s*,\s*(\d+)$/.exec(text) ?? [];
    if (Number(to) >= Number(from)) {
      return showSource(
        target,
        lineOf(dbg, from),
        Math.min(Number(to) - Number(from) + 1, MAX_SHOWN),
      );
    }
    const [place, amount] = splitArguments(text, 2);
    const [{ file, line }, count] = [
      lineOf(dbg, place),
      countOf(dbg, amount, LISTED_LINES, MAX_SHOWN),
    ];
    return showSource(target, { file, line: Math.max(line - (count >> 1), 1) }, count, line);
  },
};

export const CODE_COMMANDS: Command[] = [
  LIST,
  {
    names: ["disassemble", "dis"],
    args: "[PLACE] [COUNT]",
    help: "show the instructions from a place on",
    run({ dbg }, text): string[] {
      const [place = "$ip", count] = splitArguments(text, 2);
      const start = /:|^\d+$|^\*/.test(place) ? dbg.locate(place)[0] : dbg.addressOf(place);
      return showCode(dbg, start, countOf(dbg, count, 10, MAX_SHOWN));
    },
  },
  {
    names: ["backtrace", "bt", "where"],
    args: "[N]",
    help: "show the calls that led here",
    run: ({ dbg }, text) => showBacktrace(dbg, countOf(dbg, text, LISTED_FRAMES, MAX_FRAMES)),
  },
  ...yielding({
    names: ["frame"],
    args: "[N]",
    help: "select a frame, or show it",
    run(target, text): string[] {
      const { dbg } = target;
      const depth = countOf(dbg, text, dbg.frame.depth);
      return select(target, depth, `there is no frame ${depth}`);
    },
  }, {
    names: ["up"],
    args: "[N]",
    help: "select the caller's frame",
    run(target, text): string[] {
      const { dbg, dbg: { frame: { depth } } } = target;
      const last = Math.max(dbg.frames().length - 1, depth + 1);
      return select(
        target,
        Math.min(depth + countOf(dbg, text, 1), last),
        "this is the outermost frame",
      );
    },
  }, {
    names: ["down"],
    args: "[N]",
    help: "select the callee's frame",
    run(target, text): string[] {
      const { dbg, dbg: { frame: { depth } } } = target;
      const first = Math.min(0, depth - 1);
      return select(
        target,
        Math.max(depth - countOf(dbg, text, 1), first),
        "this is the innermost frame",
      );
    },
  }),
  {
    names: ["core"],
    args: "[N]",
    help: "select a core, or list them",
    run(target, text): string[] {
      if (!text) return showCores(target.dbg);
      target.dbg.core = coreOf(target.dbg, text);
      return showPlace(target);
    },
  },
];

function select(target: Target, depth: number, otherwise: string): string[] {
  const frame = target.dbg.frames()[depth];
  if (!frame) throw new DuckyError(otherwise);
  target.dbg.frame = frame;
  return showFrame(target);
}

function lineOf(dbg: Debugger, place: string | undefined): SourceLine {
  const [, name = dbg.file, line] = /^(?:(.+):)?(\d+)$/.exec(place ?? "") ?? [];
  if (name && line && (place !== line || !dbg.symbols.holdsCode(Number(line)))) {
    const { files } = dbg.symbols;
    const file = files.includes(name) ? name : files.find((each) => isSamePath(each, name));
    return { file: file ?? name, line: Number(line) };
  }
  const { address, program } = place ? dbg.locate(place)[0] : { ...dbg.frame, program: undefined };
  const isAtStart = !place && dbg.machine.instructions === 0 && dbg.frame.source?.file !== dbg.file;
  const source = isAtStart && mainOf(dbg.symbols)?.source ||
    (program?.table ?? dbg.symbols).lineAt(address);
  if (source) return source;
  throw new DuckyError(`no line is known for ${hex(address)}; build with -g, or disassemble`);
}
