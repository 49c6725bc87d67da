// Automatic variables: where each lives, and how it gets its first value.

import { endOf } from "../check/constants.ts";
import { sizeExpression } from "../check/build.ts";
import type { Slot, Value } from "../ssa/ir.ts";
import type { Initializer, StatementOf, Variable } from "../tree/tree.ts";
import {
  alignOf,
  hasVariableSize,
  isScalar,
  sizeOf,
  type Type,
  UCHAR,
  UINT,
  VOLATILE,
} from "../tree/types.ts";
import { call } from "./calls.ts";
import { type Lowering, type Place, wordCount } from "./lowering.ts";
import { copy, load, placeAt, store } from "./memory.ts";

/** The stack's own alignment. A type may ask for 8 and get this, but an attribute is obeyed. */
export const STACK_ALIGN = 4;
const MAX_NATURAL_ALIGN = 8;
/** A longer string is copied from a constant, and a shorter one is stored piece by piece. */
const MAX_STORED_STRING = 16;

export function wantedAlign({ type, attributes }: Variable): number {
  const own = alignOf(type);
  return Math.max(
    attributes.aligned ?? 1,
    type.align || own > MAX_NATURAL_ALIGN ? own : STACK_ALIGN,
  );
}

/** What is always inlined has no frame to be looked at, and may need its arguments as constants. */
function pinsVariables({ settings, procedure }: Lowering): boolean {
  return settings.pinsVariables && !procedure.global.variable!.attributes.alwaysInline;
}

function slotOf(to: Lowering, variable: Variable): Slot {
  let slot = to.procedure.slots.get(variable);
  if (!slot) {
    const { type, isParameter, literal } = variable;
    const isIndirect = isParameter ? type.kind === "record" : hasVariableSize(type);
    const size = isIndirect ? 4 : Math.max(sizeOf(type), 4) + wantedAlign(variable) - STACK_ALIGN;
    const isPinned = (pinsVariables(to) && !literal) || (type.qualifiers & VOLATILE) !== 0;
    to.procedure.slots.set(variable, slot = { size, variable, isIndirect, isPinned });
  }
  return slot;
}

export function placeOfVariable(to: Lowering, variable: Variable): Place {
  const { type } = variable;
  if (variable.storage === "static") {
    return placeAt(to.procedure.addressOf(to.globals.of(variable)), type);
  }
  const slot = slotOf(to, variable);
  const base = to.procedure.slotAddress(slot);
  if (slot.isIndirect) return placeAt(load(to, placeAt(base))[0], type);
  const isWidened = isScalar(type) && sizeOf(type) < 4 && !variable.isAddressTaken &&
    !slot.isPinned;
  return { base: aligned(to, base, wantedAlign(variable)), offset: 0, type, isWidened };
}

function aligned(to: Lowering, address: Value, align: number): Value {
  return align > STACK_ALIGN ? to.emit("and", to.emit("add", address, align - 1), -align) : address;
}

export function placeOfLength(to: Lowering, name: symbol): Place {
  if (!to.procedure.slots.has(name)) {
    to.procedure.slots.set(name, { size: 4, isPinned: to.settings.pinsVariables });
  }
  return placeAt(to.procedure.slotAddress(to.procedure.slots.get(name)!), UINT);
}

/** For one that is reached through a pointer. */
export function setAddress(to: Lowering, variable: Variable, address: Value): void {
  store(to, placeAt(to.procedure.slotAddress(slotOf(to, variable))), [address]);
}

export function declare(
  to: Lowering,
  { variable, initializer, under }: StatementOf<"declaration">,
): void {
  if (hasVariableSize(variable.type)) return allocate(to, variable, under);
  const place = placeOfVariable(to, variable);
  if (initializer) return initialize(to, place, initializer);
  // This tells the optimiser that the value of the loop's last round is not needed.
  if (isScalar(variable.type) && !slotOf(to, variable).isPinned) {
    store(to, place, Array(wordCount(variable.type)).fill(to.procedure.undefined));
  }
}

/**
 * An array of variable length is not freed when its scope ends, which can happen in many ways, but
 * when the next one is made. That would free what `alloca` gave too, so then nothing is freed.
 */
function allocate(to: Lowering, variable: Variable, under: Variable | undefined): void {
  const [size] = to.value(sizeExpression(variable.token, variable.type));
  const align = wantedAlign(variable);
  to.procedure.needsOwnFrame = true;
  if (!to.definition.usesAlloca) {
    to.emit(
      "setsp",
      under ? placeOfVariable(to, under).base : load(to, to.stackBase!)[0],
    );
  }
  setAddress(
    to,
    variable,
    aligned(to, to.emit("alloca", to.emit("add", size, align - STACK_ALIGN)), align),
  );
}

export function initialize(to: Lowering, place: Place, parts: Initializer): void {
  const { type } = place;
  const [only] = parts;
  const isWhole = parts.length === 1 && "value" in only && only.offset === 0 &&
    only.type.kind === type.kind &&
    sizeOf(only.type) === sizeOf(type);
  if (isWhole && only.value.kind === "call" && type.kind === "record") {
    return void call(to, only.value, place);
  }
  if (isWhole) return void store(to, place, to.value(only.value));

  const at = (offset: number, type: Type = UCHAR): Place => ({
    base: place.base,
    offset: place.offset + offset,
    type,
  });
  const alignAt = (offset: number): number => offset & -offset || STACK_ALIGN;
  const zero = (from: number, end: number): void =>
    copy(to, at(from), 0, end - from, alignAt(from));
  for (const [from, end] of gapsOf(parts, sizeOf(type))) zero(from, end);
  for (const part of parts) {
    const { offset } = part;
    if ("zeros" in part) zero(offset, endOf(part));
    else if ("bytes" in part) storeBytes(to, at(offset), part.bytes, alignAt(offset));
    else store(to, { ...at(offset, part.type), bits: part.bits }, to.value(part.value));
  }
}

/** The ranges that no part fills. If there are many, that is the whole object. */
function gapsOf(parts: Initializer, size: number): [number, number][] {
  const gaps: [number, number][] = [];
  let end = 0;
  for (const part of parts.toSorted((a, b) => a.offset - b.offset)) {
    if ("bits" in part && part.bits) continue;
    if (part.offset > end) gaps.push([end, part.offset]);
    end = Math.max(end, endOf(part));
  }
  if (end < size) gaps.push([end, size]);
  return gaps.length > 4 ? [[0, size]] : gaps;
}

function storeBytes(to: Lowering, place: Place, bytes: Uint8Array, align: number): void {
  if (bytes.length > MAX_STORED_STRING) {
    const source = to.procedure.addressOf(to.globals.constant(bytes, to.token!));
    return copy(to, place, placeAt(source, UCHAR), bytes.length, align);
  }
  for (let at = 0; at < bytes.length;) {
    const type = align >= 4 && at + 4 <= bytes.length ? UINT : UCHAR;
    const word = bytes.slice(at, at + type.size).reduceRight((all, byte) => all << 8 | byte, 0);
    store(to, { ...place, offset: place.offset + at, type }, [to.word(word)]);
    at += type.size;
  }
}
