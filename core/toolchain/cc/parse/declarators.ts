// Declarators, which wrap a base type in pointers, arrays and functions, and the small declarations
// that are made of them: type names, parameters and members.

import { errorAt, quote } from "../../preprocess/diagnostics.ts";
import type { Token } from "../../preprocess/token.ts";
import * as build from "../check/build.ts";
import { integerConstant, integerValue } from "../check/constants.ts";
import { requireComplete, rvalue } from "../check/conversions.ts";
import type { Field } from "../tree/layout.ts";
import { quoteType } from "../tree/spell.ts";
import type { Attributes, Expression, Variable } from "../tree/tree.ts";
import * as types from "../tree/types.ts";
import type { Type } from "../tree/types.ts";
import { attributes } from "./attributes.ts";
import { assignment, constant } from "./expressions.ts";
import { startsUnknownType } from "./names.ts";
import { followUp, type Parser } from "./parser.ts";
import { Scope } from "./scope.ts";
import { QUALIFIERS, type Specifiers, specifiers } from "./specifiers.ts";
import { stringText } from "./strings.ts";
import { isIdentifier } from "./tokens.ts";

export interface Declarator {
  name?: Token;
  type: Type;
  attributes: Attributes;
  /** Of the function that is declared, if one is. */
  parameters?: Parameters;
}

export interface Parameters {
  scope: Scope;
  variables: Variable[];
  /** Of an old-style definition, which declares them afterwards. */
  names: Token[];
  /** See `Parser.lengths`. */
  lengths: Expression[];
}

/** One `*`, `[]` or `()`. */
type Derivation = ((from: Type) => Type) & { parameters?: Parameters };

const MAX_DERIVATIONS = 256;

export function declarator(p: Parser, base: Specifiers, needsName: boolean): Declarator {
  const result: Declarator = { type: base.type, attributes: { ...base.attributes } };
  const steps = derivations(p, result, needsName);
  if (steps.length > MAX_DERIVATIONS) {
    throw errorAt(p.previous, `a declarator may have ${MAX_DERIVATIONS} parts`);
  }
  result.type = steps.reduce((type, step) => step(type), base.type);
  result.parameters = steps.at(-1)?.parameters;
  trailingAttributes(p, result);
  return result;
}

export function trailingAttributes(p: Parser, declared: Declarator): void {
  const { mode } = attributes(p, declared.attributes);
  const { type } = declared;
  if (!mode || type.kind !== "integer") return;
  declared.type = types.qualified(types.integerOfSize(mode, type.signed), type.qualifiers);
}

// declarator = ("*" qualifier*)* (name | "(" declarator ")")? ("[" length "]" | "(" parameters ")")*
function derivations(p: Parser, result: Declarator, needsName: boolean): Derivation[] {
  const pointers: Derivation[] = [];
  attributes(p, result.attributes);
  while (p.accept("*")) {
    const own = qualifiers(p, result.attributes);
    pointers.push((target) => types.qualified(types.pointerTo(target), own));
  }
  let inner: Derivation[] = [];
  if (isIdentifier(p.next)) result.name = p.take();
  else if (p.at("(") && (needsName || !startsParameters(p))) {
    p.take();
    inner = p.nested(() => derivations(p, result, needsName));
    attributes(p, result.attributes);
    p.expect(")");
  } else if (needsName) p.refuse("a name");
  const suffixes: Derivation[] = [];
  while (p.at("[") || p.at("(")) suffixes.push(p.at("[") ? array(p) : parameters(p));
  return [...pointers, ...suffixes.reverse(), ...inner];
}

function startsParameters(p: Parser): boolean {
  const { text } = p.afterNext;
  return text === ")" || text === "register" ||
    (text !== "__attribute__" && p.startsType(p.afterNext));
}

function qualifiers(p: Parser, into: Attributes): number {
  let all = 0;
  while (attributes(p, into) && QUALIFIERS.has(p.next.text)) all |= QUALIFIERS.get(p.take().text)!;
  return all;
}

// length = "static"? qualifier* "static"? (assignment | "*")?
function array(p: Parser): Derivation {
  const token = p.take();
  p.accept("static");
  qualifiers(p, {});
  p.accept("static");
  const isStar = p.at("*") && p.afterNext.text === "]" && p.accept("*");
  const count = p.at("]") ? undefined : rvalue(p.nested(() => assignment(p)));
  p.expect("]");
  if (count && count.type.kind !== "integer") {
    throw errorAt(count.token, `an array's length is an integer, not ${quoteType(count.type)}`);
  }
  const isFixed = count && p.scope === p.fileScope;
  const length = count &&
    (isFixed ? integerConstant(count, "an array's length") : integerValue(count));
  if (length !== undefined && length < 0n) {
    throw errorAt(count!.token, "an array's length is negative");
  }
  const name = isStar || (count && length === undefined) ? Symbol() : undefined;
  if (name && count) {
    const target: Expression = { kind: "length", type: types.UINT, token, name };
    p.lengths.push(build.assign(target, build.convert(count, types.UINT)));
  }
  return (element) => {
    if (element.kind === "function") {
      throw errorAt(token, "an array cannot hold functions, only pointers to them");
    }
    requireComplete(element, token);
    const type = types.arrayOf(element, length === undefined ? undefined : Number(length));
    if (types.sizeOf(type) > types.MAX_OBJECT_SIZE) {
      throw errorAt(token, "this array is 2 GiB or more");
    }
    return name ? { ...type, variableLength: name } : type;
  };
}

// parameters = "void" | parameter ("," parameter)* ("," "...")? | (name ("," name)*)?
function parameters(p: Parser): Derivation {
  const token = p.next;
  const before = p.lengths.length;
  const own: Parameters = { scope: new Scope(p.scope), variables: [], names: [], lengths: [] };
  let variadic = false;
  let hasPrototype = false;
  p.within(own.scope, () =>
    p.list(() => {
      if (variadic) throw errorAt(p.next, "nothing can follow `...`");
      if (!hasPrototype && isIdentifier(p.next) && !p.startsType() && !startsUnknownType(p)) {
        return own.names.push(p.take());
      }
      const isFirst = !hasPrototype;
      hasPrototype = true;
      if (p.accept("...")) return variadic = true;
      if (!p.startsDeclaration() && !startsUnknownType(p)) p.refuse("a parameter's type");
      const base = specifiers(p);
      if (isFirst && base.type.kind === "void" && p.at(")")) return;
      own.variables.push(parameter(p, base, declarator(p, base, false)));
    }));
  own.lengths = p.lengths.splice(before);
  const derive = (result: Type): Type => {
    if (result.kind === "array" || result.kind === "function") {
      throw errorAt(token, `a function cannot return ${quoteType(result)}, only a pointer to it`);
    }
    const list = hasPrototype
      ? own.variables.map(({ type }) => types.unqualified(type))
      : undefined;
    return types.functionOf(result, list, variadic);
  };
  return Object.assign(derive, { parameters: own });
}

/** Declares it in the current scope. */
export function parameter(
  p: Parser,
  base: Specifiers,
  { name, type, attributes }: Declarator,
): Variable {
  const token = name ?? p.previous;
  if (type.kind === "void") throw errorAt(token, "a parameter cannot be `void`");
  const variable: Variable = {
    kind: "variable",
    name: name?.text ?? "",
    type: type.kind === "array"
      ? types.pointerTo(type.element)
      : type.kind === "function"
      ? types.pointerTo(type)
      : type,
    token,
    storage: "automatic",
    attributes,
    isParameter: true,
    isArrayParameter: type.kind === "array",
  };
  if (name) p.declare(name, base.hasFailed ? { kind: "failed", token } : variable);
  return variable;
}

// type-name = specifiers declarator
export function typeName(p: Parser): Type {
  if (!p.startsType()) p.refuse("a type");
  const base = specifiers(p);
  const { name, type } = declarator(p, base, false);
  if (base.hasFailed) throw followUp();
  if (name) throw errorAt(name, `expected only a type here, without ${quote(name)}`);
  return type;
}

// member-declaration = specifiers (member ("," member)*)? ";" | static-assertion | ";"
export function memberDeclaration(p: Parser): Field[] {
  if (p.accept(";") || staticAssertion(p)) return [];
  if (!p.startsType() && !startsUnknownType(p)) p.refuse("a member's type");
  const base = specifiers(p);
  const { type } = base;
  if (p.accept(";")) {
    const isAnonymous = type.kind === "record" && !type.record.tag && !type.alias;
    return isAnonymous ? [{ type, aligned: base.attributes.aligned }] : [];
  }
  const fields = [member(p, base)];
  while (p.accept(",")) fields.push(member(p, base));
  if (p.at("=")) {
    throw errorAt(p.next, "a member cannot have a first value; give it to each variable");
  }
  if (!p.at("}")) p.semicolon();
  return fields;
}

// member = declarator | declarator? ":" constant
function member(p: Parser, base: Specifiers): Field {
  const declared = declarator(p, base, !p.at(":"));
  const token = declared.name ?? p.next;
  const width = p.accept(":") ? Number(constant(p, "a bit-field's width")) : undefined;
  trailingAttributes(p, declared);
  const { name, type, attributes: { packed, aligned } } = declared;
  if (type.kind === "function") {
    throw errorAt(token, "a member cannot be a function, only a pointer to one");
  }
  if (types.hasVariableSize(type)) {
    throw errorAt(token, "members of variable length are not supported");
  }
  if (type.kind !== "array") requireComplete(type, token);
  if (width === undefined) return { name: name?.text, type, packed, aligned };

  if (type.kind !== "integer") {
    throw errorAt(token, `a bit-field is an integer, not ${quoteType(type)}`);
  }
  const [least, most] = [name ? 1 : 0, types.isBool(type) ? 1 : 8 * type.size];
  if (width < least || width > most) {
    throw errorAt(token, `this bit-field may have ${least} to ${most} bits, not ${width}`);
  }
  // An enumeration's bit-field must give back the values that it was sized for.
  const isUnsigned = type.enumeration?.values?.values().every((value) => value >= 0n);
  return {
    name: name?.text,
    type: isUnsigned ? { ...type, signed: false } : type,
    width,
    packed,
    aligned,
  };
}

// static-assertion = "_Static_assert" "(" constant ("," string)? ")" ";"
export function staticAssertion(p: Parser): boolean {
  const token = p.next;
  if (!p.accept("_Static_assert")) return false;
  p.expect("(");
  const holds = constant(p, "what is asserted");
  const reason = p.accept(",") ? `: ${stringText(p)}` : "";
  p.expect(")");
  if (!holds) p.log.error(token, `this assertion fails${reason}`);
  p.semicolon();
  return true;
}
