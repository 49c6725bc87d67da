// The debug table: C's types and variables, for a debugger. Each source that is compiled with `-g`
// adds one part to the section, and the linker joins the parts with no padding:
//
//     u32 version    u32 count    u32 length    u32 addresses[count]    JSON of that length
//
// The JSON is a `DebugUnit`. It names an address by its index, so that the linker need not read it.

export const DEBUG_VERSION = 1;

/** An index into the unit's `types`. Of a type's parts, only members may name a later one. */
export type TypeIndex = number;
/** An index into the part's addresses. */
export type AddressIndex = number;

export interface DebugUnit {
  /** The source, as the line table names it. */
  file: string;
  optimized: boolean;
  /** Typedefs and tags that the source declares are here too, though no variable may have them. */
  types: DebugType[];
  globals: DebugVariable[];
  functions: DebugFunction[];
}

export type DebugType =
  | { kind: "void" }
  | { kind: "integer"; name: string; size: number; signed: boolean }
  | { kind: "real"; name: string; size: number }
  // Values are in decimal, since they may have 64 bits.
  | { kind: "enum"; tag?: string; size: number; signed: boolean; values: [string, string][] }
  | { kind: "pointer"; target: TypeIndex }
  // An array of variable length has its length in the frame, as a word at `lengthAt` from fp.
  | { kind: "array"; element: TypeIndex; length?: number; lengthAt?: number }
  | { kind: "function"; result: TypeIndex; parameters?: TypeIndex[]; variadic: boolean }
  // One that is only declared has no members.
  | { kind: "struct" | "union"; tag?: string; size: number; members?: DebugMember[] }
  | { kind: "typedef"; name: string; target: TypeIndex }
  | { kind: "qualified"; words: string; target: TypeIndex };

export interface DebugMember {
  name?: string;
  type: TypeIndex;
  offset: number;
  /** Of a bit-field: its first bit, from the low bit of the byte at `offset`, and how many. */
  bits?: [number, number];
}

export interface DebugVariable {
  name: string;
  type: TypeIndex;
  /** Of a global: whether other sources see it. */
  external?: boolean;
  /** Of a local: the first and last line of its scope, in its function's file. */
  lines?: [number, number];
  /** With none, the optimiser has left it nowhere that can be told. */
  location?: DebugLocation;
}

export type DebugLocation =
  | { address: AddressIndex }
  // From fp: there, or at the address that is there, and then rounded up to `align`.
  | { frame: number; indirect?: boolean; align?: number };

export interface DebugFunction {
  name: string;
  type: TypeIndex;
  external: boolean;
  file: string;
  line: number;
  start: AddressIndex;
  end: AddressIndex;
  /** Without optimisation: where the frame is made and the parameters are in their places. */
  body?: AddressIndex;
  parameters: DebugVariable[];
  /** In the order of the source, so that a later one hides an earlier one of the same name. */
  locals: DebugVariable[];
}
