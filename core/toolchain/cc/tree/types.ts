// C's types. They are immutable, but for a tag's definition, which is filled in when it is met.

export const CONST = 1;
export const VOLATILE = 2;
export const ATOMIC = 4;

interface Qualified {
  /** An array has none of its own: they are its element's. */
  qualifiers: number;
  /** The typedef that it was named by, for messages. */
  alias?: string;
  /** In place of its natural alignment. */
  align?: number;
}

export interface VoidType extends Qualified {
  kind: "void";
}

export interface IntegerType extends Qualified {
  kind: "integer";
  name: string;
  size: number;
  signed: boolean;
  /** 0 for `_Bool`, up to 5 for `long long`. */
  rank: number;
  enumeration?: Enumeration;
  /** Of a value computed from a bit-field of 33 to 63 bits, which gcc keeps at that width. */
  precision?: number;
}

export interface RealType extends Qualified {
  kind: "real";
  name: string;
  size: number;
  rank: number;
}

export interface PointerType extends Qualified {
  kind: "pointer";
  target: Type;
}

export interface ArrayType extends Qualified {
  kind: "array";
  element: Type;
  length?: number;
  /** Names the length, if that is only known when the program runs. */
  variableLength?: symbol;
}

export interface FunctionType extends Qualified {
  kind: "function";
  result: Type;
  /** Absent without a prototype. */
  parameters?: Type[];
  variadic: boolean;
}

export interface RecordType extends Qualified {
  kind: "record";
  record: RecordDefinition;
}

export type Type =
  | VoidType
  | IntegerType
  | RealType
  | PointerType
  | ArrayType
  | FunctionType
  | RecordType;

export interface Enumeration {
  tag?: string;
  /** Absent until it is defined. */
  values?: Map<string, bigint>;
}

/** A structure or a union. */
export interface RecordDefinition {
  keyword: "struct" | "union";
  tag?: string;
  /** Absent until it is defined. */
  members?: Member[];
  size: number;
  align: number;
}

export interface Member {
  /** An anonymous structure or union has none. */
  name?: string;
  type: Type;
  offset: number;
  align: number;
  bits?: BitField;
}

export interface BitField {
  /** From the low bit of the byte at the member's offset, and below 8. */
  first: number;
  count: number;
  /** The widest access that is sure to be aligned, and to stay within the structure. */
  unit: number;
  /** The bytes between the start of such a unit and the member's offset. */
  lead: number;
}

function integer(name: string, size: number, signed: boolean, rank: number): IntegerType {
  return { kind: "integer", qualifiers: 0, name, size, signed, rank };
}

function real(name: string, size: number, rank: number): RealType {
  return { kind: "real", qualifiers: 0, name, size, rank };
}

export const VOID: VoidType = { kind: "void", qualifiers: 0 };
export const BOOL = integer("_Bool", 1, false, 0);
export const CHAR = integer("char", 1, true, 1);
export const SCHAR = integer("signed char", 1, true, 1);
export const UCHAR = integer("unsigned char", 1, false, 1);
export const SHORT = integer("short", 2, true, 2);
export const USHORT = integer("unsigned short", 2, false, 2);
export const INT = integer("int", 4, true, 3);
export const UINT = integer("unsigned int", 4, false, 3);
export const LONG = integer("long", 4, true, 4);
export const ULONG = integer("unsigned long", 4, false, 4);
export const LLONG = integer("long long", 8, true, 5);
export const ULLONG = integer("unsigned long long", 8, false, 5);
export const FLOAT = real("float", 4, 6);
export const DOUBLE = real("double", 8, 7);
export const LDOUBLE = real("long double", 8, 8);
export const VOID_POINTER = pointerTo(VOID);
export const VA_LIST: PointerType = { ...pointerTo(CHAR), alias: "va_list" };

/** No object may be larger than a machine's memory can be, twice over. */
export const MAX_OBJECT_SIZE = 2 ** 31 - 1;

export function integerOfSize(size: number, signed: boolean): IntegerType {
  const types = signed ? [SCHAR, SHORT, INT, LLONG] : [UCHAR, USHORT, UINT, ULLONG];
  return types[Math.log2(size)];
}

export function pointerTo(target: Type): PointerType {
  return { kind: "pointer", qualifiers: 0, target };
}

export function arrayOf(element: Type, length?: number): ArrayType {
  return { kind: "array", qualifiers: 0, element, length };
}

export function functionOf(result: Type, parameters?: Type[], variadic = false): FunctionType {
  return { kind: "function", qualifiers: 0, result, parameters, variadic };
}

export function qualified(type: Type, qualifiers: number): Type {
  if ((qualifiers & ~type.qualifiers) === 0 || type.kind === "function") return type;
  if (type.kind === "array") return { ...type, element: qualified(type.element, qualifiers) };
  return { ...type, qualifiers: type.qualifiers | qualifiers };
}

export function unqualified<T extends Type>(type: T): T {
  return type.qualifiers === 0 ? type : { ...type, qualifiers: 0 };
}

export function qualifiersOf(type: Type): number {
  return type.kind === "array" ? qualifiersOf(type.element) : type.qualifiers;
}

/** As in GNU C, `void` and a function take 1. See `hasVariableSize` first. */
export function sizeOf(type: Type): number {
  switch (type.kind) {
    case "void":
    case "function":
      return 1;
    case "pointer":
      return 4;
    case "array":
      return (type.length ?? 0) * sizeOf(type.element);
    case "record":
      return type.record.size;
    default:
      return type.size;
  }
}

export function alignOf(type: Type): number {
  if (type.align) return type.align;
  if (type.kind === "array") return alignOf(type.element);
  return type.kind === "record" ? type.record.align : sizeOf(type);
}

export function isComplete(type: Type): boolean {
  if (type.kind === "array") return type.length !== undefined || type.variableLength !== undefined;
  return type.kind === "record" ? type.record.members !== undefined : type.kind !== "void";
}

export function hasVariableSize(type: Type): boolean {
  return type.kind === "array" &&
    (type.variableLength !== undefined || hasVariableSize(type.element));
}

export function isArithmetic(type: Type): type is IntegerType | RealType {
  return type.kind === "integer" || type.kind === "real";
}

export function isScalar(type: Type): type is IntegerType | RealType | PointerType {
  return isArithmetic(type) || type.kind === "pointer";
}

export function isBool(type: Type): boolean {
  return type.kind === "integer" && type.rank === 0;
}

export function isSigned(type: Type): boolean {
  return type.kind === "integer" && type.signed;
}

/** The members to go through to reach `name`, which may lie in an anonymous one. */
export function findMember({ members = [] }: RecordDefinition, name: string): Member[] | undefined {
  for (const member of members) {
    if (member.name === name) return [member];
    const path = !member.name && member.type.kind === "record" &&
      findMember(member.type.record, name);
    if (path) return [member, ...path];
  }
  return undefined;
}

export function memberNames({ members = [] }: RecordDefinition): string[] {
  return members.flatMap(({ name, type }) =>
    name ?? (type.kind === "record" ? memberNames(type.record) : [])
  );
}
