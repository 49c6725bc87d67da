// The machine's instructions, as the back end holds them: with three addresses, any number of
// registers, and each comparison joined to its user, since almost every instruction changes the flags.

import type { Token } from "../../preprocess/token.ts";
import type { Compare, Global, Procedure, Slot } from "../ssa/ir.ts";

/** Registers from here up are virtual. */
export const FIRST_VIRTUAL = 32;
/** r0 to r7 carry arguments, and are the caller's to save. */
export const ARGUMENT_REGISTERS = 8;
/** r0 to r29. */
export const GENERAL_REGISTERS = 30;
/** Among an instruction's `uses`: its `imm` stands here. */
export const IMMEDIATE = -1;

export type Binary =
  | ("add" | "sub" | "mul" | "udiv" | "mod")
  | ("and" | "or" | "xor" | "shiftl" | "shiftr" | "shiftrs");

/** With what each uses. */
export type Opcode =
  | Binary // a, b
  | ("mov" | "not" | "push" | "pop" | "nop" | "trap")
  | "body" // only a label, for a debugger
  | "li" // `imm`
  | "la" // `global` + `imm`
  | "lea" // `slot` + `imm`
  | ("lw" | "ls" | "lb") // base; with a `slot` that is fp
  | ("stw" | "sts" | "stb") // base, value
  | "set" // a, b
  | "sel" // a, b, the value if `condition` holds, the value if not
  | "cas" // expected, address, desired
  | "alloca" // size
  | "call" // the target unless that is `global`, then the arguments
  | "asm"
  | "jump"
  | "branch" // a, b
  | "table" // index; it defines two scratch registers
  | "indirect" // address
  | "ret"
  | "unreachable";

/** Besides a comparison, the Z or S flag as an earlier instruction has left it. */
export type Condition = Compare | "z" | "nz" | "s" | "ns";

export class Instruction {
  imm = 0;
  global: Global | undefined = undefined;
  slot: Slot | undefined = undefined;
  condition: Condition | undefined = undefined;
  /** The flags are right already, so `a` and `b` need not be compared. */
  hasFlags = false;
  /** Of `sel`: its last operand, if that is `IMMEDIATE`. */
  alternative = 0;
  /** Of `table`. */
  entries: number[] | undefined = undefined;
  /** Of `mov`: its two sides are to stay separate live ranges. */
  splits = false;
  /** Of `call`: no register can be pushed around it. */
  forbidsSaving = false;
  /** Of `asm`: text, and what finds an operand among `defs` and `uses`. */
  template: (string | ((asm: Instruction) => number[]))[] | undefined = undefined;

  constructor(
    public op: Opcode,
    public defs: number[],
    public uses: number[],
    public token?: Token,
  ) {}

  with(fields: Partial<Instruction>): this {
    return Object.assign(this, fields);
  }
}

/**
 * Blocks that have one way in, and no way out but to return. Registers that only these need are
 * saved on the way in, so a function's quick ways out save nothing.
 */
export interface Region {
  head: MachineBlock;
  outer?: Region;
  /** A mask of the callee's registers that it uses. */
  registers: number;
}

export class MachineBlock {
  code: Instruction[] = [];
  predecessors: MachineBlock[] = [];
  successors: MachineBlock[] = [];
  /** Of going to each successor. */
  chances: number[] = [];
  /** Its names, if its address is taken. */
  labels: Global[] = [];
  region!: Region;

  /** `index` is its place in reverse postorder. */
  constructor(readonly index: number, public frequency: number) {}

  get terminator(): Instruction {
    return this.code[this.code.length - 1];
  }
}

export interface MachineFunction {
  procedure: Procedure;
  blocks: MachineBlock[];
  /** Above every virtual register. */
  registerCount: number;
}

const BINARIES = new Set<string>(
  "add sub mul udiv mod and or xor shiftl shiftr shiftrs".split(" "),
);

export function isBinary(op: Opcode): op is Binary {
  return BINARIES.has(op);
}

export function isLoad(op: Opcode): boolean {
  return op === "lw" || op === "ls" || op === "lb";
}

/** The uses that the first result had best share a register with, since the machine overwrites one. */
export function tiedUses({ op, uses }: Instruction): number[] {
  if (op === "sel") return uses.slice(2);
  if (op === "add" || op === "mul" || op === "and" || op === "or" || op === "xor") return uses;
  return isBinary(op) || op === "not" || op === "cas" || op === "alloca" || op === "table"
    ? [uses[0]]
    : [];
}

export function fitsSigned(number: number, bits: number): boolean {
  return number >= -(2 ** (bits - 1)) && number < 2 ** (bits - 1);
}

/** Of arithmetic, comparisons and offsets. */
export const IMMEDIATE_BITS = 15;
/** Of `li` and `push`. */
export const LONG_IMMEDIATE_BITS = 20;
export const SELECT_BITS = 11;
