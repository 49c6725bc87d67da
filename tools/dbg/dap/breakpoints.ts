// The requests that set points. Each replaces a whole group: one file's, or all of its kind.

import type { DebugProtocol as Dap } from "@vscode/debugprotocol";
import { DuckyError } from "../../../core/common/error.ts";
import { hex, parseInteger, plural } from "../../../core/common/text/numbers.ts";
import type { Debugger } from "../../../core/debug/debugger.ts";
import { requireRam } from "../../../core/debug/expression.ts";
import type { Point, PointOptions } from "../../../core/debug/points.ts";
import { findRegister } from "../../../core/debug/registers.ts";
import { locate } from "../../../core/machine/explain.ts";
import { addressOf, type Naming } from "./naming.ts";

type Answer = { breakpoints: Dap.Breakpoint[] };
type Wanted = { condition?: string; hitCondition?: string };

const KINDS = { read: "read", write: "write", readWrite: "access" } as const;

export class Breakpoints {
  /** For a file the key is `source PATH`, and otherwise the reason that a stop there has. */
  readonly #groups = new Map<string, Point[]>();

  constructor(private readonly dbg: Debugger, private readonly naming: Naming) {}

  /** For the `stopped` event. */
  reasonFor(point: Point): string {
    if (point.kind !== "break") return "data breakpoint";
    const kinds = ["instruction breakpoint", "function breakpoint"];
    return kinds.find((kind) => this.#groups.get(kind)?.includes(point)) ?? "breakpoint";
  }

  setBreakpoints({ source, breakpoints, lines = [] }: Dap.SetBreakpointsArguments): Answer {
    const wanted: Dap.SourceBreakpoint[] = breakpoints ?? lines.map((line) => ({ line }));
    return this.#replace(
      `source ${source.path}`,
      wanted,
      ({ line }, options) =>
        this.dbg.points.addBreakpoint(this.naming.addressesOf(source, line), options),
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
    const { dbg } = this;
    try {
      const range = this.#rangeOf(wanted);
      const length = wanted.bytes ?? range.length;
      requireRam(dbg.machine.memory, range.address, length);
      return {
        dataId: `${hex(range.address)}/${length}`,
        description: `${plural(length, "byte")} at ${locate(range.address, dbg.symbols)}`,
        accessTypes: ["read", "write", "readWrite"],
      };
    } catch (error) {
      if (!(error instanceof DuckyError)) throw error;
      return { dataId: null, description: error.message };
    }
  }

  setDataBreakpoints({ breakpoints }: Dap.SetDataBreakpointsArguments): Answer {
    return this.#replace("data breakpoint", breakpoints, ({ dataId, accessType }, options) => {
      const [address, length] = dataId.split("/").map(parseInteger);
      return this.dbg.points.addWatchpoint(KINDS[accessType!] ?? "write", address, length, options);
    });
  }

  /** With a `variablesReference`, the name is a variable's, and otherwise an address or an expression. */
  #rangeOf(
    { name, variablesReference, frameId, asAddress }: Dap.DataBreakpointInfoArguments,
  ): { address: number; length: number } {
    const { dbg, naming } = this;
    const scope = variablesReference ? naming.scopeOf(variablesReference) : undefined;
    if (scope ? !scope.isData : findRegister(name) && dbg.symbols.addressOf(name) === undefined) {
      throw new DuckyError("only memory can be watched, and not a register");
    }
    // There, a leading zero does not mean octal.
    const expression = asAddress ? name.replace(/^0+(?=\d)/, "") : name;
    if (!scope) return dbg.rangeOf(expression, naming.coreOfFrame(frameId));
    const symbol = dbg.symbols.data.find((each) => each.name === name);
    if (!symbol) throw new DuckyError(`there is no variable ${name}`);
    return { address: symbol.address, length: symbol.size };
  }

  #replace<T extends Wanted>(
    group: string,
    wanted: T[],
    add: (wanted: T, options: PointOptions) => Point,
  ): Answer {
    const { points } = this.dbg;
    // The debug console may have deleted some already.
    const old = this.#groups.get(group) ?? [];
    for (const point of points.all) if (old.includes(point)) points.delete(point.id);
    const added: Point[] = [];
    this.#groups.set(group, added);
    const breakpoints = wanted.map((each): Dap.Breakpoint => {
      try {
        const countdown = each.hitCondition ? parseInteger(each.hitCondition) : undefined;
        const point = add(each, { condition: each.condition || undefined, countdown });
        // An editor sends the whole group at each change, which must not restart the countdowns.
        point.hits = old.find((other) => isAlike(point, other))?.hits ?? 0;
        added.push(point);
        const [address] = point.addresses;
        const place = { ...this.naming.placeOf(address), instructionReference: hex(address) };
        return { id: point.id, verified: true, ...point.kind === "break" && place };
      } catch (error) {
        if (!(error instanceof DuckyError)) throw error;
        return { verified: false, reason: "failed", message: error.message };
      }
    });
    return { breakpoints };
  }
}

function isAlike(a: Point, b: Point): boolean {
  return a.kind === b.kind && a.addresses[0] === b.addresses[0] && a.length === b.length &&
    a.condition === b.condition && a.countdown === b.countdown;
}
