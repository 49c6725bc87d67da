// The builtins that count bits, look for overflow, and take floats apart.

import { errorAt, quote } from "../../preprocess/diagnostics.ts";
import type { Token } from "../../preprocess/token.ts";
import { quoteType } from "../tree/spell.ts";
import type { Expression, Operator } from "../tree/tree.ts";
import {
  BOOL,
  DOUBLE,
  FLOAT,
  INT,
  type IntegerType,
  isArithmetic,
  LDOUBLE,
  LLONG,
  LONG,
  pointerTo,
  sizeOf,
  type Type,
  UINT,
  ULLONG,
  ULONG,
  USHORT,
} from "../tree/types.ts";
import * as build from "./build.ts";
import { type Builtin, callRuntime } from "./builtin.ts";
import { balance, promote, rvalue } from "./conversions.ts";

const { binary, conditional, once } = build;

export const ARITHMETIC_BUILTINS: Record<string, Builtin> = {};

/** Defines one whose arguments are all numbers. */
function define(name: string, count: number, make: (...args: Expression[]) => Expression): void {
  ARITHMETIC_BUILTINS[`__builtin_${name}`] = {
    count,
    make: (token, args) => make(...args.map((arg) => numeric(token, arg))),
  };
}

function numeric(token: Token, arg: Expression): Expression {
  if (isArithmetic(arg.type)) return arg;
  throw errorAt(arg.token, `${quote(token)} takes a number, not ${quoteType(arg.type)}`);
}

/** `left operator number`, with the number in the left's type. */
function by(left: Expression, operator: Operator, number: bigint | number): Expression {
  const type = operator === "<<" || operator === ">>" ? INT : left.type;
  return binary(operator, left, build.integer(left.token, number, type));
}

const COUNTS: Record<string, (digits: string) => number> = {
  clz: (digits) => `${digits}1`.indexOf("1"),
  ctz: (digits) => digits.length - 1 - digits.lastIndexOf("1"),
  popcount: (digits) => digits.replaceAll("0", "").length,
};

function count(name: string, value: Expression): Expression {
  const size = sizeOf(value.type);
  if (value.kind !== "integer") {
    return callRuntime(value.token, `__${name}${size === 8 ? "di" : "si"}2`, INT, [value]);
  }
  return build.integer(value.token, COUNTS[name](value.value.toString(2).padStart(8 * size, "0")));
}

for (const [suffix, type] of [["", UINT], ["l", ULONG], ["ll", ULLONG]] as const) {
  const on = (name: string, make: (value: Expression) => Expression): void =>
    define(name + suffix, 1, (arg) => once(build.cast(arg, type), make));
  for (const name of Object.keys(COUNTS)) on(name, (value) => count(name, value));
  on("parity", (value) => by(count("popcount", value), "&", 1));
  on(
    "ffs",
    (value) => conditional(value, by(count("ctz", value), "+", 1), build.integer(value.token, 0)),
  );
  on("clrsb", (value) => {
    const sign = build.negate(by(value, ">>", 8 * type.size - 1));
    return count("clz", by(by(binary("^", value, sign), "<<", 1), "|", 1));
  });
}

for (const type of [USHORT, UINT, ULLONG]) {
  define(`bswap${8 * type.size}`, 1, (arg) =>
    once(promote(build.cast(arg, type)), (value) => {
      const bytes = Array.from({ length: type.size }, (_, index) =>
        by(by(by(value, ">>", 8 * index), "&", 0xFF), "<<", 8 * (type.size - 1 - index)));
      return build.cast(
        bytes.reduce((all, byte) =>
          binary("|", all, byte)
        ),
        type,
      );
    }));
}

for (const operation of ["add", "sub", "mul"] as const) {
  const overflow = (fixed?: IntegerType): Builtin => ({
    count: 3,
    make(token, [left, right, result]): Expression {
      const pointer = rvalue(result);
      const { type } = pointer;
      const operands = [left, right].map((arg) =>
        promote(fixed ? build.cast(numeric(token, arg), fixed) : arg)
      );
      const types = [...operands.map((each) => each.type), type.kind === "pointer" && type.target];
      if (types.some((each) => !each || each.kind !== "integer")) {
        throw errorAt(token, `${quote(token)} takes two integers and a pointer to a third`);
      }
      return build.intrinsic(token, `${operation}_overflow`, BOOL, ...operands, pointer);
    },
  });
  const any = ARITHMETIC_BUILTINS[`__builtin_${operation}_overflow`] = overflow();
  ARITHMETIC_BUILTINS[`__builtin_${operation}_overflow_p`] = {
    count: 3,
    make: (token, [left, right, like], warnings) =>
      build.sequence(
        [like],
        any.make(token, [left, right, build.integer(token, 0, pointerTo(like.type))], warnings),
      ),
  };
  for (
    const [suffix, types] of Object.entries({
      "": [INT, UINT],
      l: [LONG, ULONG],
      ll: [LLONG, ULLONG],
    })
  ) {
    for (const type of types) {
      ARITHMETIC_BUILTINS[`__builtin_${type.signed ? "s" : "u"}${operation}${suffix}_overflow`] =
        overflow(type);
    }
  }
}

/** The same bits in another type of the same size. */
function reinterpret(value: Expression, type: Type): Expression {
  return build.intrinsic(value.token, "bits", type, value);
}

function bitsOf(value: Expression): Expression {
  return reinterpret(value, sizeOf(value.type) === 8 ? ULLONG : UINT);
}

function signOf(bits: Expression): bigint {
  return 1n << BigInt(8 * sizeOf(bits.type) - 1);
}

function magnitudeOf(value: Expression): Expression {
  const bits = bitsOf(value);
  return by(bits, "&", signOf(bits) - 1n);
}

function signBit(value: Expression): Expression {
  return build.cast(by(bitsOf(value), ">>", 8 * sizeOf(value.type) - 1), INT);
}

/** Tests a float's magnitude, as an integer, against those of infinity and the least normal. */
function classify(
  arg: Expression,
  test: (magnitude: Expression, infinity: bigint, normal: bigint, value: Expression) => Expression,
): Expression {
  return once(arg.type.kind === "real" ? arg : build.cast(arg, DOUBLE), (value) => {
    const [infinity, normal] = sizeOf(value.type) === 8
      ? [0x7FFn << 52n, 1n << 52n]
      : [0xFFn << 23n, 1n << 23n];
    return once(magnitudeOf(value), (magnitude) => test(magnitude, infinity, normal, value));
  });
}

const isNan = (arg: Expression): Expression =>
  classify(arg, (it, infinity) => by(it, ">", infinity));

for (const [suffix, type] of [["", DOUBLE], ["f", FLOAT], ["l", LDOUBLE]] as const) {
  for (const [name, value] of Object.entries({ inf: Infinity, huge_val: Infinity, nan: NaN })) {
    ARITHMETIC_BUILTINS[`__builtin_${name}${suffix}`] = {
      count: 0,
      make: (token) => build.real(token, value, type),
    };
  }
  define(`fabs${suffix}`, 1, (arg) => reinterpret(magnitudeOf(build.cast(arg, type)), type));
  define(`copysign${suffix}`, 2, (value, sign) => {
    const bits = bitsOf(build.cast(sign, type));
    return reinterpret(
      binary("|", magnitudeOf(build.cast(value, type)), by(bits, "&", signOf(bits))),
      type,
    );
  });
  define(`signbit${suffix}`, 1, (arg) => classify(arg, (_, __, ___, value) => signBit(value)));
  define(`isnan${suffix}`, 1, isNan);
  define(`isinf${suffix}`, 1, (arg) => classify(arg, (it, infinity) => by(it, "==", infinity)));
}

define("isfinite", 1, (arg) => classify(arg, (it, infinity) => by(it, "<", infinity)));
define(
  "isnormal",
  1,
  (arg) => classify(arg, (it, infinity, normal) => by(by(it, "-", normal), "<", infinity - normal)),
);
define(
  "isinf_sign",
  1,
  (arg) =>
    classify(
      arg,
      (it, infinity, _, value) =>
        binary("*", by(it, "==", infinity), by(build.negate(signBit(value)), "|", 1)),
    ),
);
define("fpclassify", 6, (...args) => {
  const [nan, infinite, ordinary, subnormal, zero] = args.map((arg) => build.cast(arg, INT));
  return classify(args[5], (it, infinity, normal) =>
    conditional(
      by(it, ">=", infinity),
      conditional(by(it, ">", infinity), nan, infinite),
      conditional(by(it, ">=", normal), ordinary, conditional(it, subnormal, zero)),
    ));
});

// Comparisons raise no exceptions here, so the quiet ones are the plain ones.
for (
  const [name, operator] of Object.entries(
    { greater: ">", greaterequal: ">=", less: "<", lessequal: "<=" } as const,
  )
) {
  define(`is${name}`, 2, (a, b) => binary(operator, ...balance(a, b)));
}
define("isunordered", 2, (a, b) => binary("|", isNan(a), isNan(b)));
define("islessgreater", 2, (left, right) => {
  const [first, second] = balance(left, right);
  return once(
    first,
    (a) => once(second, (b) => build.logical("||", binary("<", a, b), binary(">", a, b))),
  );
});
