// The syntax tree. The parser checks as it builds, so a tree is a correct program: every expression
// has its type, every conversion is a node, and arithmetic on constants is already done.

import type { Token } from "../../preprocess/token.ts";
import type { BitField, Member, Type } from "./types.ts";

export interface Unit {
  /** Functions, and objects of static storage, in the order of their first declarations. */
  globals: Variable[];
  /** What `asm` says outside functions. */
  assembly: { text: string; token: Token }[];
  /** Typedefs and tags, for a debugger's casts. */
  types: { type: Type; token: Token }[];
}

/** An object or a function. */
export interface Variable {
  kind: "variable";
  name: string;
  type: Type;
  token: Token;
  storage: "automatic" | "static";
  attributes: Attributes;
  /** Its name in the assembly, if that is not `name`. */
  label?: string;
  /** Whether other units can refer to it. */
  external?: boolean;
  /** From `register int x asm("r1")`. */
  register?: number;
  isParameter?: boolean;
  /** It is written as an array, but is a pointer. */
  isArrayParameter?: boolean;
  /** It is declared only by having been called. */
  isImplicit?: boolean;
  isUsed?: boolean;
  isAddressTaken?: boolean;
  /** Whether any declaration says `inline`, and whether all do so without `extern`. */
  isInline?: boolean;
  isInlineOnly?: boolean;
  /** This unit gives it storage or a body. */
  isDefined?: boolean;
  data?: Data;
  definition?: FunctionDefinition;
  /** Of a string literal or a compound literal, which has no name of its own. */
  literal?: "string" | "compound";
  /** Of a variable in a block: the brace at which its scope ends. */
  end?: Token;
}

export interface Attributes {
  aligned?: number;
  packed?: boolean;
  /** The size that `mode` asks for. */
  mode?: number;
  section?: string;
  alias?: string;
  /** Positions count from 1, and `first` is 0 for a function that takes a `va_list`. */
  format?: { style: "printf" | "scanf"; position: number; first: number };
  /** Priorities. */
  constructs?: number;
  destructs?: number;
  noreturn?: boolean;
  noinline?: boolean;
  alwaysInline?: boolean;
  gnuInline?: boolean;
  returnsTwice?: boolean;
  unused?: boolean;
  used?: boolean;
  weak?: boolean;
  naked?: boolean;
  cold?: boolean;
}

/** The first value of a static object. Bytes after these are zeros. */
export interface Data {
  bytes: Uint8Array;
  pointers: Map<number, Address>;
}

/** An address that the linker knows: `target + offset - base`. */
export interface Address {
  target: Variable | Label;
  offset: number;
  base?: Label;
}

export interface FunctionDefinition {
  parameters: Variable[];
  /** The parameters' types as callers pass them, which an old-style definition promotes. */
  passedAs: Type[];
  body: Statement;
  /** Those of all its blocks, static ones too. */
  locals: Variable[];
  labels: Label[];
  end: Token;
  usesAlloca?: boolean;
}

export interface Label {
  kind: "label";
  /** Where it stands, or else is first used. */
  token: Token;
  isDefined?: boolean;
  isUsed?: boolean;
  /** Its name in the assembly, once `&&` has taken its address. */
  label?: string;
}

/** What is not listed is zero. Later parts replace earlier ones. */
export type Initializer = Part[];

export type Part =
  | ValuePart
  | { offset: number; bytes: Uint8Array }
  | { offset: number; zeros: number };

export interface ValuePart {
  offset: number;
  type: Type;
  bits?: BitField;
  value: Expression;
}

export type Comparison = "==" | "!=" | "<" | "<=" | ">" | ">=";
/** `exact/` is a division that leaves no remainder, as after subtracting pointers. */
export type Operator =
  | Comparison
  | ("+" | "-" | "*" | "/" | "exact/" | "%" | "&" | "|" | "^" | "<<" | ">>");

/** What the compiler does in place of a call. The other builtins are spelled with the nodes below. */
export type Intrinsic =
  | ("va_start" | "alloca" | "frame" | "trap" | "unreachable" | "likely" | "unlikely")
  | ("bits" | "compare_and_swap" | "fence" | "add_overflow" | "sub_overflow" | "mul_overflow");

type Node<Kind, Fields = unknown> = { kind: Kind; type: Type; token: Token } & Fields;

/** Stands for a value that an enclosing `let` or `update` has computed once. */
export type Hole = Node<"hole">;

export type Expression =
  | Node<"integer", { value: bigint }>
  // JavaScript cannot tell the sign of a NaN.
  | Node<"real", { value: number; isNegativeNan?: boolean }>
  | Node<"variable", { variable: Variable }>
  | Node<"literal", { variable: Variable; initializer: Initializer }>
  | Node<"length", { name: symbol }>
  | Node<"label", { label: Label }>
  | Node<"dereference", { operand: Expression }>
  | Node<"address", { operand: Expression }>
  | Node<"cast", { operand: Expression }>
  | Node<"negate", { operand: Expression }>
  | Node<"member", { operand: Expression; member: Member }>
  // The operands have one type, but for a shift's count and what is added to a pointer, in bytes.
  | Node<"binary", { operator: Operator; left: Expression; right: Expression }>
  | Node<"logical", { operator: "&&" | "||"; left: Expression; right: Expression }>
  | Node<"conditional", { test: Expression; yes: Expression; no: Expression }>
  | Node<"sequence", { effects: Expression[]; value: Expression }>
  | Node<"assign", { target: Expression; value: Expression }>
  // `+=`, `++` and atomic operations: `value` is the target's new value, in terms of `old`.
  | Node<"update", { target: Expression; old: Hole; value: Expression; yieldsOld: boolean }>
  | Node<"let", { hole: Hole; value: Expression; body: Expression }>
  | { kind: "hole"; type: Type; token: Token }
  | Node<"call", { callee: Expression; args: Expression[] }>
  | Node<"intrinsic", { name: Intrinsic; args: Expression[] }>
  | Node<"block", { statements: Statement[]; value?: Expression }>;

export type ExpressionOf<Kind> = Expression & { kind: Kind };

export interface Case {
  low: bigint;
  high: bigint;
  label: Label;
}

export interface AsmOperand {
  name?: string;
  /** Where it goes: a register, an immediate, memory, or with the output of this number. */
  place: "r" | "i" | "m" | number;
  /** Of an output that is an input too. */
  isRead: boolean;
  value: Expression;
}

type Step<Kind, Fields> = { kind: Kind; token: Token } & Fields;

export type Statement =
  | Step<"expression", { value: Expression }>
  // A variable-length array is placed under the one before it that is still in scope.
  | Step<"declaration", { variable: Variable; initializer?: Initializer; under?: Variable }>
  | Step<"block", { statements: Statement[] }>
  | Step<"if", { arms: { test: Expression; body: Statement }[]; otherwise?: Statement }>
  | Step<"loop", Loop>
  | Step<"switch", { value: Expression; cases: Case[]; otherwise: Label; body: Statement }>
  // `break` and `continue` are jumps to labels that have no name.
  | Step<"label" | "goto", { label: Label }>
  | Step<"computed goto", { target: Expression }>
  | Step<"return", { value?: Expression }>
  | Step<"asm", Asm>;

export type StatementOf<Kind> = Statement & { kind: Kind };

interface Loop {
  testsFirst: boolean;
  test?: Expression;
  step?: Expression;
  body: Statement;
  next: Label;
  exit: Label;
}

interface Asm {
  /** Text, and the operands to put in it: by number, or -1 for `%=`. */
  template: (string | number)[];
  outputs: AsmOperand[];
  inputs: AsmOperand[];
  clobbers: number[];
}
