// Writes the debug table of core/object/debug_model.ts.

import {
  DEBUG_VERSION,
  type DebugFunction,
  type DebugLocation,
  type DebugType,
  type DebugUnit,
  type DebugVariable,
} from "../../../object/debug_model.ts";
import { DEBUG_SECTION } from "../../../object/model.ts";
import { inSystemHeader, lineOf, originOf } from "../../preprocess/token.ts";
import { STACK_ALIGN, wantedAlign } from "../lower/variables.ts";
import type { Global, Procedure } from "../ssa/ir.ts";
import { spellQualifiers } from "../tree/spell.ts";
import type { Unit, Variable } from "../tree/tree.ts";
import type { Type } from "../tree/types.ts";
import type { Listing } from "./listing.ts";
import { bodyOf, endOf, quoted, symbol } from "./symbols.ts";

const BYTES_PER_LINE = 1000;

export function printDebugTable(
  out: Listing,
  file: string,
  unit: Unit,
  globals: Global[],
  optimized: boolean,
): void {
  const table = new Table(globals, optimized);
  for (const { type, token } of unit.types) {
    if (!inSystemHeader(token) || type.alias) table.typeOf(type);
  }
  const described: DebugUnit = {
    file,
    optimized,
    types: table.types,
    globals: unit.globals
      .filter((each) =>
        each.isDefined && each.type.kind !== "function" && !each.literal && !each.end
      )
      .map((each) => ({ ...table.variable(each), external: each.external })),
    functions: globals.flatMap(({ procedure }) => procedure ? table.function(procedure) : []),
  };
  table.finish();
  const json = new TextEncoder().encode(JSON.stringify(described));
  out.section(`.section ${DEBUG_SECTION}, ""`);
  out.line(`  .word ${DEBUG_VERSION}, ${table.addresses.length}, ${json.length}`);
  for (const address of table.addresses) out.line(`  .word ${address}`);
  for (let at = 0; at < json.length; at += BYTES_PER_LINE) {
    out.line(`  .ascii ${quoted(json.subarray(at, at + BYTES_PER_LINE))}`);
  }
}

class Table {
  readonly types: DebugType[] = [];
  readonly addresses: string[] = [];
  /** By a tag's definition, or by the description itself. */
  readonly #indexes = new Map<unknown, number>();
  /** Structures whose members are still to be described. They may lead back to themselves. */
  readonly #open: (() => void)[] = [];
  readonly #placed: Map<Variable | undefined, Global>;
  #procedure?: Procedure;

  constructor(globals: Global[], private readonly optimized: boolean) {
    this.#placed = new Map(globals.map((global) => [global.variable, global]));
  }

  finish(): void {
    for (let describe; (describe = this.#open.pop());) describe();
  }

  function(procedure: Procedure): DebugFunction {
    const { global } = this.#procedure = procedure;
    const { name, type, token, definition, external = false } = global.variable!;
    return {
      name,
      type: this.typeOf(type),
      external,
      file: originOf(token).source.name,
      line: lineOf(originOf(token)),
      start: this.#address(symbol(global)),
      end: this.#address(endOf(global)),
      body: this.optimized ? undefined : this.#address(bodyOf(global)),
      parameters: definition!.parameters.map((each) => this.variable(each)),
      locals: definition!.locals.map((each) => ({
        ...this.variable(each),
        lines: [lineOf(originOf(each.token)), lineOf(originOf(each.end ?? definition!.end))],
      })),
    };
  }

  variable(variable: Variable): DebugVariable {
    return {
      name: variable.name,
      type: this.typeOf(variable.type),
      location: this.#locationOf(variable),
    };
  }

  typeOf(type: Type): number {
    if (type.alias) {
      // What the typedef itself says of qualifiers cannot be told apart any more, so they go outside.
      const target = this.typeOf({ ...type, alias: undefined, qualifiers: 0 });
      return this.#qualified(type, this.#intern({ kind: "typedef", name: type.alias, target }));
    }
    return this.#qualified(type, this.#plain(type));
  }

  #qualified(type: Type, target: number): number {
    const words = spellQualifiers(type).trim();
    return words ? this.#intern({ kind: "qualified", words, target }) : target;
  }

  #plain(type: Type): number {
    switch (type.kind) {
      case "void":
        return this.#intern({ kind: "void" });
      case "real":
        return this.#intern({ kind: "real", name: type.name, size: type.size });
      case "integer": {
        const { name, size, signed, enumeration } = type;
        if (!enumeration) return this.#intern({ kind: "integer", name, size, signed });
        const values = [...enumeration.values ?? []].map((
          [name, value],
        ): [string, string] => [name, `${value}`]);
        return this.#intern({ kind: "enum", tag: enumeration.tag, size, signed, values });
      }
      case "pointer":
        return this.#intern({ kind: "pointer", target: this.typeOf(type.target) });
      case "array": {
        const lengthAt = type.variableLength && !this.optimized
          ? this.#procedure?.slots.get(type.variableLength)?.offset
          : undefined;
        return this.#intern({
          kind: "array",
          element: this.typeOf(type.element),
          length: type.length,
          lengthAt,
        });
      }
      case "function": {
        const parameters = type.parameters?.map((each) => this.typeOf(each));
        return this.#intern({
          kind: "function",
          result: this.typeOf(type.result),
          parameters,
          variadic: type.variadic,
        });
      }
      case "record": {
        const { keyword, tag, size, members } = type.record;
        const record: DebugType = { kind: keyword, tag, size };
        if (!this.#indexes.has(type.record)) {
          this.#open.push(() =>
            record.members = members?.map(({ name, type, offset, bits }) => ({
              name,
              type: this.typeOf(type),
              offset,
              bits: bits && [bits.first, bits.count],
            }))
          );
        }
        return this.#intern(record, type.record);
      }
    }
  }

  #intern(type: DebugType, key: unknown = JSON.stringify(type)): number {
    if (!this.#indexes.has(key)) this.#indexes.set(key, this.types.push(type) - 1);
    return this.#indexes.get(key)!;
  }

  #address(label: string): number {
    return this.addresses.push(label) - 1;
  }

  #locationOf(variable: Variable): DebugLocation | undefined {
    if (variable.storage === "static") {
      const global = this.#placed.get(variable);
      return global && { address: this.#address(symbol(global)) };
    }
    const slot = this.#procedure!.slots.get(variable);
    if (
      slot?.offset === undefined || (this.optimized && (slot.isIndirect || variable.isParameter))
    ) return undefined;
    const align = wantedAlign(variable);
    return {
      frame: slot.offset,
      indirect: slot.isIndirect || undefined,
      align: align > STACK_ALIGN && !slot.isIndirect ? align : undefined,
    };
  }
}
