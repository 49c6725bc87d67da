// The assembler's directives. Each reads its own operands.

import { DuckyError } from "../../common/error.ts";
import { alignUp } from "../../common/text/numbers.ts";
import { MAX_MEMORY_SIZE } from "../../isa/architecture.ts";
import { MAX_ALIGN, type SymbolType } from "../../object/model.ts";
import { errorAt } from "../preprocess/diagnostics.ts";
import { stringBytes, stringText } from "../preprocess/literals.ts";
import { originOf, type Token } from "../preprocess/token.ts";
import type { Assembly } from "./assembly.ts";
import { checkLength } from "./names.ts";
import { parseFlags } from "./sections.ts";

type Directive = (assembly: Assembly, at: Token) => void;

/** The kinds of data, each of which is a directive and can follow `.type name,`. */
const DATA = new Map<string, Directive>(Object.entries({
  // The original marks a byte as a char.
  byte: data("char", list(integer(1))),
  short: data("short", list(integer(2))),
  word: data("word", list(integer(4))),
  ascii: data("ascii", list(text(0))),
  string: data("string", list(text(1))),
  space: data("ascii", space),
}));

export const DIRECTIVES: Map<string, Directive> = new Map<string, Directive>([
  ...[...DATA].map(([kind, directive]): [string, Directive] => [`.${kind}`, directive]),
  [".text", ({ sections }, at) => sections.select(at, ".text")],
  [".data", ({ sections }, at) => sections.select(at, ".data")],
  [".section", section],
  [".align", align],
  [".type", typed],
  [".incbin", data("ascii", includeBinary)],
  [".global", list((assembly) => assembly.names.makeGlobal(assembly.name("a label")))],
  [".file", file],
  [".set", set],
]);

/** Gives the labels before the data its type and size. */
function data(type: SymbolType, emit: Directive): Directive {
  return (assembly, at) => {
    const start = assembly.sections.current.size;
    emit(assembly, at);
    assembly.names.describe(start, type, assembly.sections.current.size - start);
  };
}

function list(item: Directive): Directive {
  return (assembly, at) => {
    do item(assembly, at); while (assembly.cursor.accept(","));
  };
}

function integer(size: number): Directive {
  return (assembly, at) => {
    const expression = assembly.expression();
    const address = assembly.sections.reserve(at, size);
    const section = assembly.sections.current.index;
    assembly.slots.fill(
      { section, address, firstBit: 0, bitCount: 8 * size, flags: 0 },
      expression,
    );
  };
}

function text(zerosAfter: number): Directive {
  return ({ cursor, sections }) => {
    const string = cursor.expectKind("string", "a string in double quotes");
    sections.append(string, stringBytes(string));
    sections.reserve(string, zerosAfter);
  };
}

function space(assembly: Assembly, at: Token): void {
  assembly.sections.reserve(at, assembly.size("the size", 0, MAX_MEMORY_SIZE));
}

function includeBinary({ cursor, sections, preprocessor }: Assembly): void {
  const name = cursor.expectKind("string", "a file's name in double quotes");
  const { content } = preprocessor.findFile(name);
  sections.append(name, typeof content === "string" ? new TextEncoder().encode(content) : content);
}

function typed(assembly: Assembly, at: Token): void {
  const { cursor, names } = assembly;
  names.defineLabel(assembly.name("a name"));
  cursor.expect(",");
  const emit = DATA.get(cursor.next.text.toLowerCase()) ??
    cursor.refuse(`a kind of data (${[...DATA.keys()].join(", ")})`);
  cursor.take();
  cursor.expect(",");
  emit(assembly, at);
}

function align(assembly: Assembly, at: Token): void {
  const unit = assembly.size("the alignment", 1, MAX_ALIGN);
  const { current } = assembly.sections;
  assembly.sections.reserve(at, alignUp(current.size, unit) - current.size);
  // The file has room only for a power of two: the largest that divides the unit.
  current.align = Math.max(current.align, unit & -unit);
}

function section(assembly: Assembly): void {
  const { cursor, sections } = assembly;
  const token = cursor.next.kind === "string" ? cursor.take() : assembly.name("a section's name");
  const name = token.kind === "string" ? stringText(token) : token.text;
  checkLength(token, name);
  if (!cursor.accept(",")) return sections.select(token, name);
  sections.select(token, name, sectionFlags(cursor.expectKind("string", 'flags like "rwl"')));
}

function sectionFlags(string: Token): number {
  const letters = stringText(string);
  try {
    return parseFlags(letters);
  } catch (error) {
    throw error instanceof DuckyError ? errorAt(string, error.message) : error;
  }
}

function file({ cursor, names }: Assembly, at: Token): void {
  const name = stringText(cursor.expectKind("string", "a file's name in double quotes"));
  names.fileNames.set(originOf(at).source.name, name);
}

function set(assembly: Assembly): void {
  const name = assembly.name("a name");
  assembly.cursor.expect(",");
  assembly.names.set(name, assembly.expression());
}
