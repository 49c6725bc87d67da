import { assert, assertEquals, assertStringIncludes, assertThrows } from "@std/assert";
import { loadableSections } from "../../../../core/object/load.ts";
import {
  assemble,
  buildImage,
  buildProgram,
  DuckyError,
  link,
  parseObject,
  parseScript,
  writeObject,
} from "../../../../mod.ts";
import { linkSources, sectionOf, wordsIn, wordsOf } from "../../../support/toolchain.ts";

const refuses = (sources: string[], cause: string, options?: Parameters<typeof link>[1]) =>
  assertThrows(() => linkSources(sources, options), DuckyError, cause);
const bases = ({ program }: ReturnType<typeof link>) =>
  program.sections.map(({ name, base }) => [name, base]);

Deno.test("with no script the order is text, rodata, data, others, bss, each on its own page", () => {
  const source = `.section .bss .space 1  .section .mine, "rl" .byte 1  .data .space 257
    .section .rodata.a, "rl" .byte 1  .text nop`;
  assertEquals(bases(linkSources([source])), [
    [".text", 0],
    [".rodata.a", 0x100],
    [".data", 0x200],
    [".mine", 0x400],
    [".bss", 0x500],
  ]);
});

Deno.test("input sections start on a multiple of 4, or of their largest .align", () => {
  const { program } = linkSources([".data .byte 1", ".data a: .byte 2", ".data b: .align 1024"]);
  assertEquals(program.symbols.map(({ address }) => address), [4, 1024]);
});

Deno.test("a symbol is sought in its own file, then among globals, then among sections", () => {
  const { program } = linkSources([
    ".data .word a, b, .text  a:",
    ".global a, b  nop a: nop b: nop",
  ], {
    script: parseScript("(0x10, ('.text', ['.text']), ('.data', ['.data']))"),
  });
  assertEquals(wordsIn(sectionOf(program, ".data").bytes), [0x10C, 0x18, 0x10]);
});

Deno.test("with no script, absolute references are right wherever the program is loaded", () => {
  const source =
    "li r0, x + 4  lc r1, far  .word x  .data x: .word 0  .section .bss .space 1 << 20 far:";
  const program = parseObject(writeObject(buildProgram(source).program));
  const at = (base: number) =>
    wordsOf(`li r0, ${base + 0x104}  lc r1, ${base + 0x100200}  .word ${base + 0x100}`);
  for (const base of [0x30000, 0, 0x20000]) {
    assertEquals(wordsIn(loadableSections(program, base)[0].bytes), at(base));
  }
  assertEquals(wordsIn(buildImage(program, { bio: true }).subarray(1024, 1040)), at(0x30000));
  // The original's loader copies the bytes as they are.
  assertEquals(wordsIn(program.sections[0].bytes), at(0x20000));
});

Deno.test("a program is not moved to where one of its references would be wrong", () => {
  const { program, warnings } = buildProgram("li r0, x  .space 0x58000  x: nop");
  assertEquals(warnings, []);
  assertThrows(() => buildImage(program), DuckyError, "cannot move to 0x00030000");
});

Deno.test("every undefined symbol is named once, with its file and a likely cure", () => {
  const { diagnostics } = refuses(["main: j hidden  j hidden  j mian", "hidden: nop"], "");
  assertEquals(diagnostics.map(({ message }) => message), [
    "undefined symbol hidden, used in 0.o; 1.o has it, but needs .global hidden",
    "undefined symbol mian, used in 0.o; did you mean main?",
  ]);
});

Deno.test("a program built from one source points at its undefined label", () => {
  assertThrows(
    () => buildProgram("main:\n  j mian", { name: "a.s" }),
    DuckyError,
    "a.s:2:5: mian is not defined; did you mean main?",
  );
  assertThrows(() => buildProgram("// nothing"), DuckyError, "is empty");
});

Deno.test("conflicts name both sides", () => {
  refuses([".global a  a: nop", ".global a  a: nop"], "a is defined in both 0.o and 1.o");
  refuses(['.section .a, "rl"', '.section .a, "rwl"'], '.a of 0.o is "rl" and .a of 1.o is "rwl"');
  refuses(
    ["nop nop .data .byte 1"],
    ".text runs from 0x00000000 to 0x00000008, and .data starts at 0x00000004",
    { sectionBases: { ".data": 4 } },
  );
});

Deno.test("an address that does not fit names its symbol and file", () => {
  refuses(
    [".short x  x:"],
    "cannot refer to x from 0.o: its address, 0x00020002, does not fit in 16 bits",
  );
  refuses(["la r0, x  .data x:"], "reaches from -524288 to 524287", {
    sectionBases: { ".data": 0x80004 },
  });
  const { warnings } = linkSources(["li r0, x  .data x:"], { sectionBases: { ".data": 0x60000 } });
  assertStringIncludes(warnings[0].message, "as a negative number");
});

Deno.test("a section base overrides the script, and must name a section that fits", () => {
  const script = parseScript("(0, ('.text', ['.text']), 0x800, ('.data', ['.data']))");
  const source = "nop .data .word 1, 2";
  assertEquals(bases(linkSources([source], { script, sectionBases: { ".data": 0x4000 } })), [[
    ".text",
    0,
  ], [".data", 0x4000]]);
  refuses([source], "did you mean .data?", { sectionBases: { ".dat": 0 } });
  refuses([source], "address space", { sectionBases: { ".data": 0xFFFFFFFC } });
});

Deno.test("a section that the script does not place goes last, with a warning", () => {
  const script = parseScript("(0x1000, ('.data', ['.data']), 0, ('.text', ['.text']))");
  const linked = linkSources(["nop .data .byte 1 .section .rodata .byte 1"], { script });
  assertEquals(bases(linked), [[".data", 0x1000], [".text", 0], [".rodata", 0x1100]]);
  assertStringIncludes(linked.warnings[0].message, "does not place .rodata");
});

Deno.test("linking leaves its inputs as they were, and refuses an executable", () => {
  const { object } = assemble("a: li r0, a", { lines: true });
  const before = writeObject(object);
  const { program } = link([{ name: "a.o", object }]);
  assertEquals(writeObject(object), before);
  assertThrows(() => link([{ name: "a", object: program }]), DuckyError, "already linked");
});

Deno.test("a long assembly and a long link report their progress", () => {
  const shares: number[][] = [[], []];
  const [first, second] = shares.map((seen) => (done, total) => seen.push(done / total));
  const { object } = assemble(`a: ${".word a\n".repeat(60_000)}`, { onProgress: first });
  link([{ name: "a.o", object }], { onProgress: second });
  for (const seen of shares) {
    assert(0 < seen[0] && seen[0] < seen[1] && seen.at(-1)! <= 1, `${seen}`);
  }
});
