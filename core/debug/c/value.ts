// Typed values: where they lie, how they are read and written, and their parts.

import { DuckyError } from "../../common/error.ts";
import { didYouMean } from "../../common/text/suggest.ts";
import type { Core } from "../../machine/cpu/core.ts";
import type { View } from "../../machine/stack.ts";
import type { ObjectSymbol } from "../../object/model.ts";
import { physicalView, readAll, unsignedOf } from "../memory.ts";
import type { Register } from "../registers.ts";
import {
  INT,
  isRecord,
  isScalar,
  type Member,
  membersOf,
  plain,
  pointerTo,
  sizeOf,
  spell,
  type Type,
} from "./types.ts";

/** A floating number is a number. An integer or a pointer is a bigint. */
export type Scalar = bigint | number;

/** It has a `scalar`, or lies at an `address`, or is `missing`. */
export interface Value {
  type: Type;
  scalar?: Scalar;
  address?: number;
  bits?: Member["bits"];
  /** Why it cannot be told. */
  missing?: string;
  /** Whether its address is a physical one; or if it has none, the address that it is. */
  physical?: boolean;
  /** Where its `scalar` came from, so that it can be set or watched. */
  register?: Register;
  label?: ObjectSymbol;
}

/** The frame that an expression is about. */
export interface Context {
  core: Core;
  address: number;
  fp: number;
  /** Set while only types matter, so that nothing is read. */
  isDry?: boolean;
}

export function viewOf({ physical }: Value, core: Core): View {
  return physical ? physicalView(core) : core;
}

/** The bytes that it lies in. */
export function lengthOf({ type, bits }: Value): number {
  return bits ? Math.ceil((bits[0] + bits[1]) / 8) : sizeOf(type);
}

/** The value as an operand: read from memory, or for an array or a function, its address. */
export function load(value: Value, { core, isDry }: Context): Value & { scalar: Scalar } {
  const { type, scalar, address, physical } = value;
  if (scalar !== undefined) return { type, scalar, physical };
  if (value.missing && !isDry) throw new DuckyError(value.missing);
  const bare = plain(type);
  if (bare.kind === "array" || bare.kind === "function") {
    const target = bare.kind === "array" ? bare.element : type;
    return { type: pointerTo(target), scalar: BigInt(address ?? 0), physical };
  }
  if (!isScalar(type)) throw new DuckyError(`a value of type ${spell(type)} is not a number`);
  // A narrow bit-field is promoted as a `short` is.
  const promoted = value.bits && value.bits[1] < 32 ? INT : type;
  if (isDry) return { type: promoted, scalar: convert(1n, type) };
  return {
    type: promoted,
    scalar: decode(value, readAll(viewOf(value, core), address!, lengthOf(value))),
  };
}

/** As a cast does. */
export function convert(scalar: Scalar, to: Type): Scalar {
  const type = plain(to);
  if (type.kind === "real") return type.size === 4 ? Math.fround(Number(scalar)) : Number(scalar);
  if (!isScalar(type)) throw new DuckyError(`a number cannot become ${spell(to)}`);
  if (type.kind === "integer" && type.name === "_Bool") return BigInt(Number(scalar) !== 0);
  if (typeof scalar === "number" && !Number.isFinite(scalar)) {
    throw new DuckyError(`${scalar} does not fit in an integer`);
  }
  const whole = typeof scalar === "number" ? BigInt(Math.trunc(scalar)) : scalar;
  return wrap(whole, 8 * sizeOf(type), type);
}

function wrap(whole: bigint, bits: number, type: Type): bigint {
  const bare = plain(type);
  return (bare.kind === "integer" && bare.signed ? BigInt.asIntN : BigInt.asUintN)(bits, whole);
}

/** What a scalar value would be if its memory held `bytes`. */
export function decode({ type, bits }: Value, bytes: Uint8Array): Scalar {
  if (plain(type).kind === "real" && !bits) {
    const view = new DataView(bytes.buffer, bytes.byteOffset);
    return bytes.length === 4 ? view.getFloat32(0, true) : view.getFloat64(0, true);
  }
  const [first, count] = bits ?? [0, 8 * bytes.length];
  return wrap(unsignedOf(bytes) >> BigInt(first), count, type);
}

/** The reverse of `decode`. A bit-field keeps its neighbours, which are in `old`. */
export function encode({ type, bits }: Value, scalar: Scalar, old: Uint8Array): Uint8Array {
  const converted = convert(scalar, type);
  if (typeof converted === "number") {
    return new Uint8Array(
      (old.length === 4 ? Float32Array : Float64Array).from([converted]).buffer,
    );
  }
  const [first, count] = (bits ?? [0, 8 * old.length]).map(BigInt);
  const mask = (1n << count) - 1n << first;
  const whole = unsignedOf(old) & ~mask | converted << first & mask;
  return old.map((_, at) => Number(whole >> BigInt(8 * at) & 255n));
}

/** Of a value that lies in memory. */
export function partOf(whole: Value, { type, offset, bits }: Member): Value {
  const { address, missing, physical } = whole;
  return { type, bits, missing, physical, address: missing ? undefined : address! + offset >>> 0 };
}

export function memberOf(value: Value, name: string): Value {
  const type = plain(value.type);
  if (!isRecord(type)) throw new DuckyError(`${spell(value.type)} has no members`);
  if (!type.members) throw new DuckyError(`${spell(type)} is declared, but defined nowhere`);
  const members = membersOf(type);
  const member = members.find((each) => each.name === name);
  if (member) return partOf(value, member);
  const advice = didYouMean(name, members.map(({ name }) => name));
  throw new DuckyError(`${spell(value.type)} has no member ${name}${advice}`);
}

/**
 * The scalar that holds the byte at `offset`, and the way to it, such as `.next` or `[3].key`. Of
 * bit-fields, which share their bytes, it is the one that `prefers` picks, if there is one.
 */
export function scalarAt(
  whole: Value,
  offset: number,
  prefers: (field: Value) => boolean,
): { path: string; value: Value } | undefined {
  let [path, value] = ["", whole];
  const address = whole.address! + offset;
  const holds = (part: Value): boolean => address - part.address! >>> 0 < lengthOf(part);
  for (let depth = 0; depth < 32 && !isScalar(value.type); depth++) {
    const type = plain(value.type);
    if (type.kind === "array") {
      const size = sizeOf(type.element) || 1;
      const index = Math.floor((address - value.address!) / size);
      path += `[${index}]`;
      value = partOf(value, { type: type.element, offset: index * size });
      continue;
    }
    const members = isRecord(type) ? membersOf(type) : [];
    const member = members.find((each) => each.bits && prefers(partOf(value, each))) ??
      members.find((each) => holds(partOf(value, each)));
    if (!member) return undefined;
    path += `.${member.name}`;
    value = partOf(value, member);
  }
  return isScalar(value.type) ? { path, value } : undefined;
}
