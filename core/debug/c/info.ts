// What a program's debug table says, with its types linked and its addresses where they are loaded.

import { DuckyError } from "../../common/error.ts";
import type { Program, Symbols } from "../../machine/symbols.ts";
import type { DebugType, DebugVariable } from "../../object/debug_model.ts";
import { type DebugPart, readDebugTable } from "../../object/debug_table.ts";
import { lastAtOrBefore } from "../../object/symbols.ts";
import { type IntegerType, isRecord, plain, type RecordType, type Type } from "./types.ts";

export interface Declaration {
  name: string;
  type: Type;
  external?: boolean;
  /** Of a local: the first and last line of its scope. */
  lines?: [number, number];
  /** With neither of these, the optimiser has left it nowhere that can be told. */
  address?: number;
  slot?: { frame: number; indirect?: boolean; align?: number };
}

export interface CFunction extends Declaration {
  address: number;
  end: number;
  /** Where its prologue ends. In optimised code, that is where it starts. */
  body: number;
  file: string;
  unit: Unit;
  parameters: Declaration[];
  locals: Declaration[];
}

/** One source. */
export interface Unit {
  globals: Declaration[];
  /** Its globals and its functions. */
  declarations: Map<string, Declaration>;
  constants: Map<string, { type: Type; value: bigint }>;
  /** By a typedef's name, or as `struct node`. */
  types: Map<string, Type>;
}

export class DebugInfo {
  readonly units: Unit[] = [];
  /** In order of address. */
  readonly functions: CFunction[] = [];
  /** Why the table cannot be read. The program is then known by its symbols and lines alone. */
  readonly problem?: string;
  readonly #incomplete: RecordType[] = [];

  constructor({ file, base }: Program) {
    try {
      for (const part of readDebugTable(file)) this.#add(part, base);
    } catch (error) {
      if (!(error instanceof DuckyError)) throw error;
      this.problem = error.message;
    }
    this.functions.sort((a, b) => a.address - b.address);
    // What one source only declares, another may define.
    for (const record of this.#incomplete) {
      const name = `${record.kind} ${record.tag}`;
      Object.assign(record, this.units.find(({ types }) => types.has(name))?.types.get(name));
    }
  }

  functionAt(address: number): CFunction | undefined {
    const found = lastAtOrBefore(this.functions, address);
    return found && address < found.end ? found : undefined;
  }

  #add({ unit: described, addresses }: DebugPart, base: number): void {
    const types = link(described.types);
    const at = (index: number): number => base + addresses[index] >>> 0;
    const declare = ({ type, location, name, external, lines }: DebugVariable): Declaration => ({
      name,
      external,
      lines,
      type: types[type],
      ...location &&
        ("address" in location ? { address: at(location.address) } : { slot: location }),
    });
    const globals = described.globals.map(declare);
    const declarations = new Map(globals.map((each) => [each.name, each]));
    const unit: Unit = { globals, declarations, constants: new Map(), types: new Map() };
    for (const { name, external, file, ...each } of described.functions) {
      this.functions.push({
        name,
        external,
        file,
        unit,
        type: types[each.type],
        address: at(each.start),
        end: at(each.end),
        body: at(each.body ?? each.start),
        parameters: each.parameters.map(declare),
        locals: each.locals.map(declare),
      });
      declarations.set(name, this.functions.at(-1)!);
    }
    for (const type of types) this.#name(type, unit);
    this.units.push(unit);
  }

  #name(type: Type, unit: Unit): void {
    if (type.kind === "typedef") unit.types.set(type.name, type);
    else if (type.kind === "integer" && type.values) {
      unit.types.set(type.name, type);
      for (const [name, value] of type.values) unit.constants.set(name, { type, value });
    } else if (type.kind !== "qualified" && isRecord(type) && type.tag) {
      if (type.members) unit.types.set(`${type.kind} ${type.tag}`, type);
      else this.#incomplete.push(type);
    }
  }
}

const INFOS = new WeakMap<Program, DebugInfo>();

/** The table is read when it is first needed. */
export function infoOf(program: Program): DebugInfo {
  if (!INFOS.has(program)) INFOS.set(program, new DebugInfo(program));
  return INFOS.get(program)!;
}

export function cFunctionAt(symbols: Symbols, address: number): CFunction | undefined {
  const program = symbols.programAt(address);
  return program && infoOf(program).functionAt(address);
}

/** Whether the code at `address` came from C, with or without `-g`. */
export function isCompiled(program: Program | undefined, address: number): boolean {
  return program !== undefined && (infoOf(program).functionAt(address) !== undefined ||
    /\.c$/.test(program.table.lineAt(address)?.file ?? ""));
}

export function resultOf({ type }: CFunction): Type | undefined {
  const bare = plain(type);
  return bare.kind === "function" ? bare.result : undefined;
}

function link(described: DebugType[]): Type[] {
  const types: Type[] = [];
  for (const type of described) types.push(linkOne(type, types));
  described.forEach((type, index) => {
    if (type.kind !== "struct" && type.kind !== "union") return;
    (types[index] as RecordType).members = type.members?.map((member) => ({
      ...member,
      type: types[member.type],
    }));
  });
  return types;
}

function linkOne(type: DebugType, earlier: Type[]): Type {
  switch (type.kind) {
    case "void":
      return { kind: "void" };
    case "integer":
    case "real": {
      const { kind, name, size } = type;
      return { kind, name, size, signed: kind === "integer" && type.signed } as Type;
    }
    case "enum": {
      const { tag = "{...}", size, signed } = type;
      const values: IntegerType["values"] = type.values.map(([name, text]) => [name, BigInt(text)]);
      return { kind: "integer", name: `enum ${tag}`, size, signed, values };
    }
    case "struct":
    case "union":
      return { kind: type.kind, tag: type.tag, size: type.size };
    case "array":
      return { ...type, element: earlier[type.element] };
    case "function": {
      const parameters = type.parameters?.map((index) => earlier[index]);
      return { ...type, result: earlier[type.result], parameters };
    }
    default:
      return { ...type, target: earlier[type.target] };
  }
}
