// The parts of a view that the inspector's panels ask for. Looking has no effect on the machine.

import { DuckyError } from "../../../core/common/error.ts";
import type { Debugger } from "../../../core/debug/debugger.ts";
import { describeCall } from "../../../core/debug/describe.ts";
import { codeAt } from "../../../core/debug/inspect.ts";
import { describeWalk, mappingsOf } from "../../../core/debug/page_tables.ts";
import {
  controlRegistersOf,
  GENERAL_REGISTERS,
  SPECIAL_REGISTERS,
} from "../../../core/debug/registers.ts";
import {
  argumentsOf,
  childrenOf,
  globalsOf,
  localsOf,
  type Variable,
  variableOf,
} from "../../../core/debug/variables.ts";
import { instructionAt, locate } from "../../../core/machine/explain.ts";
import type {
  Code,
  CoreView,
  Dump,
  Pages,
  Query,
  StackFrame,
  VariableRow,
  Variables,
} from "../view.ts";

const MAX_FRAMES = 200;
const MAX_MAPPINGS = 500;
const INSTRUCTION_SIZE = 4;

export function coreOf({ core, machine, symbols }: Debugger): CoreView {
  const registers = [...GENERAL_REGISTERS, ...SPECIAL_REGISTERS, ...controlRegistersOf(core)];
  return {
    index: machine.processor.cores.indexOf(core),
    registers: registers.map(({ name, get }) => [name, get(core) >>> 0]),
    flags: core.flags,
    location: locate(core.ip, symbols),
    instruction: core.activity === "halted" ? "(halted)" : instructionAt(core, symbols),
  };
}

export function stackOf(debug: Debugger): StackFrame[] {
  return debug.frames(debug.core, MAX_FRAMES).map((frame) => {
    const { source, isLibrary, leftBy } = frame;
    return { call: describeCall(debug, frame), source, isLibrary, leftBy };
  });
}

export function variablesOf(
  debug: Debugger,
  { expressions, open, showsGlobals }: NonNullable<Query["variables"]>,
): Variables {
  const { frame } = debug;
  const rowsOf = (variable: Variable, depth: number): VariableRow[] => {
    const count = Math.min(open.get(variable.expression) ?? 0, variable.children);
    const row: VariableRow = { ...variable, depth, shown: count };
    const children = count === 0 ? [] : orElse(
      () => childrenOf(debug, variable.expression, frame, 0, count),
      (message) => [failure("", message)],
    );
    return [row, ...children.flatMap((child) => rowsOf(child, depth + 1))];
  };
  const rows = (variables: Variable[]): VariableRow[] =>
    variables.flatMap((variable) => rowsOf(variable, 0));
  const evaluate = (text: string): Variable =>
    orElse(() => ({ ...variableOf(debug, text, frame), name: text }), (why) => failure(text, why));
  return {
    expressions: rows(expressions.map(evaluate)),
    locals: rows([...argumentsOf(debug, frame), ...localsOf(debug, frame)]),
    globals: showsGlobals ? rows(globalsOf(debug, frame)) : [],
  };
}

/** From the value of `at`, or else around the selected frame's place. */
export function codeOf(debug: Debugger, { at, count }: NonNullable<Query["code"]>): Code {
  const { core, symbols, frame } = debug;
  return orElse<Code>(() => {
    const before = INSTRUCTION_SIZE * Math.floor(count / 3);
    const start = at ? debug.evaluate(at) : Math.max(frame.address - before, 0);
    return { instructions: codeAt(core, symbols, start, count), current: frame.address };
  }, (error) => ({ instructions: [], error }));
}

export function dumpOf(debug: Debugger, { at, length }: NonNullable<Query["memory"]>): Dump {
  return orElse<Dump>(() => {
    const { address, physical: isPhysical } = debug.addressOf(at);
    const { memory } = debug.machine;
    const byteAt = (at: number): number | undefined =>
      !isPhysical ? debug.read(at, 1)[0] : memory.isRam(at) ? memory.bytes[at] : undefined;
    const count = Math.min(length, 2 ** 32 - address);
    return {
      address,
      isPhysical,
      bytes: Array.from({ length: count }, (_, n) => byteAt(address + n)),
    };
  }, (error) => ({ address: 0, bytes: [], error }));
}

export function pagesOf(debug: Debugger, { at }: NonNullable<Query["pages"]>): Pages {
  const mappings = mappingsOf(debug.core);
  return {
    mappings: mappings.slice(0, MAX_MAPPINGS),
    count: mappings.length,
    walk: at ? orElse(() => describeWalk(debug.core, debug.evaluate(at)), (why) => [why]) : [],
  };
}

export function orElse<T>(find: () => T, instead: (why: string) => T): T {
  try {
    return find();
  } catch (error) {
    if (!(error instanceof DuckyError)) throw error;
    return instead(error.message);
  }
}

function failure(name: string, text: string): Variable & { hasFailed: true } {
  const variable = { name, expression: name, text, children: 0 };
  return { ...variable, isArray: false, isAssignable: false, hasFailed: true };
}
