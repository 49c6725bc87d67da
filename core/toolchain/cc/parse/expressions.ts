// Expressions. What their operators mean is in check/operators.ts.

import { errorAt } from "../../preprocess/diagnostics.ts";
import type { Token } from "../../preprocess/token.ts";
import * as build from "../check/build.ts";
import { call } from "../check/calls.ts";
import { dataOf, integerConstant } from "../check/constants.ts";
import { condition, explicitCast, promote, requireComplete, rvalue } from "../check/conversions.ts";
import * as check from "../check/operators.ts";
import { checkIndex } from "../check/suspects.ts";
import { isCompatible } from "../tree/compatible.ts";
import { quoteType } from "../tree/spell.ts";
import type { Expression, Operator, Variable } from "../tree/tree.ts";
import {
  alignOf,
  hasVariableSize,
  type Type,
  UINT,
  unqualified,
  VOID_POINTER,
} from "../tree/types.ts";
import { builtin } from "./builtins.ts";
import { name } from "./names.ts";
import { number } from "./numbers.ts";
import type { Parser } from "./parser.ts";
import { character, string } from "./strings.ts";
import { isIdentifier } from "./tokens.ts";

const LOOSEST_FIRST = ["||", "&&", "|", "^", "&", "== !=", "< <= > >=", "<< >>", "+ -", "* / %"];
const PRECEDENCE = new Map(
  LOOSEST_FIRST.flatMap((group, level) => group.split(" ").map((mark) => [mark, level])),
);
const ASSIGNMENTS = new Set("= += -= *= /= %= &= |= ^= <<= >>=".split(" "));
const UNARY = new Set("& * + - ~ !".split(" "));

/** Assignments in parentheses of their own, which say that `==` was not meant. */
const deliberate = new WeakSet<Expression>();

// expression = assignment ("," assignment)*
export function expression(p: Parser): Expression {
  const parts = [assignment(p)];
  while (p.accept(",")) parts.push(assignment(p));
  if (parts.length === 1) return parts[0];
  const last = rvalue(parts.pop()!);
  return build.sequence(parts, last);
}

/** What `if`, `while` and `for` test. */
export function test(p: Parser): Expression {
  const value = expression(p);
  if (value.kind === "assign" && !deliberate.has(value)) {
    const message = "this assigns; write `==` to compare, or add parentheses if that is meant";
    p.warnings.warn("parentheses", value.token, message);
  }
  return condition(value);
}

// assignment = conditional (assignment-operator assignment)?
export function assignment(p: Parser): Expression {
  const target = conditional(p);
  if (!ASSIGNMENTS.has(p.next.text)) return target;
  return check.assignment(p.take(), target, p.nested(() => assignment(p)), p.warnings);
}

export function constant(p: Parser, what: string): bigint {
  return integerConstant(conditional(p), what);
}

// conditional = binary ("?" expression? ":" conditional)?
export function conditional(p: Parser): Expression {
  const first = binary(p, 0);
  if (!p.at("?")) return first;
  const token = p.take();
  const test = condition(first);
  const truth = build.truthOf(test);
  const yes = p.at(":")
    ? undefined
    : p.unevaluated(() => p.nested(() => expression(p)), truth === false);
  p.expect(":");
  const no = p.unevaluated(() => p.nested(() => conditional(p)), truth === true);
  if (yes) return check.conditional(token, test, yes, no, p.warnings);
  return build.once(
    promote(test),
    (value) => check.conditional(token, value, value, no, p.warnings),
  );
}

// binary = unary (binary-operator unary)*
function binary(p: Parser, loosest: number): Expression {
  let left = unary(p);
  for (let level; (level = PRECEDENCE.get(p.next.text) ?? -1) >= loosest;) {
    const token = p.take();
    const { text } = token;
    if (text === "&&" || text === "||") {
      const isDecided = build.truthOf(left) === (text === "||");
      const right = p.unevaluated(() => binary(p, level + 1), isDecided);
      left = build.logical(text, condition(left), condition(right), token);
    } else left = check.binary(text as Operator, token, left, binary(p, level + 1), p.warnings);
  }
  return left;
}

// unary = (unary-operator | "++" | "--" | "(" type-name ")") unary | "&&" name
//       | ("sizeof" | "_Alignof") (unary | "(" type-name ")") | postfix
function unary(p: Parser): Expression {
  const { text } = p.next;
  const operand = (): Expression => p.nested(() => unary(p));
  if (text === "&") return check.unary(p.take(), p.unevaluated(operand));
  if (UNARY.has(text)) return check.unary(p.take(), operand());
  if (text === "++" || text === "--") {
    return check.increment(p.take(), operand(), false, p.warnings);
  }
  if (text === "&&") return labelAddress(p, p.take());
  if (text === "sizeof" || text === "_Alignof") return p.nested(() => measure(p, p.take()));
  if (text !== "(" || !p.startsType(p.afterNext)) return postfix(p, primary(p));
  const token = p.next;
  const { type, lengths } = parenthesisedType(p);
  if (p.at("{")) return postfix(p, compoundLiteral(p, token, type));
  const value = operand();
  return build.sequence(lengths, unionCast(p, value, type) ?? explicitCast(value, type, token));
}

function parenthesisedType(p: Parser): { type: Type; lengths: Expression[] } {
  p.expect("(");
  const before = p.lengths.length;
  const type = p.rules.typeName(p);
  p.expect(")");
  return { type, lengths: p.lengths.splice(before) };
}

function labelAddress(p: Parser, token: Token): Expression {
  const label = p.label(p.identifier("a label"));
  label.isUsed = true;
  label.label ??= p.uniqueName(".Llabel");
  return { kind: "label", type: VOID_POINTER, token, label };
}

function measure(p: Parser, token: Token): Expression {
  let { type, lengths } = p.at("(") && p.startsType(p.afterNext)
    ? parenthesisedType(p)
    : { type: undefined, lengths: [] };
  let operand: Expression | undefined;
  if (!type || p.at("{")) {
    operand = p.unevaluated(() => type ? postfix(p, compoundLiteral(p, token, type)) : unary(p));
    type = operand.type;
    if (hasVariableSize(type)) lengths = [rvalue(operand)];
  }
  if (type.kind !== "void") requireComplete(type, operand?.token ?? token);
  const member = operand?.kind === "member" ? operand.member : undefined;
  const variable = operand?.kind === "variable" ? operand.variable : undefined;
  if (member?.bits) throw errorAt(token, "a bit-field has no size or alignment in bytes");
  if (token.text === "_Alignof") {
    const align = Math.max(member?.align ?? alignOf(type), variable?.attributes.aligned ?? 1);
    return build.integer(token, align, UINT);
  }
  if (variable?.isArrayParameter) {
    const message = `\`${variable.name}\` is passed as a pointer, so this is the pointer's size`;
    p.warnings.warn("sizeof-array-argument", token, message);
  }
  return build.sequence(hasVariableSize(type) ? lengths : [], build.sizeExpression(token, type));
}

// compound-literal = "(" type-name ")" "{" initializers "}"
function compoundLiteral(p: Parser, token: Token, declared: Type): Expression {
  const { initializer, type } = p.rules.initializer(p, declared);
  const variable = anonymous(p, token, type);
  if (variable.storage === "static") {
    variable.data = dataOf(initializer, variable);
    p.unit.globals.push(variable);
  }
  return { kind: "literal", type, token, variable, initializer };
}

/** GNU C casts a value to any union that has a member of its type. */
function unionCast(p: Parser, operand: Expression, type: Type): Expression | undefined {
  if (type.kind !== "record" || type.record.keyword !== "union" || !p.function) return undefined;
  const value = rvalue(operand);
  const own = unqualified(value.type);
  if (!type.record.members?.some((member) => isCompatible(unqualified(member.type), own))) {
    return undefined;
  }
  const { token } = value;
  const initializer = [{ offset: 0, type: own, value }];
  return { kind: "literal", type, token, variable: anonymous(p, token, type), initializer };
}

function anonymous(p: Parser, token: Token, type: Type): Variable {
  return {
    kind: "variable",
    name: p.uniqueName(".Lliteral"),
    type,
    token,
    storage: p.function && !p.inStaticInitializer ? "automatic" : "static",
    attributes: {},
    isDefined: true,
    literal: "compound",
  };
}

// postfix = primary ("[" expression "]" | "(" arguments ")" | ("." | "->") name | "++" | "--")*
function postfix(p: Parser, operand: Expression): Expression {
  while (true) {
    const token = p.next;
    if (p.accept("[")) {
      const index = p.nested(() => expression(p));
      p.expect("]");
      checkIndex(operand, index, p.warnings);
      operand = check.subscript(token, operand, index, p.warnings);
    } else if (p.at("(")) {
      operand = call(operand, p.list(assignment), p.warnings);
    } else if (p.accept(".") || p.accept("->")) {
      operand = check.member(operand, token, p.identifier("a member's name"));
    } else if (p.accept("++") || p.accept("--")) {
      operand = check.increment(token, operand, true, p.warnings);
    } else return operand;
  }
}

// primary = name | number | character | string+ | "(" expression ")" | "(" block ")" | generic
function primary(p: Parser): Expression {
  const { kind, text } = p.next;
  if (kind === "number") return number(p.take());
  if (kind === "character") return character(p);
  if (kind === "string") return string(p);
  if (text === "_Generic") return p.nested(() => generic(p));
  if (isIdentifier(p.next)) {
    const token = p.take();
    return (p.at("(") && builtin(p, token)) || name(p, token);
  }
  if (!p.accept("(")) p.refuse("a value");
  const inner = p.at("{") ? p.rules.statementExpression(p) : p.nested(() => expression(p));
  p.expect(")");
  if (inner.kind === "assign") deliberate.add(inner);
  return inner;
}

// generic = "_Generic" "(" assignment ("," (type-name | "default") ":" assignment)+ ")"
function generic(p: Parser): Expression {
  const token = p.take();
  p.expect("(");
  const type = unqualified(rvalue(p.unevaluated(() => assignment(p))).type);
  let chosen: Expression | undefined;
  let otherwise: Expression | undefined;
  while (p.accept(",")) {
    const candidate = p.accept("default") ? undefined : p.rules.typeName(p);
    p.expect(":");
    const value = p.unevaluated(() => assignment(p));
    if (!candidate) otherwise = value;
    else if (isCompatible(candidate, type)) chosen ??= value;
  }
  p.expect(")");
  chosen ??= otherwise;
  if (!chosen) throw errorAt(token, `no choice of this \`_Generic\` fits ${quoteType(type)}`);
  return chosen;
}
