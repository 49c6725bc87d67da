// The compiler's one intermediate form: static single assignment over 32-bit words.
//
// There are no types. A 64-bit value is two words, a float is its bits, and a structure is its
// address. A variable starts as a slot of the frame, until passes/promote.ts makes values of it.

import type { Token } from "../../preprocess/token.ts";
import type { Variable } from "../tree/tree.ts";

/** These are in no block, and a procedure has one of each. `frame` is the register fp. */
export type Leaf = "const" | "global" | "slot" | "frame" | "undefined";
export type Compare = "eq" | "ne" | "lt" | "le" | "gt" | "ge" | "ltu" | "leu" | "gtu" | "geu";
/** `div` and `rem` are C's. `mod` is the machine's, which takes the divisor's sign. */
export type Arithmetic =
  | ("add" | "sub" | "mul" | "div" | "rem" | "udiv" | "urem" | "mod")
  | ("and" | "or" | "xor" | "shl" | "shr" | "sar");

export type Op =
  | Leaf
  | Compare
  | Arithmetic
  | "extend" // value: the sign of its low `imm` bits
  | "select" // test, yes, no
  | "phi" // an argument for each predecessor
  | "copy" // value: starts a new live range
  | "parameter" // word number `imm`
  | "result" // call or asm: its output number `imm`
  | "load" // address: `width` bytes at `imm` from there
  | "store" // address, value
  | "cas" // address, expected, desired: what was there
  | "call" // target, words...
  | "asm" // inputs...
  | "alloca" // size
  | "getsp"
  | "setsp" // value
  | "nop" // gives a statement an instruction to stop at
  | "body" // marks the end of the prologue
  // Each block ends with one of these.
  | "jump"
  | "branch" // test: to the first successor unless it is 0. `imm` is 1 if that is likely, -1 if not.
  | "table" // index: to the successor that `entries` gives
  | "indirect" // address
  | "return" // words...: `imm` is 1 where a function runs off its end
  | "trap"
  | "unreachable";

/** A function, an object or a label: whatever has a name in the assembly. */
export interface Global {
  name: string;
  token: Token;
  variable?: Variable;
  isExternal: boolean;
  isWeak?: boolean;
  /** It stays, though nothing seems to use it. */
  isKept?: boolean;
  /** Another name may lead to the same bytes. */
  isAliased?: boolean;
  alias?: Global;
  object?: DataObject;
  procedure?: Procedure;
  /** Of a label: the function that it is in. */
  owner?: Global;
  /** What a call may do besides giving a result. */
  effects?: "none" | "reads";
}

export interface DataObject {
  size: number;
  align: number;
  isReadOnly: boolean;
  /** The rest is zeros. */
  bytes: Uint8Array;
  pointers: Map<number, { target: Global; offset: number; base?: Global }>;
}

export interface Slot {
  size: number;
  variable?: Variable;
  /** It holds the variable's address, and not its value. */
  isIndirect?: boolean;
  /** It stays in memory, for a debugger or for `longjmp`. */
  isPinned?: boolean;
  /** From fp, once the frame is laid out. */
  offset?: number;
}

export interface AsmDetail {
  /** Text, and operands by their number among the outputs and then the inputs. */
  template: (string | number)[];
  outputs: { register?: number; isWide: boolean }[];
  /** A wide one has two arguments. One that is tied to an output is given that one's register. */
  inputs: { place: "r" | "i" | number; register?: number; isWide: boolean }[];
  clobbers: number[];
}

/** An instruction, and the word that it makes. */
export class Value {
  block: Block | undefined = undefined;
  imm = 0;
  width = 4;
  /** It must be executed just as it stands. */
  isVolatile = false;
  global: Global | undefined = undefined;
  slot: Slot | undefined = undefined;
  entries: number[] | undefined = undefined;
  asm: AsmDetail | undefined = undefined;
  /** What its users are to use instead; see `Procedure.sweep`. */
  replacement: Value | undefined = undefined;
  /** As last counted. */
  uses = 1;

  constructor(readonly id: number, public op: Op, public args: Value[], public token?: Token) {}

  /** Itself, or what has replaced it. */
  get actual(): Value {
    if (!this.replacement) return this;
    let last = this.replacement;
    while (last.replacement) last = last.replacement;
    return this.replacement = last;
  }

  is(constant: number): boolean {
    return this.op === "const" && this.imm === constant;
  }
}

export interface Loop {
  header: Block;
  outer?: Loop;
  depth: number;
  /** With those of inner loops, in the procedure's order. */
  blocks: Block[];
}

/** A basic block. No block is another's successor twice. */
export class Block {
  phis: Value[] = [];
  /** The last is the terminator. */
  code: Value[] = [];
  predecessors: Block[] = [];
  successors: Block[] = [];
  /** Set if its address is taken. Only `indirect` leads here then. */
  label: Global | undefined = undefined;

  // What the analyses in this folder find.
  /** Its place in reverse postorder. */
  index = -1;
  dominator: Block | undefined = undefined;
  dominated: Block[] = [];
  /** When a walk of the dominator tree enters it and leaves it. */
  enter = 0;
  leave = 0;
  loop: Loop | undefined = undefined;
  /** How often it is guessed to run, for each call. */
  frequency = 1;

  get terminator(): Value {
    return this.code[this.code.length - 1];
  }

  append(value: Value): Value {
    value.block = this;
    this.code.push(value);
    return value;
  }

  /** Puts `value` before the terminator. */
  insertLast(value: Value): Value {
    value.block = this;
    this.code.splice(-1, 0, value);
    return value;
  }
}

export class Procedure {
  /** The first is the entry, which nothing jumps to. */
  blocks: Block[] = [new Block()];
  /** Of its own automatic variables, and of the lengths of its arrays. */
  readonly slots = new Map<Variable | symbol, Slot>();
  /** Labels whose address is taken. */
  readonly labels: Global[] = [];
  /** It reads all its arguments from memory; see backend/frame.ts. */
  spreadsArguments = false;
  /** It moves sp itself, or looks at its own frame. */
  needsOwnFrame = false;
  /** It calls `setjmp` or the like. */
  returnsTwice = false;
  /** Above the id of every value. */
  valueCount = 0;
  readonly #leaves = new Map<number | string | Global | Slot, Value>();

  constructor(readonly global: Global) {}

  newBlock(): Block {
    const block = new Block();
    this.blocks.push(block);
    return block;
  }

  /** A value that is in no block yet. */
  make(op: Op, args: Value[], token?: Token): Value {
    return new Value(this.valueCount++, op, args, token);
  }

  /** Its arguments are the caller's to give. */
  addPhi(block: Block, args: Value[] = []): Value {
    const phi = this.make("phi", args);
    phi.block = block;
    block.phis.push(phi);
    return phi;
  }

  /** A copy of a value of any procedure. */
  clone(value: Value, args: Value[]): Value {
    const copy = this.make(value.op, args, value.token);
    copy.imm = value.imm;
    copy.width = value.width;
    copy.isVolatile = value.isVolatile;
    copy.entries = value.entries;
    copy.asm = value.asm;
    return copy;
  }

  constant(number: number): Value {
    const value = this.#leaf("const", number | 0);
    value.imm = number | 0;
    return value;
  }

  addressOf(global: Global): Value {
    const value = this.#leaf("global", global);
    value.global = global;
    return value;
  }

  slotAddress(slot: Slot): Value {
    const value = this.#leaf("slot", slot);
    value.slot = slot;
    return value;
  }

  get frame(): Value {
    return this.#leaf("frame", "frame");
  }

  get undefined(): Value {
    return this.#leaf("undefined", "undefined");
  }

  forEachValue(visit: (value: Value) => void): void {
    for (const block of this.blocks) {
      for (const phi of block.phis) visit(phi);
      for (const value of block.code) visit(value);
    }
  }

  /** Carries out all replacements, drops what they replace, and counts each value's uses. */
  sweep(): void {
    const stays = (value: Value): boolean => {
      value.uses = 0;
      return !value.replacement;
    };
    for (const block of this.blocks) {
      block.phis = block.phis.filter(stays);
      block.code = block.code.filter(stays);
    }
    this.forEachValue(({ args }) => {
      for (let at = 0; at < args.length; at++) (args[at] = args[at].actual).uses++;
    });
  }

  #leaf(op: Leaf, key: number | string | Global | Slot): Value {
    let value = this.#leaves.get(key);
    if (!value) this.#leaves.set(key, value = this.make(op, []));
    return value;
  }
}
