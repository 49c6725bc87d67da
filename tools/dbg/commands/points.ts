// The commands that set and change breakpoints and watchpoints.

import { DuckyError } from "../../../core/common/error.ts";
import { parseInteger } from "../../../core/common/text/numbers.ts";
import type { Debugger } from "../../../core/debug/debugger.ts";
import { describePoint } from "../../../core/debug/describe.ts";
import type { Point, Watched } from "../../../core/debug/points.ts";
import { wasInterrupted } from "../../../core/machine/stack.ts";
import { countOf, pointOptions, splitArguments } from "../arguments.ts";
import { type Command, yielding } from "./command.ts";

export const POINT_COMMANDS: Command[] = [
  {
    names: ["break", "b"],
    args: "[PLACE] [OPTIONS]",
    help: "stop before a function, a line, a label or an address",
    run: ({ dbg }, text) => addBreakpoint(dbg, text, false),
  },
  {
    names: ["watch", "w"],
    args: "[read|write|access] OBJECT [LENGTH] [OPTIONS]",
    help: "stop at writes to a variable or an address, or at reads, or at both",
    run({ dbg }, text): string[] {
      const [, kind = "write", rest] = /^(?:(read|write|access)\s+|-l\w*\s+)?(.*)$/s.exec(text)!;
      return addWatchpoint(dbg, kind as Watched, rest);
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
  ...yielding({
    names: ["tbreak"],
    args: "[PLACE] [OPTIONS]",
    help: "like break, but only once",
    run: ({ dbg }, text) => addBreakpoint(dbg, text, true),
  }, {
    names: ["rwatch"],
    args: "OBJECT",
    help: "watch read",
    run: ({ dbg }, text) => addWatchpoint(dbg, "read", text),
  }, {
    names: ["awatch"],
    args: "OBJECT",
    help: "watch access",
    run: ({ dbg }, text) => addWatchpoint(dbg, "access", text),
  }, {
    names: ["condition"],
    args: "POINT [CONDITION]",
    help: "change a point's condition, or remove it",
    run({ dbg }, text): string[] {
      const [, id, condition] = /^(\d+)(?:\s+(?:if\s+)?(.+))?$/s.exec(text) ?? [];
      if (!id) throw new DuckyError("write, say, `condition 1 i == 5`");
      const point = dbg.points.get(Number(id));
      dbg.points.setCondition(point, condition);
      return [describePoint(point, dbg.symbols)];
    },
  }),
];

function addBreakpoint(dbg: Debugger, text: string, temporary: boolean): string[] {
  const [place, options] = pointOptions(dbg, text);
  const { frame } = dbg;
  // In an outer frame, "here" is where it goes on.
  const here = frame.depth === 0 || wasInterrupted(frame) ? "$ip" : "$ip + 4";
  const point = dbg.points.addBreakpoint(dbg.locate(place || here), { ...options, temporary });
  return [describePoint(point, dbg.symbols)];
}

function addWatchpoint(dbg: Debugger, kind: Watched, text: string): string[] {
  const [rest, options] = pointOptions(dbg, text);
  const [object = "", size] = splitArguments(rest, 2);
  const length = size === undefined ? undefined : countOf(dbg, size, 0);
  return [describePoint(dbg.watch(kind, object, { ...options, length }), dbg.symbols)];
}

function pointsOf({ points }: Debugger, text: string): Point[] {
  const ids = new Set(text.match(/[^\s,]+/g)?.map(parseInteger));
  return text ? Array.from(ids, (id) => points.get(id)) : points.all;
}
