// WebAssembly written as expressions: `i32.add(x.get, i32.const(4))` is a tree of the bytes that
// encode it. Nothing is flattened until `instantiate`, so an array in a tree can be filled later.

export type Code = number | Code[] | Structured | Branch;

/** Names a block or a loop, for branches. */
export class Label {
  depth = 0;
}

export type Hint = "likely" | "unlikely" | undefined;

export interface Structured {
  opcode: number;
  label?: Label;
  hint?: Hint;
  body: Code[];
}

export interface Branch {
  /** The opcode and any immediates before the labels. */
  prefix: Code;
  targets: Label[];
}

export const I32 = 0x7F;
export const I64 = 0x7E;

export class Local {
  readonly get: Code;
  readonly #index: Code;

  constructor(index: number) {
    this.#index = unsigned(index);
    this.get = [0x20, this.#index];
  }

  set(value: Code): Code {
    return [value, 0x21, this.#index];
  }

  tee(value: Code): Code {
    return [value, 0x22, this.#index];
  }
}

/** The parameters of a function, and then its locals. */
export class Locals {
  readonly types: number[] = [];

  add(type: number = I32): Local {
    return new Local(this.types.push(type) - 1);
  }
}

export function unsigned(value: number): Code {
  return value < 0x80 ? value : [value & 0x7F | 0x80, unsigned(value >>> 7)];
}

function signed(value: number): Code {
  return value >= -0x40 && value < 0x40 ? value & 0x7F : [value & 0x7F | 0x80, signed(value >> 7)];
}

export type Load = (address: Code, offset?: number) => Code;
export type Store = (address: Code, offset: number, value: Code) => Code;

const unary = (opcode: number) => (x: Code): Code => [x, opcode];
const binary = (opcode: number) => (x: Code, y: Code): Code => [x, y, opcode];
const load = (opcode: number): Load => (at, offset = 0) => [at, opcode, 0, unsigned(offset)];
const store = (opcode: number): Store => (at, offset, x) => [at, x, opcode, 0, unsigned(offset)];

// deno-fmt-ignore
export const i32 = {
  const: (value: number): Code => [0x41, signed(value | 0)],
  load: load(0x28), load8: load(0x2D), load16: load(0x2F),
  store: store(0x36), store8: store(0x3A), store16: store(0x3B),
  eqz: unary(0x45), eq: binary(0x46), ne: binary(0x47),
  ltS: binary(0x48), ltU: binary(0x49), gtS: binary(0x4A), gtU: binary(0x4B),
  leU: binary(0x4D), geU: binary(0x4F),
  add: binary(0x6A), sub: binary(0x6B), mul: binary(0x6C),
  divS: binary(0x6D), divU: binary(0x6E), remS: binary(0x6F),
  and: binary(0x71), or: binary(0x72), xor: binary(0x73),
  shl: binary(0x74), shrS: binary(0x75), shrU: binary(0x76),
  wrap: unary(0xA7),
};

// deno-fmt-ignore
export const i64 = {
  const: (value: number): Code => [0x42, signed(value | 0)],
  load: load(0x29), store: store(0x37),
  eqz: unary(0x50), eq: binary(0x51), ne: binary(0x52), ltS: binary(0x53), gtS: binary(0x55),
  add: binary(0x7C), sub: binary(0x7D), mul: binary(0x7E),
  divS: binary(0x7F), divU: binary(0x80), remS: binary(0x81), remU: binary(0x82),
  or: binary(0x84), xor: binary(0x85), shl: binary(0x86), shrU: binary(0x88), rotl: binary(0x89),
  extendS: unary(0xAC), extendU: unary(0xAD),
};

export const ZERO: Code = i32.const(0);
export const ONE: Code = i32.const(1);

/** A word at a fixed address. */
export interface FixedWord {
  get: Code;
  set(value: Code): Code;
}

export function wordAt(address: number): FixedWord {
  return { get: i32.load(ZERO, address), set: (value) => i32.store(ZERO, address, value) };
}

export function plus(value: Code, constant: number): Code {
  return constant === 0 ? value : i32.add(value, i32.const(constant));
}

export function select(condition: Code, then: Code, otherwise: Code): Code {
  return [then, otherwise, condition, 0x1B];
}

export function block(label: Label, ...body: Code[]): Code {
  return { opcode: 0x02, label, body };
}

export function loop(label: Label, ...body: Code[]): Code {
  return { opcode: 0x03, label, body };
}

export function when(condition: Code, body: Code, hint?: Hint): Code {
  return [condition, { opcode: 0x04, hint, body: [body] }];
}

export function br(target: Label): Code {
  return { prefix: 0x0C, targets: [target] };
}

export function brTable(index: Code, targets: Label[], otherwise: Label): Code {
  return [index, { prefix: [0x0E, unsigned(targets.length)], targets: [...targets, otherwise] }];
}

export function call(index: number, ...args: Code[]): Code {
  return [args, 0x10, index];
}

/** Calls the function at `slot` of the table. It must have the type of the module's first. */
export function callSlot(slot: Code, argument: Code): Code {
  return [argument, slot, 0x11, 0, 0];
}

export function ret(value: Code): Code {
  return [value, 0x0F];
}
