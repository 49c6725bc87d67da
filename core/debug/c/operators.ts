// C's operators on values. Assembly's words are signed, mix with any type, shift in zeros, and point
// to words.

import { DuckyError } from "../../common/error.ts";
import {
  DOUBLE,
  FLOAT,
  INT,
  type IntegerType,
  isUntyped,
  LONG_LONG,
  plain,
  type PlainType,
  pointerTo,
  sizeOf,
  spell,
  type Type,
  UNSIGNED,
  UNSIGNED_LONG_LONG,
  WORD,
} from "./types.ts";
import { type Context, convert, load, type Scalar, type Value } from "./value.ts";

type Operand = ReturnType<typeof load>;

const COMPARISONS: Record<string, (x: Scalar, y: Scalar) => boolean> = {
  "==": (x, y) => x === y,
  "!=": (x, y) => x !== y,
  "<": (x, y) => x < y,
  "<=": (x, y) => x <= y,
  ">": (x, y) => x > y,
  ">=": (x, y) => x >= y,
};

const ON_REALS: Record<string, (x: number, y: number) => number> = {
  "+": (x, y) => x + y,
  "-": (x, y) => x - y,
  "*": (x, y) => x * y,
  "/": (x, y) => x / y,
};

const ON_INTEGERS: Record<string, (x: bigint, y: bigint) => bigint> = {
  "+": (x, y) => x + y,
  "-": (x, y) => x - y,
  "*": (x, y) => x * y,
  "/": (x, y) => x / divisor(y),
  "%": (x, y) => x % divisor(y),
  "&": (x, y) => x & y,
  "|": (x, y) => x | y,
  "^": (x, y) => x ^ y,
  "<<": (x, y) => x << distance(y),
  ">>": (x, y) => x >> distance(y),
};

export function isTrue({ scalar }: Operand): boolean {
  return Number(scalar) !== 0;
}

export function truth(holds: boolean, ...operands: Value[]): Value {
  return {
    type: operands.every(({ type }) => isUntyped(type)) ? WORD : INT,
    scalar: BigInt(holds),
  };
}

export function binary(operator: string, left: Operand, right: Operand): Value {
  const [a, b] = [plain(left.type), plain(right.type)];
  const hasPointer = a.kind === "pointer" || b.kind === "pointer";
  if (hasPointer && (operator === "+" || operator === "-")) return offset(operator, left, right);
  const isShift = operator === "<<" || operator === ">>";
  const type = isShift && b.kind !== "real" ? common(a, WORD) : common(a, b);
  const x = convert(left.scalar, type === WORD && operator === ">>" ? UNSIGNED : type);
  const y = convert(right.scalar, type);
  if (Object.hasOwn(COMPARISONS, operator)) return truth(COMPARISONS[operator](x, y), left, right);
  if (type.kind === "real" && !Object.hasOwn(ON_REALS, operator)) {
    throw new DuckyError(`${operator} takes integers`);
  }
  const result = type.kind === "real"
    ? ON_REALS[operator](x as number, y as number)
    : ON_INTEGERS[operator](x as bigint, y as bigint);
  return { type, scalar: convert(result, type), physical: left.physical || right.physical };
}

export function unary(operator: string, value: Value, context: Context): Value {
  if (operator === "*") return dereference(value, context);
  if (operator === "&") return addressOf(value);
  const operand = load(value, context);
  if (operator === "!") return truth(!isTrue(operand), operand);
  const word = (scalar: bigint): Operand => ({ type: WORD, scalar });
  return binary(operator === "~" ? "^" : "*", operand, word(operator === "+" ? 1n : -1n));
}

export function dereference(value: Value, context: Context): Value {
  const { type, scalar, physical } = load(value, context);
  const bare = plain(type);
  if (bare.kind === "real") throw new DuckyError(`${spell(type)} is not a pointer`);
  if (bare.kind === "pointer" && plain(bare.target).kind === "void") {
    throw new DuckyError("cast a pointer to void before you follow it");
  }
  requireTarget(value, scalar);
  const address = Number(convert(scalar, UNSIGNED));
  return { type: bare.kind === "pointer" ? bare.target : WORD, address, physical };
}

export function index(array: Value, subscript: Value, context: Context): Value {
  const [base, at] = [load(array, context), load(subscript, context)];
  if (![base, at].some(({ type }) => plain(type).kind === "pointer")) {
    throw new DuckyError(`${spell(base.type)} is neither an array nor a pointer`);
  }
  requireTarget(array, base.scalar);
  return dereference(binary("+", base, at), context);
}

export function cast(type: Type, { scalar, physical }: Operand): Value {
  return { type, scalar: convert(scalar, type), physical };
}

/** Address 0 is RAM, so following a null pointer that the program holds would show nonsense. */
function requireTarget({ type, address }: Value, scalar: Scalar): void {
  if (scalar === 0n && address !== undefined && plain(type).kind === "pointer") {
    throw new DuckyError("a null pointer points to nothing");
  }
}

function addressOf(value: Value): Value {
  const { type, address, missing, physical, bits } = value;
  if (value.label) return value;
  if (missing) return { type: pointerTo(type), missing };
  if (bits) throw new DuckyError("a bit-field has no address");
  if (address === undefined) throw new DuckyError("only what lies in memory has an address");
  return { type: isUntyped(type) ? WORD : pointerTo(type), scalar: BigInt(address), physical };
}

function offset(operator: string, left: Operand, right: Operand): Value {
  const [pointer, other] = plain(left.type).kind === "pointer" ? [left, right] : [right, left];
  const { target } = plain(pointer.type) as PlainType & { kind: "pointer" };
  const [size, kind] = [BigInt(sizeOf(target) || 1), plain(other.type).kind];
  if (kind === "pointer" && operator === "-") {
    const bytes = BigInt.asIntN(32, BigInt(left.scalar) - BigInt(right.scalar));
    return { type: INT, scalar: bytes / size };
  }
  if (kind !== "integer" || operator === "-" && pointer !== left) {
    throw new DuckyError(`${operator} cannot take ${spell(left.type)} and ${spell(right.type)}`);
  }
  const scalar = ON_INTEGERS[operator](BigInt(pointer.scalar), BigInt(other.scalar) * size);
  return cast(pointer.type, { ...pointer, scalar });
}

/** C's usual arithmetic conversions. A pointer counts as unsigned. */
function common(...types: PlainType[]): PlainType {
  if (types.every(isUntyped)) return WORD;
  const reals = types.filter((type) => type.kind === "real");
  if (reals.length > 0) return reals.some(({ size }) => size === 8) ? DOUBLE : FLOAT;
  const integers = types.map((type) => type.kind === "pointer" ? UNSIGNED : type as IntegerType);
  const size = Math.max(...integers.map(({ size }) => size), 4);
  const signed = integers.every((type) => type.signed || type.size < size);
  return size === 8 ? signed ? LONG_LONG : UNSIGNED_LONG_LONG : signed ? INT : UNSIGNED;
}

function divisor(value: bigint): bigint {
  if (value === 0n) throw new DuckyError("division by zero");
  return value;
}

function distance(value: bigint): bigint {
  return value < 0n || value > 64n ? 64n : value;
}
