// Variables as plain data, for a tree. Each is named by an expression, which also gives its children,
// and can be assigned to and watched.

import { DuckyError } from "../common/error.ts";
import { hex, plural } from "../common/text/numbers.ts";
import { saveCore } from "../machine/cpu/saved.ts";
import type { ObjectSymbol } from "../object/model.ts";
import { Formatter, textOrProblem } from "./c/format.ts";
import { infoOf } from "./c/info.ts";
import {
  isCharacter,
  isRecord,
  isScalar,
  isUntyped,
  membersOf,
  plain,
  spell,
  WORD,
} from "./c/types.ts";
import { load, type Value } from "./c/value.ts";
import type { Debugger } from "./debugger.ts";
import type { Frame } from "./inspect.ts";
import { objectOf } from "./lvalues.ts";
import {
  controlRegistersOf,
  flagLetters,
  GENERAL_REGISTERS,
  SPECIAL_REGISTERS,
} from "./registers.ts";

export interface Variable {
  name: string;
  expression: string;
  /** Assembly's words have none. */
  type?: string;
  /** Its value, or in angle brackets why that cannot be told. */
  text: string;
  /** How many `childrenOf` gives. */
  children: number;
  isArray: boolean;
  /** The memory to show for it: where a pointer or a word points, and where anything else lies. */
  address?: number;
  isAssignable: boolean;
}

/** In a variable's `text`. The rest is for its children. */
const MAX_ITEMS = 30;
const MAX_CHILDREN = 10_000;
const MAX_LABEL_TEXT = 80;

/** Throws if the expression is wrong. */
export function variableOf(
  dbg: Debugger,
  expression: string,
  frame: Frame,
  format?: string,
): Variable {
  return describe(dbg, expression, expression, dbg.value(expression, frame), frame, format);
}

export function argumentsOf(dbg: Debugger, frame: Frame): Variable[] {
  return declared(dbg, frame, "parameters");
}

export function localsOf(dbg: Debugger, frame: Frame): Variable[] {
  return declared(dbg, frame, "locals");
}

/** Those of the frame's program; or where C says nothing of any, the labels of data. */
export function globalsOf(dbg: Debugger, frame: Frame): Variable[] {
  const { program } = dbg.scopeOf(frame);
  if (program && infoOf(program).units.length > 0) return declared(dbg, frame, "globals");
  return dbg.symbols.seenBy(frame.core).programs.filter((each) => each.isPresent(frame.core))
    .flatMap(({ table }) => table.symbols)
    .filter(({ type, size }) => type !== "function" && size > 0)
    .map((label) => labelled(dbg, frame, label));
}

export function registersOf(dbg: Debugger, frame: Frame): Variable[] {
  const { core } = frame;
  const registers = [...GENERAL_REGISTERS, ...SPECIAL_REGISTERS, ...controlRegistersOf(core)]
    .map(({ name }) => ({
      ...variableOf(dbg, `$${name}`, frame),
      name,
      ...name === "flags" && { text: `${hex(core.flags)} ${flagLetters(core.flags)}` },
    }));
  const { math } = saveCore(core);
  return math.length > 0 ? [...registers, leaf("math stack", "", math.join(" "))] : registers;
}

/** The members of a structure, the elements of an array, or what a pointer points to. */
export function childrenOf(
  dbg: Debugger,
  expression: string,
  frame: Frame,
  start: number = 0,
  count: number = MAX_CHILDREN,
): Variable[] {
  const value = dbg.value(expression, frame);
  const type = plain(value.type);
  const whole = /^[\w:]+((\.|->)\w+|\[\d+\])*$/.test(expression) ? expression : `(${expression})`;
  const end = Math.min(start + Math.min(count, MAX_CHILDREN), countChildren(value, frame));
  const target = type.kind === "pointer" ? plain(type.target) : type;
  const members = isRecord(target) ? membersOf(target) : undefined;
  return Array.from({ length: Math.max(end - start, 0) }, (_, at): [string, string] => {
    if (type.kind === "array") return [`[${start + at}]`, `${whole}[${start + at}]`];
    if (!members) return [`*${whole}`, `*${whole}`];
    const { name } = members[start + at];
    return [name, `${whole}${type.kind === "pointer" ? "->" : "."}${name}`];
  }).map(([name, part]) => {
    try {
      return { ...variableOf(dbg, part, frame), name };
    } catch (error) {
      if (!(error instanceof DuckyError)) throw error;
      return leaf(name, part, `<${error.message}>`);
    }
  });
}

function declared(
  dbg: Debugger,
  frame: Frame,
  kind: "parameters" | "locals" | "globals",
): Variable[] {
  const scope = dbg.scopeOf(frame);
  return scope[kind].map((each) => {
    const expression = kind === "globals" ? `::${each.name}` : each.name;
    return describe(dbg, each.name, expression, scope.valueOf(each)(frame), frame);
  });
}

function describe(
  dbg: Debugger,
  name: string,
  expression: string,
  value: Value,
  frame: Frame,
  format?: string,
): Variable {
  const { type, address, register } = value;
  const formatter = new Formatter(frame, dbg.symbols.seenBy(frame.core), format, MAX_ITEMS);
  return {
    name,
    expression,
    type: isUntyped(type) ? undefined : spell(type),
    text: textOrProblem(() => formatter.show(value)),
    children: countChildren(value, frame),
    isArray: plain(type).kind === "array",
    address: isUntyped(type) || plain(type).kind === "pointer" ? pointerIn(value, frame) : address,
    isAssignable: isScalar(type) && (address !== undefined || register?.set !== undefined),
  };
}

function labelled(dbg: Debugger, frame: Frame, label: ObjectSymbol): Variable {
  const { name, address, size, type } = label;
  const show = (): string => {
    if (type === "string" || type === "ascii") {
      const bytes = dbg.read(address, Math.min(size, MAX_LABEL_TEXT), frame.core);
      return JSON.stringify(new TextDecoder().decode(bytes).replace(/\0.*/s, ""));
    }
    if (![1, 2, 4].includes(size)) return plural(size, "byte");
    return dbg.show(objectOf({ type: WORD, scalar: BigInt(address), label }, frame), frame);
  };
  return { ...leaf(name, name, textOrProblem(show)), address, isAssignable: true };
}

function leaf(name: string, expression: string, text: string): Variable {
  return { name, expression, text, children: 0, isArray: false, isAssignable: false };
}

function countChildren(value: Value, frame: Frame): number {
  const type = plain(value.type);
  if (value.missing) return 0;
  if (type.kind === "array") return type.length ?? 0;
  if (type.kind !== "pointer") return isRecord(type) ? membersOf(type).length : 0;
  const target = plain(type.target);
  const isOpaque = target.kind === "void" || target.kind === "function" || isCharacter(target);
  if (isOpaque || !pointerIn(value, frame)) return 0;
  return isRecord(target) ? membersOf(target).length : 1;
}

function pointerIn(value: Value, frame: Frame): number | undefined {
  try {
    return Number(load(value, frame).scalar) >>> 0;
  } catch (error) {
    if (!(error instanceof DuckyError)) throw error;
  }
}
