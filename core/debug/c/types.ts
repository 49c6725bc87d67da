// C's types, as the debug table has them but linked to each other, and their names.

export interface IntegerType {
  kind: "integer";
  name: string;
  size: number;
  signed: boolean;
  /** Of assembly's words, which may be numbers or addresses. */
  untyped?: boolean;
  /** Of an enumeration. */
  values?: [string, bigint][];
}

export interface RecordType {
  kind: "struct" | "union";
  tag?: string;
  size: number;
  /** One that is only declared has none. */
  members?: Member[];
}

export interface Member {
  name?: string;
  type: Type;
  offset: number;
  /** Of a bit-field: its first bit and how many. */
  bits?: [number, number];
}

export type PlainType =
  | { kind: "void" }
  | IntegerType
  | { kind: "real"; name: string; size: number }
  | { kind: "pointer"; target: Type }
  | { kind: "array"; element: Type; length?: number; lengthAt?: number }
  | { kind: "function"; result: Type; parameters?: Type[]; variadic: boolean }
  | RecordType;

export type Type =
  | PlainType
  | { kind: "typedef"; name: string; target: Type }
  | { kind: "qualified"; words: string; target: Type };

/** Deeper nests of members without names, or of parameter lists, are not followed. */
const MAX_NESTING = 4;
const MAX_MEMBERS = 1 << 16;

export function integer(name: string, size: number, signed: boolean): IntegerType {
  return { kind: "integer", name, size, signed };
}

export const VOID: Type = { kind: "void" };
export const WORD: IntegerType = { ...integer("word", 4, true), untyped: true };
export const INT = integer("int", 4, true);
export const UNSIGNED = integer("unsigned int", 4, false);
export const LONG_LONG = integer("long long", 8, true);
export const UNSIGNED_LONG_LONG = integer("unsigned long long", 8, false);
export const FLOAT: PlainType = { kind: "real", name: "float", size: 4 };
export const DOUBLE: PlainType = { kind: "real", name: "double", size: 8 };

export function pointerTo(target: Type): PlainType {
  return { kind: "pointer", target };
}

/** Without typedefs and qualifiers. */
export function plain(type: Type): PlainType {
  while (type.kind === "typedef" || type.kind === "qualified") type = type.target;
  return type;
}

export function isRecord(type: PlainType): type is RecordType {
  return type.kind === "struct" || type.kind === "union";
}

export function isScalar(type: Type): boolean {
  return ["integer", "real", "pointer"].includes(plain(type).kind);
}

export function isCharacter(type: Type): boolean {
  const bare = plain(type);
  return bare.kind === "integer" && bare.name.endsWith("char");
}

export function isUntyped(type: Type): boolean {
  return type.kind === "integer" && type.untyped === true;
}

/** As in GNU C, `void` and a function have the size 1. */
export function sizeOf(type: Type): number {
  let [bare, count] = [plain(type), 1];
  for (; bare.kind === "array"; bare = plain(bare.element)) {
    count = Math.min(count * (bare.length ?? 0), 2 ** 32);
  }
  return count * ("size" in bare ? bare.size : bare.kind === "pointer" ? 4 : 1);
}

/** Those that have names, the members of anonymous members among them. */
export function membersOf({ members = [] }: RecordType): (Member & { name: string })[] {
  const found: (Member & { name: string })[] = [];
  let budget = MAX_MEMBERS;
  const add = (members: Member[], start: number, depth: number): void => {
    for (const member of members) {
      if (budget-- <= 0) return;
      const [{ name }, offset, type] = [member, start + member.offset, plain(member.type)];
      if (name !== undefined) found.push({ ...member, name, offset });
      else if (isRecord(type) && depth < 4 * MAX_NESTING) {
        add(type.members ?? [], offset, depth + 1);
      }
    }
  };
  add(members, 0, 0);
  return found;
}

/** `int (*name)[3]`. */
export function spell(type: Type, name: string = "", depth: number = 0): string {
  for (let qualifiers = "";;) {
    if (type.kind === "qualified") qualifiers += `${type.words} `;
    else if (type.kind === "pointer") [name, qualifiers] = [`*${qualifiers}${name}`.trim(), ""];
    else if (type.kind === "array" || type.kind === "function") {
      if (name.startsWith("*")) name = `(${name})`;
      name += type.kind === "array" ? `[${type.length ?? ""}]` : `(${parametersOf(type, depth)})`;
    } else return `${qualifiers}${baseName(type)} ${name}`.trimEnd();
    type = type.kind === "array"
      ? type.element
      : type.kind === "function"
      ? type.result
      : type.target;
  }
}

function parametersOf(type: PlainType & { kind: "function" }, depth: number): string {
  if (!type.parameters) return "";
  if (depth >= MAX_NESTING / 2) return "...";
  const names = type.parameters.map((each) => spell(each, "", depth + 1));
  return [...names, ...type.variadic ? ["..."] : []].join(", ") || "void";
}

function baseName(type: Type): string {
  if ("name" in type) return type.name;
  return type.kind === "struct" || type.kind === "union"
    ? `${type.kind} ${type.tag ?? "{...}"}`
    : type.kind;
}

/** The lines of `ptype`: with typedefs resolved, and the structure or enumeration written out. */
export function spellInFull(type: Type, name: string = "", depth: number = 0): string[] {
  const layers: Type[] = [];
  let base = plain(type);
  for (; base.kind === "pointer" || base.kind === "array";) {
    layers.push(base);
    base = plain(base.kind === "pointer" ? base.target : base.element);
  }
  const declare = (text: string): string =>
    spell(
      layers.reduceRight<Type>(
        (inner, layer) => layer.kind === "array" ? { ...layer, element: inner } : pointerTo(inner),
        text ? { kind: "typedef", name: text, target: VOID } : base,
      ),
      name,
    );
  if (base.kind === "integer" && base.values) {
    const values = base.values.map(([name, value], at, all) =>
      value === (at === 0 ? 0n : all[at - 1][1] + 1n) ? name : `${name} = ${value}`
    );
    return [declare(`${base.name.replace(" {...}", "")} {${values.join(", ")}}`)];
  }
  if (!isRecord(base) || !base.members) return [declare("")];
  const members = base.members.flatMap(({ name = "", type, bits }) => {
    const isAnonymous = isRecord(plain(type)) && spell(type).includes("{") && depth < 2;
    const lines = isAnonymous ? spellInFull(type, name, depth + 1) : [spell(type, name)];
    return [...lines.slice(0, -1), `${lines.at(-1)}${bits ? ` : ${bits[1]}` : ""};`];
  });
  const head = [base.kind, base.tag, "{"].filter(Boolean).join(" ");
  return [head, ...members.map((line) => `    ${line}`), declare("}")];
}
