// The requests that set points. Each replaces a whole group: one file's, or all of its kind.

import type { DebugProtocol as Dap } from "@vscode/debugprotocol";
import { DuckyError } from "../../../core/common/error.ts";
import { hex, parseInteger, plural } from "../../../core/common/text/numbers.ts";
import { isUntyped } from "../../../core/debug/c/types.ts";
import { lengthOf, viewOf } from "../../../core/debug/c/value.ts";
import type { Debugger } from "../../../core/debug/debugger.ts";
import { objectOf } from "../../../core/debug/lvalues.ts";
import { requireRam } from "../../../core/debug/memory.ts";
import type { Point, PointOptions, WatchOptions } from "../../../core/debug/points.ts";
import { locate } from "../../../core/machine/explain.ts";
import { addressOf, type Naming } from "./naming.ts";
import type { Variables } from "./variables.ts";

type Answer = { breakpoints: Dap.Breakpoint[] };
type Wanted = { condition?: string; hitCondition?: string };

const KINDS = { read: "read", write: "write", readWrite: "access" } as const;

export class Breakpoints {
  /** For a file the key is `source PATH`, and otherwise the reason that a stop there has. */
  readonly #groups = new Map<string, Point[]>();
  readonly #requests = new WeakMap<Point, string>();
  /** By `dataId`. */
  readonly #watchable = new Map<string, WatchOptions>();

  constructor(
    private readonly dbg: Debugger,
    private readonly naming: Naming,
    private readonly variables: Variables,
  ) {}

  /** For the `stopped` event. */
  reasonFor(point: Point): string {
    if (point.kind !== "break") return "data breakpoint";
    const kinds = ["instruction breakpoint", "function breakpoint"];
    return kinds.find((kind) => this.#groups.get(kind)?.includes(point)) ?? "breakpoint";
  }

  setBreakpoints({ source, breakpoints, lines = [] }: Dap.SetBreakpointsArguments): Answer {
    const wanted: Dap.SourceBreakpoint[] = breakpoints ?? lines.map((line) => ({ line }));
    return this.#replace(
      `source ${source.sourceReference || source.path}`,
      wanted,
      ({ line }, options) =>
        this.dbg.points.addBreakpoint(this.naming.placesOf(source, line), options),
    );
  }

  setFunctionBreakpoints({ breakpoints }: Dap.SetFunctionBreakpointsArguments): Answer {
    return this.#replace(
      "function breakpoint",
      breakpoints,
      ({ name }, options) => this.dbg.points.addBreakpoint(this.dbg.locate(name), options),
    );
  }

  setInstructionBreakpoints({ breakpoints }: Dap.SetInstructionBreakpointsArguments): Answer {
    return this.#replace(
      "instruction breakpoint",
      breakpoints,
      (wanted, options) =>
        this.dbg.points.addBreakpoint(
          [addressOf(wanted.instructionReference, wanted.offset)],
          options,
        ),
    );
  }

  /** A `dataId` is `ADDRESS/LENGTH`. */
  dataBreakpointInfo(
    wanted: Dap.DataBreakpointInfoArguments,
  ): Dap.DataBreakpointInfoResponse["body"] {
    const { dbg, naming } = this;
    const { name, variablesReference, frameId, asAddress, bytes } = wanted;
    try {
      const { expression, frame } = variablesReference
        ? this.variables.find(variablesReference, name)
        // In an address, a leading zero does not mean octal.
        : {
          expression: asAddress ? name.replace(/^0+(?=\d)/, "") : name,
          frame: naming.frameWith(frameId),
        };
      const named = dbg.value(expression, frame);
      if (named.register) throw new DuckyError("only memory can be watched, and not a register");
      const value = objectOf(named, frame);
      const [{ address }, length] = [value, bytes ?? lengthOf(value)];
      requireRam(viewOf(value, frame.core), address, length);
      const [dataId, text] = [`${hex(address)}/${length}`, expression.replace(/^::/, "")];
      this.#watchable.set(dataId, { frame, object: { value, text } });
      const plainly = `${plural(length, "byte")} at ${locate(address, dbg.symbols)}`;
      const description = isUntyped(value.type) ? plainly : text;
      return { dataId, description, accessTypes: ["read", "write", "readWrite"] };
    } catch (error) {
      if (!(error instanceof DuckyError)) throw error;
      return { dataId: null, description: error.message };
    }
  }

  setDataBreakpoints({ breakpoints }: Dap.SetDataBreakpointsArguments): Answer {
    return this.#replace("data breakpoint", breakpoints, ({ dataId, accessType }, options) => {
      const [address, length] = dataId.split("/").map(parseInteger);
      const all = { ...options, ...this.#watchable.get(dataId) ?? { frame: this.dbg.frame } };
      return this.dbg.points.addWatchpoint(KINDS[accessType!] ?? "write", address, length, all);
    });
  }

  /** An editor sends the whole group at each change. What it had already stays, with its passes. */
  #replace<T extends Wanted>(
    group: string,
    wanted: T[],
    add: (wanted: T, options: PointOptions) => Point,
  ): Answer {
    const { points, symbols } = this.dbg;
    // The debug console may have deleted some already.
    const old = (this.#groups.get(group) ?? []).filter((point) => points.all.includes(point));
    const kept: Point[] = [];
    const breakpoints = wanted.map((each): Dap.Breakpoint => {
      try {
        const request = JSON.stringify(each);
        const countdown = each.hitCondition ? parseInteger(each.hitCondition) : undefined;
        let point = old.find((it) => this.#requests.get(it) === request && !kept.includes(it));
        if (!point) {
          const made = point = add(each, { condition: each.condition || undefined, countdown });
          made.hits = old.find((other) => isAlike(made, other))?.hits ?? 0;
          this.#requests.set(made, request);
        }
        kept.push(point);
        const [{ address, program = symbols.programAt(address) }] = point.sites;
        const place = {
          ...this.naming.placeOf(address, program),
          instructionReference: hex(address),
        };
        return { id: point.id, verified: true, ...point.kind === "break" && place };
      } catch (error) {
        if (!(error instanceof DuckyError)) throw error;
        return { verified: false, reason: "failed", message: error.message };
      }
    });
    for (const point of old) if (!kept.includes(point)) points.delete(point.id);
    this.#groups.set(group, kept);
    return { breakpoints };
  }
}

function isAlike(a: Point, b: Point): boolean {
  return a.kind === b.kind && a.sites[0].address === b.sites[0].address && a.length === b.length &&
    a.condition === b.condition && a.countdown === b.countdown;
}
