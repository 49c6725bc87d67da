// Initialisers. However they are braced and designated, they come out as a flat list of parts.

import { didYouMean } from "../../../common/text/suggest.ts";
import { errorAt, quote } from "../../preprocess/diagnostics.ts";
import type { Token } from "../../preprocess/token.ts";
import { once } from "../check/build.ts";
import { endOf, isConstant } from "../check/constants.ts";
import { assignable, requireComplete } from "../check/conversions.ts";
import { isString } from "../check/operators.ts";
import { isCompatibleUnqualified } from "../tree/compatible.ts";
import { quoteType } from "../tree/spell.ts";
import type { Expression, ExpressionOf, Initializer } from "../tree/tree.ts";
import {
  type ArrayType,
  findMember,
  hasVariableSize,
  isScalar,
  MAX_OBJECT_SIZE,
  type Member,
  memberNames,
  sizeOf,
  type Type,
} from "../tree/types.ts";
import { assignment, constant } from "./expressions.ts";
import type { Parser } from "./parser.ts";
import { isIdentifier } from "./tokens.ts";

const MAX_PARTS = 1 << 22;

/** An object, or a part of one. */
interface Subobject {
  type: Type;
  offset: number;
  bits?: Member["bits"];
}

/** An aggregate that is being filled, and which of its elements or members comes next. */
interface Position extends Subobject {
  index: number;
  /** Of `[first ... index]`. */
  first?: number;
}

// initializer = assignment | "{" (designation? initializer ",")* "}"
export function initializer(p: Parser, type: Type): { initializer: Initializer; type: Type } {
  const { next } = p;
  if (hasVariableSize(type)) {
    throw errorAt(next, "an array of variable length cannot be initialised");
  }
  if (type.kind !== "array") requireComplete(type, next);
  const filler = new Filler(p);
  const whole = { type, offset: 0 };
  const length = p.at("{") ? filler.braced(whole) : filler.put(whole, assignment(p));
  if (type.kind !== "array" || type.length !== undefined) {
    return { initializer: filler.parts, type };
  }
  if (length * sizeOf(type.element) > MAX_OBJECT_SIZE) {
    throw errorAt(next, "this array is 2 GiB or more");
  }
  return { initializer: filler.parts, type: { ...type, length } };
}

class Filler {
  readonly parts: Initializer = [];
  /** No part reaches beyond this offset. */
  #reach = 0;

  constructor(private readonly p: Parser) {}

  /** Returns how many elements it was given. */
  braced(whole: Subobject): number {
    const { p } = this;
    p.expect("{");
    this.#erase(whole);
    const path: Position[] = [{ ...whole, index: 0 }];
    let length = 0;
    while (!p.at("}")) {
      if (p.at(".") || p.at("[") || (isIdentifier(p.next) && p.afterNext.text === ":")) {
        path.length = 1;
        this.#designation(path);
      }
      length = Math.max(length, p.nested(() => this.#element(path)));
      if (!p.accept(",")) break;
    }
    if (!p.accept("}")) p.refuse("`,` or `}`");
    return length;
  }

  /** Gives the whole of `target` one value. Returns its length, if it is a string. */
  put(target: Subobject, value: Expression): number {
    const { type, offset } = target;
    if (type.kind !== "array") {
      this.#add({
        ...target,
        value: assignable(value, type, "what is initialised", this.p.warnings),
      });
      return 1;
    }
    if (
      value.kind === "literal" && value.variable.data && isCompatibleUnqualified(type, value.type)
    ) {
      for (const part of value.initializer) this.#add({ ...part, offset: offset + part.offset });
      return (value.type as ArrayType).length!;
    }
    if (!takesWhole(type, value)) {
      throw errorAt(value.token, "an array's first values go in braces");
    }
    const { bytes } = (value as ExpressionOf<"variable">).variable.data!;
    const length = bytes.length / sizeOf(type.element);
    if (length - 1 > (type.length ?? Infinity)) {
      const message = `this string is too long for ${quoteType(type)}`;
      this.p.warnings.warn("excess-initializers", value.token, message);
    }
    this.#erase(target);
    this.#add({
      offset,
      bytes: type.length === undefined ? bytes : bytes.subarray(0, sizeOf(type)),
    });
    return length;
  }

  /** Reads one element, and moves `path` past it. Returns the length that the outermost has so far. */
  #element(path: Position[]): number {
    const { p } = this;
    const [outermost] = path;
    const token = p.next;
    const start = this.parts.length;
    const value = p.at("{") ? undefined : assignment(p);
    if (
      value && outermost.index === 0 && path.length === 1 && isString(value) &&
      takesWhole(outermost.type, value)
    ) {
      outermost.index = Infinity;
      return this.put(outermost, value);
    }
    // Without braces of its own, a value goes to the first part that can take it.
    let target = nextIn(path);
    while (target && value && !takesWhole(target.type, value)) {
      path.push({ ...target, index: 0 });
      target = nextIn(path);
    }
    if (!target) return this.#excess(token, outermost.type, value);
    if (value) this.put(target, value);
    else this.braced(target);
    for (const position of path.toReversed()) this.#repeat(position, start, token);
    const length = outermost.index + 1;
    advance(path.at(-1)!);
    return length;
  }

  #excess(token: Token, type: Type, value: Expression | undefined): number {
    this.p.warnings.warn("excess-initializers", token, `${quoteType(type)} has no room for this`);
    if (!value) new Filler(this.p).braced({ type, offset: 0 });
    return 0;
  }

  // designation = ("." name | "[" constant ("..." constant)? "]")+ "="? | name ":"
  #designation(path: Position[]): void {
    const { p } = this;
    const enter = (): number => path.push({ ...current(path.at(-1)!)!, index: 0 });
    if (isIdentifier(p.next)) {
      this.#member(path, p.take(), enter);
      return void p.take();
    }
    while (true) {
      if (p.accept(".")) this.#member(path, p.identifier("a member's name"), enter);
      else this.#index(path.at(-1)!);
      if (!p.at(".") && !p.at("[")) break;
      enter();
    }
    p.accept("=");
  }

  #member(path: Position[], name: Token, enter: () => void): void {
    const { type } = path.at(-1)!;
    const members = type.kind === "record" ? findMember(type.record, name.text) : undefined;
    if (!members) {
      const advice = didYouMean(name.text, type.kind === "record" ? memberNames(type.record) : []);
      throw errorAt(name, `${quoteType(type)} has no member ${quote(name)}${advice}`);
    }
    for (const member of members) {
      if (member !== members[0]) enter();
      const position = path.at(-1)!;
      position.index = membersOf(position.type).indexOf(member);
    }
  }

  #index(position: Position): void {
    const { p } = this;
    const token = p.take();
    const { type } = position;
    if (type.kind !== "array") throw errorAt(token, `${quoteType(type)} is not an array`);
    const first = Number(constant(p, "an index"));
    const last = p.accept("...") ? Number(constant(p, "an index")) : first;
    p.expect("]");
    if (first < 0 || last < first || last >= (type.length ?? MAX_OBJECT_SIZE)) {
      throw errorAt(token, `this index is outside ${quoteType(type)}`);
    }
    Object.assign(position, { first, index: last });
  }

  /** Copies the parts from `start` on, which fill the last element of a range, to the others. */
  #repeat(position: Position, start: number, token: Token): void {
    const { type, index, first = index } = position;
    position.first = undefined;
    if (type.kind !== "array" || first === index) return;
    const parts = this.parts.slice(start);
    if (start + (index - first) * parts.length > MAX_PARTS) {
      throw errorAt(token, `an initialiser may have ${MAX_PARTS} values`);
    }
    for (let part of parts) {
      if ("value" in part && !isConstant(part)) {
        // The first to be stored computes the value, and the others use that.
        const original = part;
        original.value = once(part.value, (value) => (part = { ...original, value }).value);
      }
      for (let back = index - first; back > 0; back--) {
        this.parts.push({ ...part, offset: part.offset - back * sizeOf(type.element) });
      }
    }
  }

  #add(part: Initializer[number]): void {
    this.parts.push(part);
    this.#reach = Math.max(this.#reach, endOf(part));
  }

  /** Braces that go back to an aggregate start it afresh. */
  #erase({ type, offset }: Subobject): void {
    if (offset >= this.#reach || isScalar(type)) return;
    const end = offset + sizeOf(type);
    this.#add({ offset, zeros: Math.min(end, this.#reach) - offset });
  }
}

function takesWhole(type: Type, value: Expression): boolean {
  if (type.kind === "record") return isCompatibleUnqualified(type, value.type);
  if (type.kind !== "array") return true;
  return isString(value) && type.element.kind === "integer" &&
    type.element.size === sizeOf((value.type as ArrayType).element);
}

function membersOf(type: Type): Member[] {
  return type.kind === "record" ? type.record.members! : [];
}

function current({ type, offset, bits, index }: Position): Subobject | undefined {
  if (type.kind === "array") {
    const isInside = index < (type.length ?? Infinity);
    return isInside
      ? { type: type.element, offset: offset + index * sizeOf(type.element) }
      : undefined;
  }
  if (type.kind !== "record") return index === 0 ? { type, offset, bits } : undefined;
  const member = membersOf(type)[index];
  return member && { type: member.type, offset: offset + member.offset, bits: member.bits };
}

/** Leaves the aggregates that are full. */
function nextIn(path: Position[]): Subobject | undefined {
  while (path.length > 1 && !current(path.at(-1)!)) {
    path.pop();
    const outer = path.at(-1)!;
    if (outer.type.kind === "array" && sizeOf(outer.type.element) === 0) outer.index = Infinity;
    advance(outer);
  }
  return current(path.at(-1)!);
}

function advance(position: Position): void {
  const { type } = position;
  position.index += type.kind === "record" && type.record.keyword === "union" ? Infinity : 1;
}
