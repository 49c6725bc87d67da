// The commands, as one table that running, help and completion all read.

import { DuckyError } from "../../core/common/error.ts";
import { hex, parseInteger, plural } from "../../core/common/text/numbers.ts";
import type { Debugger, Stop } from "../../core/debug/debugger.ts";
import { describePoint } from "../../core/debug/describe.ts";
import type { Point, Watched } from "../../core/debug/points.ts";
import type { Width } from "../../core/machine/memory/memory.ts";
import type { SourceLine } from "../../core/object/symbols.ts";
import { coreOf, countOf, keysOf, pointOptions, splitArguments } from "./arguments.ts";
import type { Target } from "./target.ts";
import * as views from "./views.ts";

export interface Command {
  /** Its name, and then its short names. */
  names: string[];
  args?: string;
  help: string;
  /** Whether it runs the machine. */
  moves?: boolean;
  /** Returns the lines to show. */
  run(target: Target, text: string): string[] | void | Promise<string[] | void>;
}

const MAX_SHOWN = 1 << 16;
const WIDTHS: Record<string, Width> = { b: 1, h: 2, w: 4 };

export const INFO_TOPICS: Record<string, (dbg: Debugger) => string[]> = {
  points: ({ points: { all }, symbols }) =>
    all.length > 0 ? all.map((point) => describePoint(point, symbols)) : ["There are no points"],
  cores: views.showCores,
  history: views.showHistory,
  registers: views.showRegisters,
};

export const COMMANDS: Command[] = [
  {
    names: ["break", "b"],
    args: "[PLACE] [OPTIONS]",
    help: "stop before a label, an address or FILE:LINE",
    run({ dbg }, text): string[] {
      const [place, options] = pointOptions(dbg, text);
      const addresses = dbg.locate(place.replace(/^\*/, "") || "$ip");
      return [describePoint(dbg.points.addBreakpoint(addresses, options), dbg.symbols)];
    },
  },
  {
    names: ["watch", "w"],
    args: "[read|write|access] ADDRESS [LENGTH] [OPTIONS]",
    help: "stop at writes to memory, or at reads, or at both",
    run({ dbg }, text): string[] {
      const [rest, options] = pointOptions(dbg, text);
      const [, kind = "write", range] = /^(?:(read|write|access)\s+)?(.*)$/s.exec(rest)!;
      const [place = "", size] = splitArguments(range, 2);
      const { address, length } = dbg.rangeOf(place);
      const point = dbg.points.addWatchpoint(
        kind as Watched,
        address,
        countOf(dbg, size, length),
        options,
      );
      return [describePoint(point, dbg.symbols)];
    },
  },
  {
    names: ["delete", "d"],
    args: "[POINT...]",
    help: "remove these points, or all",
    run: ({ dbg }, text) => pointsOf(dbg, text).forEach(({ id }) => dbg.points.delete(id)),
  },
  {
    names: ["disable"],
    args: "[POINT...]",
    help: "keep points from stopping the machine",
    run: ({ dbg }, text) => pointsOf(dbg, text).forEach((point) => point.enabled = false),
  },
  {
    names: ["enable"],
    args: "[POINT...]",
    help: "let them stop it again",
    run: ({ dbg }, text) => pointsOf(dbg, text).forEach((point) => point.enabled = true),
  },
  {
    names: ["info", "i"],
    args: "[points|cores|history|registers]",
    help: "list the points, or one of the others",
    run({ dbg }, text): string[] {
      const wanted = /^(b|w|break\w*|watch\w*)$/.test(text) ? "points" : text;
      const topic = Object.keys(INFO_TOPICS).find((name) => name.startsWith(wanted));
      if (!topic) throw new DuckyError(`info takes one of ${Object.keys(INFO_TOPICS).join(", ")}`);
      return INFO_TOPICS[topic](dbg);
    },
  },
  motion(["continue", "c"], "run until something stops the machine", (dbg) => dbg.continue()),
  motion(["stepi", "si"], "execute N instructions", (dbg, n) => dbg.stepInstructions(n), "[N]"),
  motion(["step", "s"], "go to the next line, into calls", (dbg) => dbg.step()),
  motion(["next", "n"], "go to the next line, over calls and interrupts", (dbg) => dbg.next()),
  motion(["finish"], "run until this function or handler returns", (dbg) => dbg.finish()),
  motion(["back"], "undo N instructions", (dbg, n) => dbg.back(n), "[N]"),
  motion(["reverse-next", "rn"], "go back a line, over calls", (dbg) => dbg.stepBack()),
  motion(
    ["reverse-continue", "rc"],
    "go back to the last hit of a point",
    (dbg) => dbg.reverseContinue(),
  ),
  {
    names: ["regs", "r"],
    help: "show the registers",
    run: ({ dbg }) => views.showRegisters(dbg),
  },
  {
    names: ["print", "p"],
    args: "EXPRESSION",
    help: "show a value",
    run: ({ dbg }, text) => [views.showValue(dbg, dbg.evaluate(text))],
  },
  {
    names: ["x"],
    args: "[/w|/h|/b|/s|/i] ADDRESS [COUNT]",
    help: "show words, shorts, bytes, a string or code",
    run({ dbg }, text): string[] {
      const [, digits, letters = "", rest] = /^(?:\/(\d*)(\S*)\s*)?(.*)$/s.exec(text)!;
      const format = letters.replace("x", "") || "w";
      const [place = "", amount = digits] = splitArguments(rest, 2);
      const address = dbg.evaluate(place);
      if (format === "s") return views.showString(dbg, address);
      const count = countOf(dbg, amount, format === "b" ? 32 : 8, MAX_SHOWN);
      if (format === "i") return views.showCode(dbg, address, count);
      if (!Object.hasOwn(WIDTHS, format)) {
        throw new DuckyError("the formats are /w, /h, /b, /s and /i");
      }
      return views.showMemory(dbg, address, count, WIDTHS[format]);
    },
  },
  {
    names: ["set"],
    args: "TARGET = VALUE",
    help: "change a register or memory, and discard the future",
    run({ dbg }, text): string[] {
      const [, target, value] = /^([^=]+)=(.+)$/s.exec(text) ?? /^(\S+)\s+(.+)$/s.exec(text) ?? [];
      if (!value) throw new DuckyError("write, say, `set r0 = 5` or `set byte(buffer + 1) = 'x'`");
      dbg.assign(target, dbg.evaluate(value));
      return dbg.machine.reason ? ["The machine stays stopped; to run on, go `back` first"] : [];
    },
  },
  {
    names: ["list", "l"],
    args: "[PLACE] [COUNT]",
    help: "show the source around a place",
    run(target, text): string[] {
      const [place, count] = splitArguments(text, 2);
      return views.showSource(
        target,
        lineOf(target.dbg, place),
        countOf(target.dbg, count, 11, MAX_SHOWN),
      );
    },
  },
  {
    names: ["disassemble", "dis"],
    args: "[PLACE] [COUNT]",
    help: "show the instructions from a place on",
    run({ dbg }, text): string[] {
      const [place = "$ip", count] = splitArguments(text, 2);
      return views.showCode(dbg, dbg.locate(place)[0], countOf(dbg, count, 10, MAX_SHOWN));
    },
  },
  {
    names: ["backtrace", "bt"],
    help: "show the calls that led here",
    run: ({ dbg }) => views.showBacktrace(dbg),
  },
  {
    names: ["core"],
    args: "[N]",
    help: "select a core, or list them",
    run(target, text): string[] {
      if (!text) return views.showCores(target.dbg);
      target.dbg.core = coreOf(target.dbg, text);
      return views.showPlace(target);
    },
  },
  {
    names: ["input"],
    args: "[TEXT]",
    help: 'type a line to the guest, or only "TEXT"',
    run: ({ dbg }, text) => dbg.type(keysOf(text)),
  },
  {
    names: ["eof"],
    help: "end the guest's input",
    run: ({ dbg }) => dbg.endInput(),
  },
  {
    names: ["symbols"],
    args: "PROGRAM[@ADDRESS]",
    help: "load names and lines, like --symbols",
    async run(target, text): Promise<string[]> {
      const { symbols, lines, base } = await target.loadSymbols(fileOf(text));
      return [
        `${plural(symbols.length, "symbol")} and ${plural(lines.length, "line")} at ${hex(base)}`,
      ];
    },
  },
  {
    names: ["snapshot"],
    args: "FILE",
    help: "save this moment, for --restore or coredump",
    run: (target, text) => target.saveSnapshot(fileOf(text)),
  },
];

function motion(
  names: string[],
  help: string,
  move: (dbg: Debugger, count: number) => Promise<Stop>,
  args?: string,
): Command {
  const run = async (target: Target, text: string): Promise<string[]> => {
    await target.follow(move(target.dbg, countOf(target.dbg, text, 1)));
    return views.showStop(target);
  };
  return { names, args, help, moves: true, run };
}

function pointsOf({ points }: Debugger, text: string): Point[] {
  const ids = new Set(text.match(/[^\s,]+/g)?.map(parseInteger));
  return text ? Array.from(ids, (id) => points.get(id)) : points.all;
}

function lineOf(dbg: Debugger, place: string | undefined): SourceLine {
  const [, name, line] = /^(.+):(\d+)$/.exec(place ?? "") ?? [];
  if (name) {
    const [address] = dbg.symbols.codeOf(name, 1)?.addresses ?? [];
    return { file: dbg.symbols.lineAt(address)?.file ?? name, line: Number(line) };
  }
  const address = place ? dbg.evaluate(place) : views.restingAddress(dbg.core);
  const source = dbg.symbols.lineAt(address);
  if (source) return source;
  throw new DuckyError(`no line is known for ${hex(address)}; assemble with -g, or disassemble`);
}

function fileOf(text: string): string {
  if (text === "" || /^-(@|$)/.test(text)) throw new DuckyError("give the name of a file");
  return text;
}
