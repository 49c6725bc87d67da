// Encodes functions as a WebAssembly module, and instantiates it.

import { WASM_PAGE_SIZE } from "../../memory/memory.ts";
import { type Body, type Signature, Type } from "./assembler.ts";

export type Callable = (...parameters: number[]) => unknown;

// deno-fmt-ignore
const enum Section { custom, type, import, function, export = 7, code = 10 }
// deno-fmt-ignore
const enum Kind { function, table, memory }

const HEADER = [0x00, 0x61, 0x73, 0x6D, 1, 0, 0, 0];
const FUNCTION_TYPE = 0x60;
const FUNCTION_REFERENCE = 0x70;
const BOTH_LIMITS = 1;
const BRANCH_HINTS = name("metadata.code.branch_hint");

/** Makes modules that have the same imports. */
export class Linker {
  /** The bytes that they all start with. */
  readonly #head: number[];
  readonly #imports: WebAssembly.Imports;
  readonly #firstIndex: number;

  /** The first of `signatures` is that of the table's functions. `imports` take the first indexes. */
  constructor(
    memory: WebAssembly.Memory,
    table: WebAssembly.Table,
    private readonly signatures: Signature[],
    imports: [Signature, Callable][],
  ) {
    const words = (count: number): number[] => [count, ...Array(count).fill(Type.i32)];
    // With the exact size, V8 tests no bounds for fixed addresses.
    const exactly = (size: number): number[] => [BOTH_LIMITS, ...unsigned(size), ...unsigned(size)];
    this.#head = HEADER.concat(
      section(
        Section.type,
        signatures.map((it) => [FUNCTION_TYPE, ...words(it.parameters), ...words(it.results)]),
      ),
      section(Section.import, [
        [0, ...name("memory"), Kind.memory, ...exactly(memory.buffer.byteLength / WASM_PAGE_SIZE)],
        [0, ...name("table"), Kind.table, FUNCTION_REFERENCE, ...exactly(table.length)],
        ...imports.map(([it], at) => [0, ...name(`${at}`), Kind.function, signatures.indexOf(it)]),
      ]),
    );
    const given = { memory, table, ...imports.map(([, callable]) => callable) };
    this.#imports = { "": given as WebAssembly.ModuleImports };
    this.#firstIndex = imports.length;
  }

  instantiate(functions: [Signature, Body][]): Callable[] {
    const module = new WebAssembly.Module(this.#encode(functions));
    const { exports } = new WebAssembly.Instance(module, this.#imports);
    return functions.map((_, index) => exports[index] as Callable);
  }

  #encode(functions: [Signature, Body][]): Uint8Array<ArrayBuffer> {
    const index = (at: number): number[] => unsigned(this.#firstIndex + at);
    const code = [
      unsigned(functions.length),
      ...functions.flatMap(([, { bytes }]) => [unsigned(bytes.length), bytes]),
    ];
    const codeSize = code.reduce((sum, part) => sum + part.length, 0);
    const head = this.#head.concat(
      section(Section.function, functions.map(([it]) => [this.signatures.indexOf(it)])),
      section(
        Section.export,
        functions.map((_, at) => name(`${at}`).concat(Kind.function, index(at))),
      ),
      section(
        Section.custom,
        functions.map(([, body], at) => hints(body, index(at))),
        BRANCH_HINTS,
      ),
      unsigned(codeSize, [Section.code]),
    );
    const module = new Uint8Array(head.length + codeSize);
    let end = 0;
    for (const part of [head, ...code]) {
      module.set(part, end);
      end += part.length;
    }
    return module;
  }
}

/** Appends, for each branch: its offset, the hint's length, and that it is not taken. */
function hints({ unlikely }: Body, bytes: number[]): number[] {
  unsigned(unlikely.length, bytes);
  for (const offset of unlikely) unsigned(offset, bytes).push(1, 0);
  return bytes;
}

function section(id: Section, items: number[][], title: number[] = []): number[] {
  const content = title.concat(unsigned(items.length), ...items);
  return unsigned(content.length, [id]).concat(content);
}

function name(text: string): number[] {
  return [text.length, ...Array.from(text, (character) => character.charCodeAt(0))];
}

function unsigned(value: number, bytes: number[] = []): number[] {
  for (; value >= 0x80; value >>>= 7) bytes.push(value & 0x7F | 0x80);
  bytes.push(value);
  return bytes;
}
