// What the assembler has for a compiler's output.

import { assertEquals, assertStringIncludes } from "@std/assert";
import { formatRow, listing } from "../../../../core/object/listing.ts";
import { assemble, buildProgram, parseObject, writeObject } from "../../../../mod.ts";
import { refusal, wordsOf } from "../../../support/toolchain.ts";

const symbolsOf = (source: string) => assemble(source).object.symbols;
const names = (symbols) => symbols.map(({ name }) => name);

Deno.test("a name in backquotes is never a register, a keyword or a macro", () => {
  const source =
    "#define M 1\n.global `r1`  `sp`: call `add`\n`add`: j `r1`\n`r1`: .word `a$é`+4, `M`";
  const { object } = assemble(source);
  assertEquals(names(object.symbols), ["sp", "add", "r1"]);
  assertEquals(object.relocations.map((r) => [r.symbol, r.addend]), [["a$é", 4], ["M", 0]]);
  assertEquals(wordsOf(source), wordsOf("call 0  j 0  .word 0, 0"));
  assertEquals(wordsOf("`a`: j a"), wordsOf("j -4"));
  refusal("`nop` nop", "expected `:`");
});

Deno.test("a listing keeps quoted names, weak symbols and .veneers", () => {
  const source =
    ".veneers .weak `sp`, gone  `sp`: call `r1`  lc r0, gone  la r0, .L1  j `__LINE__`" +
    " .data .L1: .word `a$b`";
  const { object } = assemble(source);
  const again = assemble([...listing(object)].map(formatRow).join("\n")).object;
  const essence = (
    { symbols, relocations },
  ) => [symbols.map((s) => ({ ...s, line: 0 })), relocations];
  assertEquals(essence(again), essence(object));
  assertEquals(parseObject(writeObject(object)), object);
});

Deno.test("a compiled source keeps its .L labels to itself", () => {
  const source = "f: j .L1  .L1: la r0, .L2  .data .L2: counter.1: .word 0";
  assertEquals(names(symbolsOf(source)), ["f", ".L1", ".L2", "counter.1"]);
  assertEquals(names(symbolsOf(`.veneers ${source}`)), ["f", ".L2", "counter.1"]);
  assertEquals(names(buildProgram(`.veneers ${source}`).program.symbols), ["f", "counter.1"]);
});

Deno.test("a global .set name is a symbol, and any alias may be used before it is set", () => {
  const source = "call b  call c  .global b  .set c, b  .set b, a + 4  .set d, a  a: nop nop";
  assertEquals(wordsOf(source), wordsOf("call 8  call 4  nop nop"));
  assertEquals(symbolsOf(source).map((s) => [s.name, s.address, s.type, s.global]), [
    ["a", 8, "function", false],
    ["b", 12, "function", true],
  ]);
  refusal(".global n  .set n, 1", "only a label can be global");
  refusal(".weak n  .set n, elsewhere", "only a label can be global");
  refusal(".global n  a: .set n, a - 1", "outside the section");
  refusal("j a  .set a, b  .set b, a", "used before .set");
});

Deno.test(".type and .size describe a label, before it or after", () => {
  const [f, v] = symbolsOf(".type f, function  f: .word 0  v: .word 1  .byte 2  .size v, . - v");
  assertEquals([f.type, v.size], ["function", 5]);
  refusal("v: .size v, -1", "a number of bytes");
});

Deno.test(".loc gives the only lines, with or without -g", () => {
  const source = `nop .file 1 "a.c" .file 2 "b.h"  f: .loc 1 12  nop\nnop  .loc 2 12 nop
    .loc 1 0 nop  .loc 1 3 .data v: .word 0`;
  for (const lines of [false, true]) {
    const { object } = assemble(source, { lines });
    assertEquals(object.lines.map((l) => [l.address, l.size, l.file, l.line]), [
      [4, 8, "a.c", 12],
      [12, 4, "b.h", 12],
    ]);
    assertEquals(object.symbols.map(({ file, line }) => [file, line]), [["a.c", 12], ["a.c", 0]]);
  }
  assertStringIncludes(refusal(".loc 1 2", "").message, "name this file first");
});
