// The `__sync_` and `__atomic_` builtins, as operations on an `_Atomic` object. The machine keeps
// all accesses in order, so the order that a caller asks for makes no difference.

import { errorAt, quote } from "../../preprocess/diagnostics.ts";
import type { Token } from "../../preprocess/token.ts";
import type { Expression, Operator } from "../tree/tree.ts";
import {
  ATOMIC,
  BOOL,
  integerOfSize,
  isScalar,
  pointerTo,
  qualified,
  sizeOf,
  type Type,
  UCHAR,
  UINT,
  VOID,
} from "../tree/types.ts";
import * as build from "./build.ts";
import type { Builtin } from "./builtin.ts";
import { balance, explicitCast, rvalue } from "./conversions.ts";

const { once, update } = build;

export const ATOMIC_BUILTINS: Record<string, Builtin> = {};

/** An object, seen as an unsigned integer whatever its type, and what goes between the two. */
interface Subject {
  object: Expression;
  /** An argument as such an integer. */
  value(arg: Expression): Expression;
  /** What an argument points to, as such an integer. */
  pointed(arg: Expression): Expression;
  /** Such an integer in the object's own type. */
  result(value: Expression): Expression;
}

function subjectOf(token: Token, pointer: Expression, as?: Type): Subject {
  const { type } = rvalue(pointer);
  const own = as ?? (type.kind === "pointer" ? type.target : VOID);
  if (own.kind === "void" || ![1, 2, 4, 8].includes(sizeOf(own))) {
    throw errorAt(
      pointer.token,
      `${quote(token)} takes a pointer to an object of 1, 2, 4 or 8 bytes`,
    );
  }
  const raw = integerOfSize(sizeOf(own), false);
  const at = (arg: Expression, type: Type): Expression =>
    build.dereference(explicitCast(arg, pointerTo(type), arg.token), type);
  const recast = (value: Expression, to: Type): Expression => {
    if (!isScalar(own)) throw errorAt(pointer.token, `${quote(token)} needs a number or a pointer`);
    return own.kind === "real" ? build.intrinsic(token, "bits", to, value) : build.cast(value, to);
  };
  return {
    object: at(pointer, qualified(raw, ATOMIC)),
    value: (arg) => recast(explicitCast(arg, own, arg.token), raw),
    pointed: (arg) => at(arg, raw),
    result: (value) => recast(value, own),
  };
}

function define(
  names: string,
  count: number,
  make: (subject: Subject, ...rest: Expression[]) => Expression,
  as?: Type,
): void {
  for (const name of names.split(" ")) {
    ATOMIC_BUILTINS[name] = {
      count,
      make: (token, [pointer, ...rest]) => make(subjectOf(token, pointer, as), ...rest),
    };
  }
}

function store({ object }: Subject, value: Expression): Expression {
  return build.cast(build.assign(object, build.cast(value, object.type)), VOID);
}

function exchange({ object }: Subject, value: Expression): Expression {
  return once(value, (next) => update(object, () => next, true));
}

/** Gives what the object held. */
function swap({ object }: Subject, expected: Expression, desired: Expression): Expression {
  const args = [build.address(object), expected, desired];
  return build.intrinsic(object.token, "compare_and_swap", expected.type, ...args);
}

function compareExchange(subject: Subject, pointer: Expression, desired: Expression): Expression {
  return once(build.address(subject.pointed(pointer)), (address) => {
    const expected = subject.pointed(address);
    return once(expected, (wanted) =>
      once(swap(subject, wanted, desired), (found) => {
        const failure = build.sequence(
          [build.assign(expected, found)],
          build.integer(found.token, 0),
        );
        return build.cast(build.logical("||", build.binary("==", found, wanted), failure), BOOL);
      }));
  });
}

const OPERATIONS: Record<string, Operator> = {
  add: "+",
  sub: "-",
  and: "&",
  or: "|",
  xor: "^",
  nand: "&",
};
for (const [name, operator] of Object.entries(OPERATIONS)) {
  const operation = (yieldsOld: boolean) => (subject: Subject, arg: Expression): Expression =>
    once(subject.value(arg), (operand) =>
      subject.result(update(subject.object, (old) => {
        const value = build.binary(operator, ...balance(old, operand));
        return name === "nand"
          ? build.binary("^", value, build.integer(arg.token, -1, value.type))
          : value;
      }, yieldsOld)));
  define(`__sync_fetch_and_${name} __atomic_fetch_${name}`, 2, operation(true));
  define(`__sync_${name}_and_fetch __atomic_${name}_fetch`, 2, operation(false));
}

define("__atomic_load_n", 1, (it) => it.result(it.object));
define("__atomic_load", 2, (it, to) => build.cast(build.assign(it.pointed(to), it.object), VOID));
define("__atomic_store_n", 2, (it, value) => store(it, it.value(value)));
define("__atomic_store", 2, (it, from) => store(it, it.pointed(from)));
define(
  "__atomic_exchange_n __sync_lock_test_and_set",
  2,
  (it, value) => it.result(exchange(it, it.value(value))),
);
define(
  "__atomic_exchange",
  3,
  (it, from, to) => build.cast(build.assign(it.pointed(to), exchange(it, it.pointed(from))), VOID),
);
define(
  "__atomic_compare_exchange_n",
  3,
  (it, old, value) => compareExchange(it, old, it.value(value)),
);
define(
  "__atomic_compare_exchange",
  3,
  (it, old, from) => compareExchange(it, old, it.pointed(from)),
);
define(
  "__sync_val_compare_and_swap",
  3,
  (it, old, value) => it.result(swap(it, it.value(old), it.value(value))),
);
define(
  "__sync_bool_compare_and_swap",
  3,
  (it, old, value) =>
    once(
      it.value(old),
      (wanted) => build.cast(build.binary("==", swap(it, wanted, it.value(value)), wanted), BOOL),
    ),
);

const clear = (it: Subject): Expression => store(it, build.integer(it.object.token, 0));
define("__sync_lock_release", 1, clear);
define("__atomic_clear", 1, clear, UCHAR);
define(
  "__atomic_test_and_set",
  1,
  (it) => build.cast(exchange(it, build.integer(it.object.token, 1, UCHAR)), BOOL),
  UCHAR,
);

for (const name of ["__sync_synchronize", "__atomic_thread_fence", "__atomic_signal_fence"]) {
  ATOMIC_BUILTINS[name] = { count: 0, make: (token) => build.intrinsic(token, "fence", VOID) };
}
for (const name of ["__atomic_is_lock_free", "__atomic_always_lock_free"]) {
  ATOMIC_BUILTINS[name] = {
    count: 1,
    make: (token, [size]) =>
      build.cast(
        build.binary("<=", ...balance(explicitCast(size, UINT, token), build.integer(token, 4))),
        BOOL,
      ),
  };
}
