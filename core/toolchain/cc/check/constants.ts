// Constant expressions: integers that the compiler needs, and the first values of static objects.
// Plain arithmetic was done as the tree was built, so what is left is addresses.

import { errorAt } from "../../preprocess/diagnostics.ts";
import type {
  Data,
  Expression,
  Initializer,
  Label,
  Part,
  ValuePart,
  Variable,
} from "../tree/tree.ts";
import { CONST, isBool, isScalar, sizeOf } from "../tree/types.ts";
import * as build from "./build.ts";
import { bitsOf, rounded } from "./floats.ts";

/** The most that one object's initialiser may spell out. */
const MAX_DATA_SIZE = 64 << 20;

/** A number, to which the linker may have to add an address and subtract another. */
interface Constant {
  number: Expression;
  target?: Variable | Label;
  base?: Label;
}

export function integerConstant(expression: Expression, what: string): bigint {
  const value = integerValue(expression);
  if (value !== undefined) return value;
  const advice = expression.kind === "variable" && expression.type.qualifiers & CONST
    ? "; a `const` variable is not one, so use `enum` or #define"
    : "";
  throw errorAt(expression.token, `${what} must be an integer constant${advice}`);
}

export function integerValue(expression: Expression, readsConst = false): bigint | undefined {
  const constant = expression.type.kind === "integer"
    ? evaluate(expression, readsConst)
    : undefined;
  return constant?.number.kind === "integer" && !constant.target
    ? constant.number.value
    : undefined;
}

/** The text of a string literal of `char`s, a byte to a character, up to its first zero. */
export function stringOf(expression: Expression): string | undefined {
  const { target, number } = evaluate(expression, false) ?? {};
  if (target?.kind !== "variable" || target.literal !== "string") return undefined;
  if (target.type.kind !== "array" || sizeOf(target.type.element) !== 1) return undefined;
  if (build.truthOf(number!)) return undefined;
  const { bytes } = target.data!;
  return Array.from(bytes.subarray(0, bytes.indexOf(0)), (byte) => String.fromCharCode(byte)).join(
    "",
  );
}

/** With `readsConst`, as in gcc's initialisers, a `const` variable counts as its value. */
function evaluate(expression: Expression, readsConst: boolean): Constant | undefined {
  const { type, token } = expression;
  const part = (operand: Expression): Constant | undefined => evaluate(operand, readsConst);
  switch (expression.kind) {
    case "integer":
    case "real":
      return { number: expression };
    case "label":
      return { number: build.integer(token, 0, type), target: expression.label };
    case "address": {
      const place = locate(expression.operand, readsConst);
      return place && { ...place, number: build.cast(place.number, type) };
    }
    case "cast": {
      const value = isScalar(type) ? part(expression.operand) : undefined;
      if (value?.target && isBool(type)) return truth(value, expression);
      if (value?.target && (type.kind === "real" || sizeOf(type) !== 4)) return undefined;
      return value && { ...value, number: build.cast(value.number, type) };
    }
    case "negate": {
      const value = part(expression.operand);
      return value && { number: build.negate(value.number) };
    }
    case "binary": {
      const right = part(expression.right);
      const left = right && part(expression.left);
      return left && combine(expression, left, right);
    }
    case "logical": {
      const left = truth(part(expression.left), expression);
      if (!left || build.truthOf(left.number) === (expression.operator === "||")) return left;
      return truth(part(expression.right), expression);
    }
    case "conditional": {
      const test = truth(part(expression.test), expression);
      return test && part(build.truthOf(test.number) ? expression.yes : expression.no);
    }
    case "literal": {
      const [only] = expression.initializer;
      return isScalar(type) && only && "value" in only ? part(only.value) : undefined;
    }
    default:
      return readsConst && isScalar(type) ? readConst(expression) : undefined;
  }
}

function truth(value: Constant | undefined, { token, type }: Expression): Constant | undefined {
  if (!value || (value.target?.kind === "variable" && value.target.attributes.weak)) {
    return undefined;
  }
  return {
    number: build.integer(token, Boolean(value.target) || build.truthOf(value.number)!, type),
  };
}

function combine(
  { operator }: Expression & { kind: "binary" },
  left: Constant,
  right: Constant,
): Constant | undefined {
  const number = build.binary(operator, left.number, right.number);
  if (number.kind === "binary" || right.base) return undefined;
  if (!left.target && !right.target) return { number };
  if (operator === "+" && !left.target) return { ...right, number };
  const keepsLeft = "+-".includes(operator) ||
    (operator === "exact/" && right.number.kind === "integer" && right.number.value === 1n);
  if (keepsLeft && !right.target) return { ...left, number };
  if (left.base || (operator !== "-" && !build.isComparison(operator))) return undefined;
  if (left.target === right.target) return { number };
  if (operator === "-" && left.target?.kind === "label" && right.target?.kind === "label") {
    return { number, target: left.target, base: right.target };
  }
  return undefined;
}

/** The address of an lvalue. */
function locate(place: Expression, readsConst: boolean): Constant | undefined {
  const { token } = place;
  if (place.kind === "dereference") return evaluate(place.operand, readsConst);
  if (place.kind === "member") {
    const whole = locate(place.operand, readsConst);
    const offset = build.integer(token, place.member.offset);
    return whole && { ...whole, number: build.binary("+", whole.number, offset) };
  }
  const isStatic = (place.kind === "variable" || place.kind === "literal") &&
    place.variable.storage === "static";
  return isStatic ? { number: build.integer(token, 0), target: place.variable } : undefined;
}

function readConst(place: Expression): Constant | undefined {
  const { type, token } = place;
  const { target, number } = locate(place, true) ?? {};
  if (target?.kind !== "variable" || !target.data || number?.kind !== "integer") return undefined;
  if (type.qualifiers !== CONST && target.literal !== "string") return undefined;
  if (place.kind === "member" && place.member.bits) return undefined;
  const [at, size] = [Number(number.value), sizeOf(type)];
  if (at < 0 || at + size > sizeOf(target.type)) return undefined;
  const pointer = target.data.pointers.get(at);
  if (pointer) return { ...pointer, number: build.integer(token, pointer.offset, type) };
  const view = new DataView(new ArrayBuffer(8));
  new Uint8Array(view.buffer).set(target.data.bytes.subarray(at, at + size));
  if (type.kind !== "real") {
    return { number: build.integer(token, view.getBigUint64(0, true), type) };
  }
  const value = size === 4 ? view.getFloat32(0, true) : view.getFloat64(0, true);
  return { number: build.real(token, rounded(value, size), type) };
}

export function isConstant(part: Part): boolean {
  return !("value" in part) || evaluate(part.value, false) !== undefined;
}

export function endOf(part: Part): number {
  if ("bytes" in part) return part.offset + part.bytes.length;
  if ("zeros" in part) return part.offset + part.zeros;
  const { offset, bits, type } = part;
  return offset + (bits ? Math.ceil((bits.first + bits.count) / 8) : sizeOf(type));
}

/** The bytes of a static object. */
export function dataOf(initializer: Initializer, variable: Variable): Data {
  const size = initializer.reduce((most, part) => Math.max(most, endOf(part)), 0);
  if (size > MAX_DATA_SIZE) {
    throw errorAt(
      variable.token,
      `an initialiser may reach ${MAX_DATA_SIZE >> 20} MiB into its object`,
    );
  }
  const data: Data = { bytes: new Uint8Array(size), pointers: new Map() };
  for (const part of initializer) {
    const end = endOf(part);
    for (let at = part.offset; at < end && data.pointers.size > 0; at++) data.pointers.delete(at);
    if ("bytes" in part) data.bytes.set(part.bytes, part.offset);
    else if ("zeros" in part) data.bytes.fill(0, part.offset, end);
    else put(data, part);
  }
  return data;
}

function put(data: Data, { offset, type, bits, value }: ValuePart): void {
  const source = type.kind === "record" && "variable" in value && value.variable.data;
  if (source && (value.kind === "literal" || value.type.qualifiers === CONST)) {
    data.bytes.set(source.bytes.subarray(0, sizeOf(type)), offset);
    for (const [at, pointer] of source.pointers) data.pointers.set(offset + at, pointer);
    return;
  }
  const { number, target, base } = evaluate(value, true) ?? {};
  if ((number?.kind !== "integer" && number?.kind !== "real") || (target && bits)) {
    throw errorAt(
      value.token,
      "a static object's first value must be a constant; assign it in a function instead",
    );
  }
  const raw = number.kind === "real"
    ? bitsOf(number.value, sizeOf(type), number.isNegativeNan)
    : number.value;
  if (target) return void data.pointers.set(offset, { target, base, offset: Number(raw) | 0 });
  const { first = 0, count = 8 * sizeOf(type) } = bits ?? {};
  let mask = (1n << BigInt(count)) - 1n << BigInt(first);
  let rest = raw << BigInt(first) & mask;
  for (let at = offset; mask > 0n; at++, mask >>= 8n, rest >>= 8n) {
    data.bytes[at] = data.bytes[at] & ~Number(mask & 0xFFn) | Number(rest & 0xFFn);
  }
}
