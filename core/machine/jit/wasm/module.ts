// Encodes functions as a WebAssembly module, and instantiates it.

import { WASM_PAGE_SIZE } from "../../memory/memory.ts";
import { type Body, type Signature, Type } from "./assembler.ts";

export type Callable = (...parameters: number[]) => unknown;

export interface ModuleParts {
  memory: WebAssembly.Memory;
  table: WebAssembly.Table;
  /** What all functions in the table have. */
  tableSignature: Signature;
  /** They take the first indexes, and `functions` those that follow. */
  imports: [Signature, Callable][];
  functions: [Signature, Body][];
}

// deno-fmt-ignore
const enum Section { custom, type, import, function, export = 7, code = 10 }
// deno-fmt-ignore
const enum Kind { function, table, memory }

const HEADER = [0x00, 0x61, 0x73, 0x6D, 1, 0, 0, 0];
const FUNCTION_TYPE = 0x60;
const FUNCTION_REFERENCE = 0x70;
const BOTH_LIMITS = 1;

/** Returns the module's own functions. */
export function instantiate(parts: ModuleParts): Callable[] {
  const { memory, table, imports, functions } = parts;
  const given = { memory, table, ...imports.map(([, callable]) => callable) };
  const module = new WebAssembly.Module(encodeModule(parts));
  const { exports } = new WebAssembly.Instance(module, { "": given as WebAssembly.ModuleImports });
  return functions.map((_, index) => exports[index] as Callable);
}

function encodeModule(parts: ModuleParts): Uint8Array<ArrayBuffer> {
  const { memory, table, tableSignature, imports, functions } = parts;
  const types = [...new Set([tableSignature, ...[...imports, ...functions].map(([type]) => type)])];
  const words = (count: number): number[] => [count, ...Array(count).fill(Type.i32)];
  // Deno's V8 tests the bounds of every access. Knowing the exact size makes that cheaper, and
  // spares accesses to fixed addresses.
  const exactly = (size: number): number[] => [BOTH_LIMITS, ...unsigned(size), ...unsigned(size)];
  const pages = memory.buffer.byteLength / WASM_PAGE_SIZE;
  const own = (index: number): number[] => unsigned(imports.length + index);

  const sizes = functions.map(([, { bytes }]) => unsigned(bytes.length));
  const count = unsigned(functions.length);
  const codeSize = functions.reduce(
    (sum, [, { bytes }], index) => sum + sizes[index].length + bytes.length,
    count.length,
  );
  const head = HEADER.concat(
    section(
      Section.type,
      types.map((type) => [
        FUNCTION_TYPE,
        ...words(type.parameters),
        ...words(type.results),
      ]),
    ),
    section(Section.import, [
      [0, ...name("memory"), Kind.memory, ...exactly(pages)],
      [0, ...name("table"), Kind.table, FUNCTION_REFERENCE, ...exactly(table.length)],
      ...imports.map(([type], at) => [0, ...name(`${at}`), Kind.function, types.indexOf(type)]),
    ]),
    section(Section.function, functions.map(([type]) => [types.indexOf(type)])),
    section(
      Section.export,
      functions.map((_, at) => [...name(`${at}`), Kind.function, ...own(at)]),
    ),
    section(
      Section.custom,
      functions.map(([, body], at) => own(at).concat(hints(body))),
      name("metadata.code.branch_hint"),
    ),
    [Section.code, ...unsigned(codeSize), ...count],
  );

  const module = new Uint8Array(head.length + codeSize - count.length);
  module.set(head);
  let end = head.length;
  functions.forEach(([, { bytes }], index) => {
    module.set(sizes[index], end);
    module.set(bytes, end += sizes[index].length);
    end += bytes.length;
  });
  return module;
}

/** For each branch: its offset, the hint's length, and that it is not taken. */
function hints({ unlikely }: Body): number[] {
  const bytes = unsigned(unlikely.length);
  for (const offset of unlikely) unsigned(offset, bytes).push(1, 0);
  return bytes;
}

function section(id: Section, items: number[][], title: number[] = []): number[] {
  const content = title.concat(unsigned(items.length), ...items);
  return [id].concat(unsigned(content.length), content);
}

function name(text: string): number[] {
  return [text.length, ...Array.from(text, (character) => character.charCodeAt(0))];
}

function unsigned(value: number, bytes: number[] = []): number[] {
  for (; value >= 0x80; value >>>= 7) bytes.push(value & 0x7F | 0x80);
  bytes.push(value);
  return bytes;
}
