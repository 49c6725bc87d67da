// The assembler's directives. Each reads its own operands.

import { DuckyError } from "../../common/error.ts";
import { alignUp } from "../../common/text/numbers.ts";
import { MAX_MEMORY_SIZE } from "../../isa/architecture.ts";
import { DEBUG_SECTION, MAX_ALIGN, SECTION_FLAGS, type SymbolType } from "../../object/model.ts";
import { errorAt } from "../preprocess/diagnostics.ts";
import { stringBytes, stringText } from "../preprocess/literals.ts";
import type { Token } from "../preprocess/token.ts";
import type { Assembly } from "./assembly.ts";
import { checkLength, nameOf } from "./names.ts";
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
  [".text", (assembly, at) => enter(assembly, at, ".text")],
  [".data", (assembly, at) => enter(assembly, at, ".data")],
  [".section", section],
  [".align", align],
  [".type", typed],
  [".incbin", data("ascii", includeBinary)],
  [".size", size],
  [".global", list((assembly) => assembly.names.makeGlobal(assembly.name("a label"), false))],
  [".weak", list((assembly) => assembly.names.makeGlobal(assembly.name("a label"), true))],
  [".veneers", ({ slots }) => slots.allowsVeneers = true],
  [".file", file],
  [".loc", location],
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
    const { index: section, flags } = assembly.sections.current;
    // A compiler writes as a word the instruction that has no mnemonic, which is its trap.
    const isCode = size === 4 && assembly.lines.areGiven && flags & SECTION_FLAGS.execute;
    if (isCode) assembly.lines.add(at, section, address);
    assembly.slots.fill(
      { section, address, firstBit: 0, bitCount: 8 * size, flags: 0 },
      expression,
    );
  };
}

function text(zerosAfter: number): Directive {
  return ({ cursor, sections, log }) => {
    const string = cursor.expectKind("string", "a string in double quotes");
    sections.append(string, stringBytes(string, log));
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
  const name = assembly.name("a name");
  cursor.expect(",");
  if (cursor.accept("function")) return names.declare(name);
  names.defineLabel(name);
  const emit = DATA.get(cursor.next.text.toLowerCase().replace(/^\./, "")) ??
    cursor.refuse(`\`function\` or a kind of data (${[...DATA.keys()].join(", ")})`);
  cursor.take();
  cursor.expect(",");
  emit(assembly, at);
}

function size(assembly: Assembly): void {
  const name = assembly.name("a label");
  assembly.cursor.expect(",");
  assembly.names.declare(name, assembly.expression());
}

function align(assembly: Assembly, at: Token): void {
  const unit = assembly.size("the alignment", 1, MAX_ALIGN);
  const { current } = assembly.sections;
  assembly.sections.reserve(at, alignUp(current.size, unit) - current.size);
  // The file has room only for a power of two: the largest that divides the unit.
  current.align = Math.max(current.align, unit & -unit);
}

function section(assembly: Assembly): void {
  const { cursor } = assembly;
  const token = cursor.next.kind === "string" ? cursor.take() : assembly.name("a section's name");
  const name = token.kind === "string" ? stringText(token) : nameOf(token);
  checkLength(token, name);
  if (!cursor.accept(",")) return enter(assembly, token, name);
  enter(assembly, token, name, sectionFlags(cursor.expectKind("string", 'flags like "rwl"')));
}

function enter({ sections, lines }: Assembly, at: Token, name: string, flags?: number): void {
  if (name === DEBUG_SECTION && flags) throw errorAt(at, `${name} takes no flags`);
  sections.select(at, name, flags);
  lines.location = undefined;
}

function sectionFlags(string: Token): number {
  const letters = stringText(string);
  try {
    return parseFlags(letters);
  } catch (error) {
    throw error instanceof DuckyError ? errorAt(string, error.message) : error;
  }
}

function file({ cursor, lines }: Assembly, at: Token): void {
  const number = cursor.next.kind === "number" ? cursor.take() : undefined;
  const name = stringText(cursor.expectKind("string", "a file's name in double quotes"));
  if (number) lines.numberFile(number, name);
  else lines.renameSource(at, name);
}

function location({ cursor, lines }: Assembly): void {
  const file = cursor.expectKind("number", "a file's number");
  lines.locate(file, cursor.expectKind("number", "a line's number"));
}

function set(assembly: Assembly): void {
  const name = assembly.name("a name");
  assembly.cursor.expect(",");
  assembly.names.set(name, assembly.expression());
}
