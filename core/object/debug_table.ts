// Reads the debug table of debug_model.ts. What comes out is safe to follow: every index is in range,
// and a type names only earlier ones, but for the members of a structure.

import { DuckyError } from "../common/error.ts";
import { DEBUG_VERSION, type DebugUnit } from "./debug_model.ts";
import { DEBUG_SECTION, type ObjectFile } from "./model.ts";

const HEADER_SIZE = 12;

export interface DebugPart {
  unit: DebugUnit;
  /** In an executable, they count from where it is loaded. */
  addresses: number[];
}

type Check = (value: unknown) => boolean;

/** A part for each source that was compiled with `-g`. */
export function readDebugTable({ sections }: ObjectFile): DebugPart[] {
  const section = sections.find(({ name }) => name === DEBUG_SECTION);
  if (!section) return [];
  const { bytes } = section;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const parts: DebugPart[] = [];
  for (let at = 0; at < bytes.length;) {
    const word = (index: number): number => view.getUint32(at + 4 * index, true);
    if (at + HEADER_SIZE > bytes.length) damaged(at, "is cut short");
    if (word(0) > DEBUG_VERSION) {
      throw new DuckyError(
        `the debug table is of version ${word(0)}, and this release reads up to ${DEBUG_VERSION}`,
      );
    }
    if (word(0) === 0) damaged(at, "has no version");
    const start = at + HEADER_SIZE + 4 * word(1);
    const end = start + word(2);
    if (end > bytes.length) damaged(at, "is cut short");
    const addresses = Array.from({ length: word(1) }, (_, index) => word(3 + index));
    const unit = parse(bytes.subarray(start, end)) ?? damaged(at, "is not whole JSON");
    const flaw = flawIn(unit as Record<string, unknown>, addresses.length);
    if (flaw) damaged(at, `has a wrong ${flaw}`);
    parts.push({ unit: unit as DebugUnit, addresses });
    at = end;
  }
  return parts;
}

function parse(bytes: Uint8Array): unknown {
  try {
    return JSON.parse(new TextDecoder().decode(bytes));
  } catch {
    return undefined;
  }
}

const isText: Check = (value) => typeof value === "string";
const isFlag: Check = (value) => typeof value === "boolean";
const isCount = range(0, 2 ** 32);
const isOffset = range(-(2 ** 31), 2 ** 31);

function range(least: number, end: number): Check {
  return (value) => Number.isInteger(value) && value as number >= least && value as number < end;
}

function oneOf(...values: unknown[]): Check {
  return (value) => values.includes(value);
}

function optional(check: Check): Check {
  return (value) => value === undefined || check(value);
}

function listOf(check: Check): Check {
  return (value) => Array.isArray(value) && value.every(check);
}

function pairOf(first: Check, second: Check): Check {
  return (value) => Array.isArray(value) && first(value[0]) && second(value[1]);
}

function shape(fields: Record<string, Check>): Check {
  const checks = Object.entries(fields);
  return (value) =>
    typeof value === "object" && value !== null &&
    checks.every(([name, check]) => check((value as Record<string, unknown>)[name]));
}

/** What is wrong, if anything is. */
function flawIn(unit: Record<string, unknown>, addressCount: number): string | undefined {
  const { types } = unit;
  if (!isText(unit.file) || !isFlag(unit.optimized) || !Array.isArray(types)) return "header";
  const [isType, isAddress] = [range(0, types.length), range(0, addressCount)];
  if (!areTypes(types, isType)) return "type";
  const inMemory = shape({ address: isAddress });
  const inFrame = shape({
    address: oneOf(undefined),
    frame: isOffset,
    indirect: optional(isFlag),
    align: optional(range(1, 2 ** 31)),
  });
  const variables = listOf(shape({
    name: isText,
    type: isType,
    external: optional(isFlag),
    lines: optional(pairOf(isCount, isCount)),
    location: optional((value) => inMemory(value) || inFrame(value)),
  }));
  if (!variables(unit.globals)) return "variable";
  const functions = listOf(shape({
    name: isText,
    type: isType,
    external: isFlag,
    file: isText,
    line: isCount,
    start: isAddress,
    end: isAddress,
    body: optional(isAddress),
    parameters: variables,
    locals: variables,
  }));
  return functions(unit.functions) ? undefined : "function";
}

function areTypes(types: unknown[], isType: Check): boolean {
  let index = 0;
  const isEarlier: Check = (value) => isType(value) && value as number < index;
  const integer = { size: oneOf(1, 2, 4, 8), signed: isFlag };
  const isDecimal: Check = (value) => typeof value === "string" && /^-?\d{1,20}$/.test(value);
  const bits = optional(pairOf(range(0, 64), range(0, 65)));
  const member = shape({ name: optional(isText), type: isType, offset: isCount, bits });
  const record = shape({ tag: optional(isText), size: isCount, members: optional(listOf(member)) });
  const kinds = new Map<unknown, Check>(Object.entries({
    void: shape({}),
    integer: shape({ name: isText, ...integer }),
    real: shape({ name: isText, size: oneOf(4, 8) }),
    enum: shape({ tag: optional(isText), ...integer, values: listOf(pairOf(isText, isDecimal)) }),
    pointer: shape({ target: isEarlier }),
    array: shape({ element: isEarlier, length: optional(isCount), lengthAt: optional(isOffset) }),
    function: shape({
      result: isEarlier,
      parameters: optional(listOf(isEarlier)),
      variadic: isFlag,
    }),
    struct: record,
    union: record,
    typedef: shape({ name: isText, target: isEarlier }),
    qualified: shape({ words: isText, target: isEarlier }),
  }));
  for (; index < types.length; index++) {
    if (!kinds.get((types[index] as { kind?: unknown } | null)?.kind)?.(types[index])) return false;
  }
  return true;
}

function damaged(offset: number, cause: string): never {
  throw new DuckyError(`the debug table is damaged: its part at byte ${offset} ${cause}`);
}
