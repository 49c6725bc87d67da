// gcc's builtins: those that take types or are about the compiler itself. The ones that compute are
// in check/arithmetic_builtins.ts and check/atomic_builtins.ts.

import { plural } from "../../../common/text/numbers.ts";
import { errorAt, quote } from "../../preprocess/diagnostics.ts";
import type { Token } from "../../preprocess/token.ts";
import { ARITHMETIC_BUILTINS } from "../check/arithmetic_builtins.ts";
import { ATOMIC_BUILTINS } from "../check/atomic_builtins.ts";
import * as build from "../check/build.ts";
import type { Builtin } from "../check/builtin.ts";
import { integerConstant, stringOf } from "../check/constants.ts";
import { assignable, explicitCast, requireComplete, rvalue } from "../check/conversions.ts";
import * as check from "../check/operators.ts";
import { isCompatibleUnqualified, promotedArgument } from "../tree/compatible.ts";
import type { Expression } from "../tree/tree.ts";
import { LONG, pointerTo, sizeOf, UINT, VA_LIST, VOID, VOID_POINTER } from "../tree/types.ts";
import type { Parser } from "./parser.ts";

/** These read their own arguments, from inside the parentheses. */
const FORMS: Record<string, (p: Parser, token: Token) => Expression> = {
  __builtin_va_arg(p, token): Expression {
    const list = vaList(token, p.rules.assignment(p));
    p.expect(",");
    const type = p.rules.typeName(p);
    requireComplete(type, token);
    // Arguments lie side by side, in words. A structure is passed by its address.
    const passed = type.kind === "record" ? pointerTo(type) : promotedArgument(type);
    const next = (old: Expression): Expression =>
      build.binary("+", old, build.integer(token, sizeOf(passed)));
    const value = build.dereference(build.update(list, next, true), passed);
    return build.cast(type.kind === "record" ? build.dereference(value, type) : value, type);
  },

  __builtin_offsetof(p, token): Expression {
    const type = p.rules.typeName(p);
    let place = build.dereference(build.integer(token, 0, pointerTo(type)), type);
    for (let mark = p.expect(",");; mark = p.take()) {
      if (mark.text === "[") {
        place = check.subscript(mark, place, p.rules.assignment(p), p.warnings);
        p.expect("]");
      } else place = check.member(place, mark, p.identifier("a member's name"));
      if (!p.at(".") && !p.at("[")) break;
    }
    return offsetOf(check.unary({ ...token, text: "&" }, place));
  },

  __builtin_types_compatible_p(p, token): Expression {
    const first = p.rules.typeName(p);
    p.expect(",");
    return build.integer(token, isCompatibleUnqualified(first, p.rules.typeName(p)));
  },
};

/** An address that starts from 0, as a number. */
function offsetOf(place: Expression): Expression {
  const plus = (whole: Expression, offset: Expression): Expression =>
    build.binary("+", offsetOf(whole), build.cast(offset, UINT));
  if (place.kind === "member") {
    return plus(place.operand, build.integer(place.token, place.member.offset));
  }
  if (place.kind === "binary") return plus(place.left, place.right);
  return "operand" in place ? offsetOf(place.operand) : build.cast(place, UINT);
}

function vaList(token: Token, list: Expression): Expression {
  if (list.type.kind !== "pointer") {
    throw errorAt(list.token, `${quote(token)} takes a \`va_list\``);
  }
  check.requireModifiable(token, list);
  return list;
}

const expect: Builtin = {
  count: 2,
  make(token, [value, expected], warnings): Expression {
    const tested = assignable(value, LONG, "what is expected", warnings);
    const truth = build.truthOf(expected);
    if (truth === undefined) return build.sequence([expected], tested);
    return tested.kind === "integer"
      ? tested
      : build.intrinsic(token, truth ? "likely" : "unlikely", LONG, tested);
  },
};

/** `fp[0]` is the caller's fp, and `fp[4]` the return address. */
function frameWord(offset: number | undefined): Builtin {
  return {
    count: 1,
    make(token, [level]): Expression {
      const depth = integerConstant(level, "the number of frames");
      if (depth < 0n || depth > 100n) {
        throw errorAt(level.token, "this counts from 0 to 100 frames");
      }
      let frame = build.intrinsic(token, "frame", VOID_POINTER);
      const load = (at: number): Expression =>
        build.dereference(build.binary("+", frame, build.integer(token, at)), VOID_POINTER);
      for (let left = depth; left > 0n; left--) frame = load(0);
      return build.cast(offset === undefined ? frame : load(offset), VOID_POINTER);
    },
  };
}

/** gcc's numbers. */
const TYPE_CLASSES: Record<string, number> = {
  void: 0,
  integer: 1,
  pointer: 5,
  real: 8,
  record: 12,
};

const BUILTINS = new Map<string, Builtin>(Object.entries(
  {
    ...ARITHMETIC_BUILTINS,
    ...ATOMIC_BUILTINS,
    __builtin_expect: expect,
    __builtin_expect_with_probability: expect,
    __builtin_va_start: {
      count: 1,
      make: (token, [list]) =>
        build.assign(vaList(token, list), build.intrinsic(token, "va_start", VA_LIST)),
    },
    __builtin_va_copy: {
      count: 2,
      make: (token, [to, from]) => build.assign(vaList(token, to), rvalue(from)),
    },
    __builtin_va_end: { count: 1, make: (_, [list]) => build.cast(list, VOID) },
    __builtin_alloca: {
      count: 1,
      make: (token, [size], warnings) =>
        build.intrinsic(
          token,
          "alloca",
          VOID_POINTER,
          assignable(size, UINT, "the size", warnings),
        ),
    },
    __builtin_trap: { count: 0, make: (token) => build.intrinsic(token, "trap", VOID) },
    __builtin_unreachable: {
      count: 0,
      make: (token) => build.intrinsic(token, "unreachable", VOID),
    },
    __builtin_frame_address: frameWord(undefined),
    __builtin_return_address: frameWord(4),
    __builtin_constant_p: {
      count: 1,
      make: (token, [value]) =>
        build.integer(
          token,
          build.truthOf(value) !== undefined || stringOf(rvalue(value)) !== undefined,
        ),
    },
    __builtin_classify_type: {
      count: 1,
      make: (token, [value]) => build.integer(token, TYPE_CLASSES[rvalue(value).type.kind]),
    },
    __builtin_choose_expr: {
      count: 3,
      make: (_, [test, yes, no]) => integerConstant(test, "the condition") ? yes : no,
    },
    __builtin_object_size: {
      count: 2,
      make: (token, [, kind]) =>
        build.integer(token, integerConstant(kind, "the kind") & 2n ? 0 : -1, UINT),
    },
    __builtin_prefetch: { count: 1, make: (_, [address]) => build.cast(rvalue(address), VOID) },
    __builtin_assume_aligned: {
      count: 2,
      make: (token, [pointer]) => explicitCast(pointer, VOID_POINTER, token),
    },
  } satisfies Record<string, Builtin>,
));

export function builtinNames(): string[] {
  return [...Object.keys(FORMS), ...BUILTINS.keys()];
}

/** Reads the arguments of `token`, if it names a builtin. */
export function builtin(p: Parser, token: Token): Expression | undefined {
  const name = token.text === "alloca" && !isOwnAlloca(p) ? "__builtin_alloca" : token.text;
  if (name[0] !== "_") return undefined;
  if (Object.hasOwn(FORMS, name)) {
    p.expect("(");
    const result = p.nested(() => FORMS[name](p, token));
    p.expect(")");
    return result;
  }
  const found = BUILTINS.get(name) ??
    BUILTINS.get(name.replace(/(?<=^__(sync|atomic)_.*)_[124]$/, ""));
  if (!found) return undefined;
  const args = p.list(p.rules.assignment);
  if (args.length < found.count) {
    throw errorAt(
      token,
      `${quote(token)} takes ${plural(found.count, "argument")}, not ${args.length}`,
    );
  }
  if (name === "__builtin_alloca" && p.function) p.function.usesAlloca = true;
  const own = p.function?.variable.type;
  if (name === "__builtin_va_start" && !(own?.kind === "function" && own.variadic)) {
    throw errorAt(token, "`va_start` needs a function whose parameters end with `...`");
  }
  return found.make(token, args, p.warnings);
}

function isOwnAlloca(p: Parser): boolean {
  const meaning = p.scope.find("alloca");
  return meaning !== undefined && (meaning.kind !== "variable" || Boolean(meaning.isDefined));
}
