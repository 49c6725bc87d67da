import { assertEquals } from "@std/assert";
import { buildC } from "../../../core/toolchain/build_c.ts";
import { configFromObject, createMachine } from "../../../mod.ts";
import { Debugger, type DebuggerOptions } from "../../../core/debug/debugger.ts";
import { machineOf, programOf } from "../../support/machine.ts";

/** A debugger on a few lines of source, and what gives the label that its core is at. */
export function debug(
  source: string,
  options: Parameters<typeof machineOf>[1] & DebuggerOptions = {},
) {
  const { machine, output, warnings } = machineOf(source, options);
  const programs = [{ program: programOf(source), base: 0x20000 }];
  const dbg = new Debugger(machine, { programs, stopWhenWaiting: true, ...options });
  const breakAt = (place: string, options?) => dbg.points.addBreakpoint(dbg.locate(place), options);
  return { dbg, machine, output, warnings, breakAt, at: () => dbg.symbols.describe(dbg.core.ip) };
}

const built = new Map();

export function compiled(source: string, options: object = {}) {
  const key = JSON.stringify([source, options]);
  if (!built.has(key)) {
    built.set(key, buildC([{ name: "a.c", source }], { debug: true, ...options }).program);
  }
  return built.get(key);
}

/** A debugger on a program, with short ways to look and to move. */
export function debugProgram(program, settings: object = {}, engine?) {
  const config = configFromObject({ memory: { size: "1M" }, ...settings });
  const machine = createMachine({ program, config, engine, deterministic: true });
  const dbg = new Debugger(machine, { programs: [{ program, base: 0x20000 }] });
  const line = () => dbg.frame.source?.line;
  return {
    dbg,
    line,
    print: (text: string, format?: string) => dbg.show(dbg.value(text), dbg.frame, format),
    async runTo(place: string, condition?: string) {
      dbg.points.addBreakpoint(dbg.locate(place), { condition, temporary: true });
      assertEquals((await dbg.continue()).reason, "breakpoint");
    },
    /** The line after each of the motions. */
    async lines(motions: string) {
      const lines = [];
      for (const motion of motions.split(" ")) lines.push(await dbg[motion]().then(line));
      return lines;
    },
  };
}
