// Expressions, to the words of their values.

import { bitsOf } from "../check/floats.ts";
import type { Expression, ExpressionOf } from "../tree/tree.ts";
import { ATOMIC, sizeOf, type Type, VOID_POINTER, VOLATILE } from "../tree/types.ts";
import { binary, cast } from "./arithmetic.ts";
import { updateAtomically } from "./atomics.ts";
import { call } from "./calls.ts";
import { branch } from "./conditions.ts";
import { intrinsic } from "./intrinsics.ts";
import { type Lowering, type Place, wordCount, type Words } from "./lowering.ts";
import { load, placeAt, store } from "./memory.ts";
import { initialize, placeOfLength, placeOfVariable } from "./variables.ts";

export function value(to: Lowering, node: Expression): Words {
  const { type } = node;
  switch (node.kind) {
    case "integer":
      return constant(to, node.value, type);
    case "real":
      return constant(to, bitsOf(node.value, sizeOf(type), node.isNegativeNan), type);
    case "variable":
    case "literal":
    case "length":
    case "dereference":
    case "member":
      return load(to, place(to, node));
    case "label":
      return [to.procedure.addressOf(to.globals.of(node.label))];
    case "address":
      return [to.addressOf(place(to, node.operand))];
    case "cast": {
      // `(void)x` only says that `x` is not used, and is no read of it.
      const { operand } = node;
      const isMention = type.kind === "void" && operand.kind === "variable" &&
        !(operand.type.qualifiers & VOLATILE);
      return isMention ? [] : cast(to, operand.type, type, value(to, operand));
    }
    case "negate": {
      const words = value(to, node.operand);
      return words.with(-1, to.emit("xor", words.at(-1)!, 1 << 31));
    }
    case "binary":
      return chain(to, node);
    case "logical":
      return choose(to, node, type, () => [to.word(1)], () => [to.word(0)]);
    case "conditional":
      return choose(to, node.test, type, () => value(to, node.yes), () => value(to, node.no));
    case "sequence":
      for (const effect of node.effects) value(to, effect);
      return value(to, node.value);
    case "assign": {
      const words = value(to, node.value);
      return store(to, place(to, node.target), words);
    }
    case "update":
      return update(to, node);
    case "let":
      to.holes.set(node.hole, value(to, node.value));
      return value(to, node.body);
    case "hole":
      return to.holes.get(node)!;
    case "call":
      return call(to, node);
    case "intrinsic":
      return intrinsic(to, node);
    case "block":
      for (const statement of node.statements) to.statement(statement);
      return node.value ? value(to, node.value) : [];
  }
}

export function place(to: Lowering, node: Expression): Place {
  switch (node.kind) {
    case "variable":
      return { ...placeOfVariable(to, node.variable), type: node.type };
    case "length":
      return placeOfLength(to, node.name);
    case "dereference":
      return placeAt(value(to, node.operand)[0], node.type);
    case "member": {
      const { base, offset } = place(to, node.operand);
      return { base, offset: offset + node.member.offset, type: node.type, bits: node.member.bits };
    }
    case "literal": {
      const own = placeOfVariable(to, node.variable);
      if (node.variable.storage === "automatic") initialize(to, own, node.initializer);
      return own;
    }
    default:
      // A structure that is only a value, such as a call's result.
      return placeAt(value(to, node)[0], node.type);
  }
}

export function constant(to: Lowering, bits: bigint, type: Type): Words {
  return Array.from(
    { length: wordCount(type) },
    (_, index) => to.word(Number(BigInt.asIntN(32, bits >> BigInt(32 * index)))),
  );
}

/** `a + b + c + ...` may be thousands long, so it is followed with a loop. */
function chain(to: Lowering, last: ExpressionOf<"binary">): Words {
  const links = [last];
  for (let { left } = last; left.kind === "binary"; { left } = left) links.push(left);
  return links.reduceRight(
    (words, { operator, left, right }) => binary(to, operator, left.type, words, value(to, right)),
    value(to, links.at(-1)!.left),
  );
}

function choose(to: Lowering, test: Expression, type: Type, ...arms: (() => Words)[]): Words {
  const result = type.kind === "void"
    ? undefined
    : to.temporary(type.kind === "record" ? VOID_POINTER : type);
  const [blocks, join] = [arms.map(() => to.newBlock()), to.newBlock()];
  branch(to, test, blocks[0], blocks[1]);
  arms.forEach((arm, index) => {
    to.enter(blocks[index]);
    const words = arm();
    if (result) store(to, result, words);
    to.jump(join);
  });
  to.enter(join);
  return result ? load(to, result) : [];
}

function update(to: Lowering, node: ExpressionOf<"update">): Words {
  const target = place(to, node.target);
  const compute = (old: Words): Words => {
    to.holes.set(node.old, old);
    return value(to, node.value);
  };
  if (target.type.qualifiers & ATOMIC && !target.bits) {
    const { old, next } = updateAtomically(to, target, compute);
    return node.yieldsOld ? old : next;
  }
  const old = load(to, target);
  const next = store(to, target, compute(old));
  return node.yieldsOld ? old : next;
}
