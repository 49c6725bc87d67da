// Writes WebAssembly as if it were expressions. Each function here appends its instruction to the
// function being assembled. JavaScript evaluates arguments first, from left to right, which is the
// order of a stack machine: `i32.add(x.get(), i32.const(4))` writes three instructions.
//
// So a `Value` only stands for what is on the stack. It cannot be kept for later, or used twice.

export const enum Value {
  onStack,
}

export const enum Type {
  i32 = 0x7F,
  i64 = 0x7E,
}

export interface Signature {
  parameters: number;
  results: number;
}

/** A function's locals and code, and where its unlikely branches are in these bytes. */
export interface Body {
  bytes: Uint8Array;
  unlikely: number[];
}

/** Names a block or a loop, for branches. */
export class Label {
  depth = 0;
}

const NO_RESULT = 0x40;
/** `f64.const`, and its bytes. */
const INFINITY = [0x44, 0, 0, 0, 0, 0, 0, 0xF0, 0x7F];
/** Ten times what the largest region has been seen to need. Untouched, it costs nothing. */
const output = new Uint8Array(4 << 20);
let length = 0;
let depth = 0;
let unlikely: number[] = [];
let locals: Type[] = [];

export class Local {
  constructor(readonly index: number) {}

  get(): Value {
    return instruction(0x20, this.index);
  }

  set(_value: Value): void {
    instruction(0x21, this.index);
  }

  tee(_value: Value): Value {
    return instruction(0x22, this.index);
  }
}

export function newLocal(type: Type = Type.i32): Local {
  return new Local(locals.push(type) - 1);
}

/** The body that `write` writes, given its i32 parameters. It must not run off its end. */
export function assemble({ parameters }: Signature, write: (...parameters: Local[]) => void): Body {
  [length, depth, unlikely, locals] = [0, 0, [], []];
  write(...Array.from({ length: parameters }, () => newLocal()));
  byte(0x00);
  end();
  const codeLength = length;
  unsigned(locals.length - parameters);
  for (const type of locals.slice(parameters)) instruction(1, type);
  if (length > output.length) throw new RangeError("a function is too long to assemble");
  const bytes = new Uint8Array(length);
  bytes.set(output.subarray(codeLength, length));
  bytes.set(output.subarray(0, codeLength), length - codeLength);
  return { bytes, unlikely: unlikely.map((offset) => offset + length - codeLength) };
}

function byte(value: number): Value {
  output[length++] = value;
  return Value.onStack;
}

function unsigned(value: number): Value {
  for (; value >= 0x80; value >>>= 7) byte(value & 0x7F | 0x80);
  return byte(value);
}

function signed(value: number): Value {
  for (; value < -0x40 || value >= 0x40; value >>= 7) byte(value & 0x7F | 0x80);
  return byte(value & 0x7F);
}

function instruction(opcode: number, immediate: number): Value {
  byte(opcode);
  return unsigned(immediate);
}

export type Load = (address: Value, offset?: number) => Value;
export type Store = (address: Value, value: Value, offset?: number) => void;

const unary = (opcode: number) => (_x: Value): Value => byte(opcode);
const binary = (opcode: number) => (_x: Value, _y: Value): Value => byte(opcode);
const constant = (opcode: number) => (value: number): Value => (byte(opcode), signed(value | 0));
const load = (opcode: number): Load => (_at, offset = 0) => (byte(opcode), instruction(0, offset));
const store = (opcode: number): Store => (_at, _x, offset = 0) => {
  byte(opcode);
  instruction(0, offset);
};

// deno-fmt-ignore
export const i32 = {
  const: constant(0x41),
  load: load(0x28), load8: load(0x2D), load16: load(0x2F),
  store: store(0x36), store8: store(0x3A), store16: store(0x3B),
  eqz: unary(0x45), eq: binary(0x46), ne: binary(0x47),
  ltS: binary(0x48), ltU: binary(0x49), gtS: binary(0x4A), gtU: binary(0x4B),
  geS: binary(0x4E), geU: binary(0x4F),
  add: binary(0x6A), sub: binary(0x6B), mul: binary(0x6C),
  divS: binary(0x6D), divU: binary(0x6E), remS: binary(0x6F),
  and: binary(0x71), or: binary(0x72), xor: binary(0x73),
  shl: binary(0x74), shrS: binary(0x75), shrU: binary(0x76),
  wrap: unary(0xA7),
};

// deno-fmt-ignore
export const i64 = {
  const: constant(0x42),
  load: load(0x29), store: store(0x37),
  eqz: unary(0x50), eq: binary(0x51), ne: binary(0x52), ltS: binary(0x53), gtS: binary(0x55),
  add: binary(0x7C), sub: binary(0x7D), mul: binary(0x7E),
  divS: binary(0x7F), divU: binary(0x80), remS: binary(0x81), remU: binary(0x82),
  or: binary(0x84), xor: binary(0x85), shl: binary(0x86), shrU: binary(0x88), rotl: binary(0x89),
  extendS: unary(0xAC), extendU: unary(0xAD),
};

// deno-fmt-ignore
export const f64 = {
  infinity: (): Value => (INFINITY.forEach(byte), Value.onStack),
  load: load(0x2B), store: store(0x39), ne: binary(0x62), add: binary(0xA0), sub: binary(0xA1), convertU: unary(0xB8),
};

export function plus(value: Value, addend: number): Value {
  return addend === 0 ? value : i32.add(value, i32.const(addend));
}

/** The word at a fixed address. */
export function wordAt(address: number): Value {
  return i32.load(i32.const(0), address);
}

export function setWord(address: number, value: () => Value): void {
  i32.store(i32.const(0), value(), address);
}

export function doubleAt(address: number): Value {
  return f64.load(i32.const(0), address);
}

export function setDouble(address: number, value: () => Value): void {
  f64.store(i32.const(0), value(), address);
}

/** A 64-bit constant whose low half is 0. */
export function highConstant(high: number): Value {
  // Four bytes of 7 zeros each, and then 4 more zeros below its own bits.
  byte(0x42);
  for (let n = 0; n < 4; n++) byte(0x80);
  byte(high << 4 & 0x7F | 0x80);
  return signed(high >> 3);
}

export function fillWithZeros(_address: Value, length: () => Value): void {
  i32.const(0);
  length();
  instruction(0xFC, 0x0B);
  byte(0);
}

export function select(_then: Value, _otherwise: Value, _condition: Value): Value {
  return byte(0x1B);
}

function open(opcode: number, label?: Label): void {
  instruction(opcode, NO_RESULT);
  depth++;
  if (label) label.depth = depth;
}

/** Opens a block, which `end` closes. A branch to it goes to its end. */
export function block(label: Label = new Label()): Label {
  open(0x02, label);
  return label;
}

/** Opens a loop, which `end` closes. A branch to it goes to its start. */
export function loop(label: Label = new Label()): Label {
  open(0x03, label);
  return label;
}

/** Opens what runs only if `condition` holds, which `end` closes. */
export function when(_condition: Value): void {
  open(0x04);
}

/** Like `when`. V8 moves the code out of the way, and spares no registers for it. */
export function rarely(condition: Value): void {
  unlikely.push(length);
  when(condition);
}

export function otherwise(): void {
  byte(0x05);
}

export function end(): void {
  byte(0x0B);
  depth--;
}

export function br(target: Label): void {
  instruction(0x0C, depth - target.depth);
}

export function brIf(_condition: Value, target: Label): void {
  instruction(0x0D, depth - target.depth);
}

export function brRarely(condition: Value, target: Label): void {
  unlikely.push(length);
  brIf(condition, target);
}

export function brTable(_index: Value, targets: Label[], fallback: Label): void {
  instruction(0x0E, targets.length);
  for (const target of targets) unsigned(depth - target.depth);
  unsigned(depth - fallback.depth);
}

export function call(index: number, ..._arguments: Value[]): Value {
  return instruction(0x10, index);
}

export function tailCall(index: number, ..._arguments: Value[]): void {
  instruction(0x12, index);
}

/** Calls the function in a slot of the table, which has the module's first type. The slot is last. */
export function callSlot(..._arguments: Value[]): void {
  instruction(0x11, 0);
  byte(0);
}

export function tailCallSlot(..._arguments: Value[]): void {
  instruction(0x13, 0);
  byte(0);
}

export function ret(..._results: Value[]): void {
  byte(0x0F);
}

/** Moves the results of a call into locals. */
export function receive(...results: Local[]): void {
  for (const local of results.toReversed()) local.set(Value.onStack);
}
