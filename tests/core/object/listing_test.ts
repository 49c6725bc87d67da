import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import * as fc from "fast-check";
import { disassemble } from "../../../core/isa/disassemble.ts";
import { encode } from "../../../core/isa/encoding.ts";
import { INSTRUCTIONS } from "../../../core/isa/instructions.ts";
import { formatRow, listing } from "../../../core/object/listing.ts";
import { SYMBOL_TYPES } from "../../../core/object/model.ts";
import {
  assemble,
  buildImage,
  buildProgram,
  link,
  type ObjectFile,
  parseObject,
} from "../../../mod.ts";
import { CASES, fixture, wordsOf } from "../../support/toolchain.ts";

const textOf = (file: ObjectFile) => [...listing(file)].map(formatRow).join("\n");
const contents = ({ sections }: ObjectFile) =>
  sections.map(({ name, flags, size, bytes }) => ({ name, flags, size, bytes }));
const linked = (object: ObjectFile, sectionBases = {}) =>
  link([{ name: "a.o", object }], { sectionBases }).program;

Deno.test("an instruction is written as the assembler reads it", () => {
  const lines = [
    "nop",
    "lw r1, sp[-4]",
    "stb fp, r2",
    "cmpu r0, 0x7fff",
    "bge -8",
    "selz r1, r2",
    "j r3",
    "la r0, 300",
  ];
  for (const line of lines) assertEquals(disassemble(wordsOf(line)[0], 0, 0), line);
  assertEquals(disassemble(wordsOf("call 8")[0], 0x100, 0, (at) => `at_${at}`), "call at_268");
  assertEquals(disassemble(20, 0, 1), "dup");
  assertEquals(disassemble(42, 0, 0), ".word 0x0000002a");
});

Deno.test("any words, under any labels, are listed as source that gives them back", () => {
  const often0 = (max: number) => fc.oneof(fc.constant(0), fc.nat(max));
  const instruction = fc.tuple(
    fc.constantFrom(...INSTRUCTIONS.flat().filter((each) => each !== undefined)),
    fc.record({
      a: often0(31),
      b: often0(31),
      c: often0(31),
      cond: fc.nat(7),
      want: fc.nat(1),
      i: fc.nat(1),
      imm: fc.oneof(fc.constant(0), fc.integer({ min: -8, max: 8 }), fc.integer()),
    }),
  ).map(([definition, fields]) => encode(definition, fields));
  const switches = fc.constantFrom(...wordsOf("sis 0  sis 1"));
  const word = fc.oneof({ arbitrary: instruction, weight: 8 }, switches, fc.integer());
  const label = fc.record({
    name: fc.oneof(
      fc.constantFrom("a", "a.2", "add", "R1", "sp", ".", "__LINE__", ".text"),
      fc.string(),
    ),
    address: fc.oneof(fc.nat(40).map((n) => 4 * n), fc.nat(160)),
    size: often0(9),
    type: fc.constantFrom(...SYMBOL_TYPES),
    global: fc.boolean(),
  });
  let [instructions, targets] = [0, 0];
  fc.assert(
    fc.property(
      fc.array(word, { minLength: 20, maxLength: 40 }),
      fc.array(label),
      (words, labels) => {
        const { object } = assemble(`.word ${words}`);
        object.symbols = labels.map((each) => ({ ...each, section: 0, file: "", line: 0 }));
        const text = textOf(object);
        instructions += text.match(/^ +\w/gm)?.length ?? 0;
        targets += text.match(/^ +(j|call|b\w+) (?!r\d|[fs]p )[a-z_.`]/gim)?.length ?? 0;
        assertEquals(contents(assemble(text).object), contents(object));
      },
    ),
    { seed: 1, numRuns: 1000 },
  );
  assert(
    instructions > 5000 && targets > 0,
    `only ${instructions} instructions and ${targets} targets`,
  );
});

Deno.test("the listing of each of the original's files builds the same program", () => {
  for (const { name, sources } of CASES) {
    const program = parseObject(fixture(`built/${name}`));
    const bases = Object.fromEntries(program.sections.map(({ name, base }) => [name, base]));
    assertEquals(buildImage(linked(assemble(textOf(program)).object, bases)), buildImage(program));
    if (sources.length > 1) continue;
    const object = parseObject(fixture(`built/${name}.o`));
    assertEquals(contents(linked(assemble(textOf(object)).object)), contents(linked(object)));
  }
});

Deno.test("references keep their labels, so a listed program can still be moved", () => {
  const source = 'main: lc r0, x + 2  li r1, main  la r2, x  .data x: .string "é\\n"  .word x - 1';
  const { program } = buildProgram(source, { name: "a.s" });
  for (const file of [assemble(source).object, program]) {
    const text = textOf(file);
    for (const part of ["lc r0, x + 2", "li r1, main", "la r2, x", '"\\303\\251\\n"']) {
      assertStringIncludes(text, part);
    }
    assertEquals(buildImage(buildProgram(text).program), buildImage(program));
  }
  assertStringIncludes(textOf(program), "a.s:1");
});
