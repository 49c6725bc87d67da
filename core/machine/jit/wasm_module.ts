// Encodes functions as a WebAssembly module, and instantiates it.

import { WASM_PAGE_SIZE } from "../memory/memory.ts";
import { type Code, I32, type Locals, unsigned } from "./wasm.ts";

/** It takes the first `parameters` of its locals, returns an i32, and never runs off its end. */
export interface WasmFunction {
  parameters: number;
  locals: Locals;
  body: Code;
}

export interface Imports {
  memory: WebAssembly.Memory;
  table?: WebAssembly.Table;
  /** If given, it is function 0, and the module's own start at 1. */
  host?: HostFunction;
}

export type HostFunction = (a: number, b: number, c: number) => number;
export type Main = (argument: number) => number;

// deno-fmt-ignore
const enum Section { custom, type, import, function, export = 7, code = 10 }
// deno-fmt-ignore
const enum Kind { function, table, memory }

const HEADER = [0x00, 0x61, 0x73, 0x6D, 1, 0, 0, 0];
const FUNCTION_TYPE = 0x60;
const FUNCTION_REFERENCE = 0x70;
const NO_RESULT = 0x40;
const NO_LIMITS = [0, 0];
const BOTH_LIMITS = 1;
const UNREACHABLE = 0x00;
const END = 0x0B;

/** Returns the first of `functions`, which takes one parameter and may call the others by index. */
export function instantiate(functions: WasmFunction[], imports: Imports): Main {
  const module = new WebAssembly.Module(encodeModule(functions, imports));
  return new WebAssembly.Instance(module, { "": { ...imports } }).exports.main as Main;
}

function encodeModule(
  functions: WasmFunction[],
  { memory, table, host }: Imports,
): Uint8Array<ArrayBuffer> {
  const bodies = functions.map(({ parameters, locals, body }) =>
    new Flattener([
      vector(locals.types.slice(parameters).map((type) => [1, type])),
      body,
      UNREACHABLE,
      END,
    ])
  );
  const types = functions.map(({ parameters, locals }) => [
    FUNCTION_TYPE,
    vector(locals.types.slice(0, parameters)),
    vector([I32]),
  ]);
  // Deno's V8 tests the bounds of every access. Knowing the exact size makes that cheaper, and
  // spares accesses to fixed addresses.
  const pages = unsigned(memory.buffer.byteLength / WASM_PAGE_SIZE);
  const imports: Code[] = [[name(""), name("memory"), Kind.memory, BOTH_LIMITS, pages, pages]];
  if (table) imports.push([name(""), name("table"), Kind.table, FUNCTION_REFERENCE, NO_LIMITS]);
  if (host) {
    const type = types.push([FUNCTION_TYPE, vector([I32, I32, I32]), vector([I32])]) - 1;
    imports.push([name(""), name("host"), Kind.function, type]);
  }
  const first = host ? 1 : 0;
  const hints = bodies.map((body, index) => [first + index, vector(body.hints)]);
  return Uint8Array.from([
    ...HEADER,
    ...section(Section.type, vector(types)),
    ...section(Section.import, vector(imports)),
    ...section(Section.function, vector(functions.map((_, index) => index))),
    ...section(Section.export, vector([[name("main"), Kind.function, first]])),
    ...section(Section.custom, [name("metadata.code.branch_hint"), vector(hints)]),
    ...section(Section.code, vector(bodies.map(({ bytes }) => [unsigned(bytes.length), bytes]))),
  ]);
}

function section(id: Section, content: Code): number[] {
  const { bytes } = new Flattener(content);
  return new Flattener([id, unsigned(bytes.length)]).bytes.concat(bytes);
}

function vector(items: Code[]): Code {
  return [unsigned(items.length), items];
}

function name(text: string): Code {
  return vector(Array.from(text, (character) => character.charCodeAt(0)));
}

/** Turns a tree into bytes, and its labels into depths. */
class Flattener {
  readonly bytes: number[] = [];
  /** Entries of the branch hint section: an offset in `bytes`, a length, and whether it is taken. */
  readonly hints: Code[] = [];
  #depth = 0;

  constructor(code: Code) {
    this.#add(code);
  }

  #add(code: Code): void {
    if (typeof code === "number") this.bytes.push(code);
    else if (Array.isArray(code)) {
      for (let index = 0; index < code.length; index++) this.#add(code[index]);
    } else if ("targets" in code) {
      this.#add(code.prefix);
      for (const target of code.targets) this.#add(unsigned(this.#depth - target.depth));
    } else {
      if (code.hint) this.hints.push([unsigned(this.bytes.length), 1, +(code.hint === "likely")]);
      this.bytes.push(code.opcode, NO_RESULT);
      this.#depth++;
      if (code.label) code.label.depth = this.#depth;
      this.#add(code.body);
      this.#depth--;
      this.bytes.push(END);
    }
  }
}
