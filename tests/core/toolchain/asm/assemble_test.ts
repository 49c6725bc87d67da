import { assertEquals, assertStringIncludes } from "@std/assert";
import { flagLetters } from "../../../../core/object/model.ts";
import { assemble } from "../../../../core/toolchain/asm/assemble.ts";
import { bytesOf, refusal, withFiles, wordsOf } from "../../../support/toolchain.ts";

const warningsOf = (source: string) => assemble(source).warnings.map(({ message }) => message);
const same = (a: string, b: string) => assertEquals(wordsOf(a), wordsOf(b));

Deno.test("each form is encoded as the manual lays it out", () => {
  assertEquals(
    wordsOf("add r1, r2  add r1, -1  li sp, 0x40000  ble -8  selg r1, 5  cas r1, r2, r3"),
    [
      28 | 1 << 6 | 2 << 11,
      (28 | 1 << 6 | 1 << 16 | -1 << 17) >>> 0,
      9 | 31 << 6 | 1 << 11 | 0x40000 << 12,
      (50 | 5 << 11 | 1 << 15 | -2 << 16) >>> 0,
      51 | 1 << 6 | 5 << 16 | 1 << 19 | 1 << 20 | 5 << 21,
      7 | 1 << 6 | 2 << 11 | 3 << 16,
    ],
  );
});

Deno.test("an offset of 0 is encoded as no offset", () => same("lw r1, r2[1 - 1]", "lw r1, r2"));

Deno.test("a line break is only white space", () => same("add\nr1\n,\n2 nop", "add r1, 2\nnop"));

Deno.test("mnemonics, directives and registers take any case, and r30 and r31 exist", () => {
  same("MOV R30, r31  Push SP  .WORD 1", "mov fp, sp  push sp  .word 1");
});

Deno.test("a mnemonic can be a label", () =>
  same("add: j add  call ret  ret: ret", "j -4 call 0 ret"));

Deno.test("a label may be named R0, as in the original", () => {
  same("R0: la r1, R0", "la r1, -4");
  same("R0: j R0  call R1  j R0 + 4  R1: push R2", "j -4  call 4  j -8  push r2");
  same(".set SP, 5  add r1, SP", "add r1, 5");
  assertStringIncludes(warningsOf("R0: j R0")[0], "R0 is taken for the label");
  refusal("sp: nop", "is a register");
});

Deno.test("expressions follow C", () => {
  const cases = {
    "1 + 2 * 3": 7,
    "(1 + 2) * 3": 9,
    "10 - 3 - 2": 5,
    "-7 / 2": -3,
    "-7 % 2": -1,
    "1 << 4 | 3 & 1 ^ 2": 19,
    "~0xF": -16,
    "!5 + !0": 1,
    "2 < 3 == 1": 1,
    "0 && 1 / 0 || 4": 1,
    "0 ? 1 / 0 : 1 ? 2 : 3": 2,
    "0xFFFFFFFF >> 4": 0xFFFFFFF,
    "(1 << 40) >> 38": 4,
    "0b101 + 010 + 'a' + '\\n' + 1UL": 121,
  };
  for (const [text, value] of Object.entries(cases)) {
    assertEquals(wordsOf(`.word ${text}`), [value >>> 0], text);
  }
  refusal(".word 1 / 0", "division by zero");
  refusal(".word (1 << 63) * 4 / 8", "exceeds 64 bits");
  refusal("a: .word a * 2", "a label can only have a number added");
});

Deno.test("labels of one section subtract to a number, even before they are defined", () => {
  same(".set n, (b - a) / 4  li r0, n  a: .word . - a, . - a  b:", "li r0, 2  .word 0, 4");
  refusal("a: .word b - a  .data b:", "different sections");
  refusal(".space b - a  a: b:", "known at this point");
});

Deno.test("each use of a .set name takes the value of that moment", () => {
  same(".set n, 1  li r0, n  .set n, n + 1  .word n", "li r0, 1  .word 2");
  const { object } = assemble(".set link, 0  a: .word link  .set link, a  b: .word link + 4");
  assertEquals(object.relocations.map((r) => [r.address, r.symbol, r.addend]), [[4, "a", 4]]);
  refusal(".word n  .set n, 1", "used before .set");
});

Deno.test("a long chain of .set names that wait for a label costs no depth", () => {
  assertEquals(wordsOf(`a: .set n, b - a ${".set n, n + n - n + 1\n".repeat(20000)} .word n b:`), [
    20004,
  ]);
});

Deno.test("lc takes one instruction when it can, and two otherwise", () => {
  same("lc r1, 0x7FFFF  lc r1, 0xFFFFFFFF", "li r1, 0x7FFFF  li r1, -1");
  same("lc r1, 0x80000", "li r1, 0  liu r1, 8");
  same("lc r1, -0x12345678", "li r1, 0xA988  liu r1, 0xEDCB");
  assertEquals(refusal("lc r1, 1 << 32", "does not fit in 32 bits").diagnostics.length, 1);
});

Deno.test("sis with a constant switches the mnemonics", () => {
  assertEquals(wordsOf("sis 1  dup  sis 0  sis r1  sis 7  nop").length, 6);
  refusal("dup", "`sis 1` selects that");
  refusal("sis 1  nop", "`sis 0` selects that");
});

Deno.test("no value is cut silently", () => {
  assertEquals(bytesOf(".byte -128, 255  .short -32768, 65535"), [128, 255, 0, 128, 255, 255]);
  refusal(".byte 256", "(-128 to 255)");
  refusal(".short -32769", "(-32768 to 65535)");
  refusal(".word 0x100000000", "(-2147483648 to 4294967295)");
  refusal("add r0, 32768", "(-16384 to 32767)");
  refusal("sele r0, -1025", "(-1024 to 2047)");
  refusal("j 6", "no multiple of 4");
  refusal('.ascii "\\400"', "above \\377");
  refusal(".byte 'é'", "a character is one byte");
  refusal("be far  .space 131072  far:", "reaches from -131072 to 131068");
  refusal("j odd  .byte 0  odd:", ".align 4");
});

Deno.test("a value that the CPU will read differently gets a warning", () => {
  assertEquals(warningsOf("hlt 0xFFFFF  cmpu r0, -1  liu r0, 0x12345"), [
    "the CPU will read 1048575 as -1",
    "the CPU will read -1 as 32767",
    "the CPU will read 74565 as 9029",
  ]);
  assertEquals(warningsOf("cmpu r0, 0x7FFF  liu r0, 0xFFFF  liu r0, -1  .byte 255"), []);
  assertStringIncludes(warningsOf(".section .bss  .word 0  .word 1, 2").join(), "this is lost");
});

Deno.test("strings take C's escapes", () => {
  assertEquals(bytesOf('.string "\\x41B\\101\\0\\e\\\\\\u00e9", ""'), [
    65,
    66,
    65,
    0,
    27,
    92,
    195,
    169,
    0,
    0,
  ]);
  assertEquals(bytesOf('.ascii "a\\_b"'), [97, 92, 95, 98]);
  assertStringIncludes(warningsOf('.ascii "C:\\dos"')[0], "the escape \\d is unknown");
});

Deno.test(".incbin adds a file's bytes", () => {
  assertEquals(bytesOf('.incbin "a.bin" .byte 9', withFiles({ "a.bin": Uint8Array.of(0, 255) })), [
    0,
    255,
    9,
  ]);
});

Deno.test("sections get their flags, their pages and their largest alignment", () => {
  const { object, warnings } = assemble(
    'nop  .section .bss .space 300  .section .a, "RWL" .byte 1 .align 16  .section .b end:',
  );
  assertEquals(
    object.sections.map((s) => [s.name, flagLetters(s.flags), s.base, s.size, s.align]),
    [
      [".text", "rxl", 0, 4, 1],
      [".bss", "rwlb", 256, 300, 1],
      [".a", "rwl", 768, 16, 16],
      [".b", "rl", 1024, 0, 1],
    ],
  );
  assertEquals(warnings.length, 1);
  assertStringIncludes(warningsOf('.section .a, "rw"')[0], "will not be loaded");
  const reopened = assemble('.section .a, "rlm"  .section .a, "rwl"');
  assertEquals(flagLetters(reopened.object.sections[0].flags), "rl");
  assertStringIncludes(reopened.warnings[0].message, 'already has the flags "rl"');
  refusal('.section .a, "ax"', '"a" is not a section flag');
  refusal(".section .symtab", "kept for a table");
});

Deno.test("an absolute reference within one section is left to the linker", () => {
  const { object } = assemble("a: j a  li r0, a");
  assertEquals(object.relocations.map(({ address }) => address), [4]);
});

Deno.test("one run reports every error, in the order of the lines", () => {
  const { diagnostics } = refusal("j odd\n.byte 1\nodd: lii r0, 1\nhlt\nnop\nadd r1 r2\nodd:", "");
  assertEquals(diagnostics.map(({ place }) => [place?.line, place?.column]), [
    [1, 3],
    [3, 6],
    [4, 4],
    [6, 8],
    [7, 1],
  ]);
  assertStringIncludes(diagnostics[1].message, "did you mean li?");
  assertStringIncludes(diagnostics[2].message, "expected a value after `hlt`");
  assertEquals(diagnostics[4].notes?.[0].place?.line, 3);
});

Deno.test("an error is traced through macros and includes", () => {
  const files = { "a.inc": "#define INNER inc 5\n#define OUTER nop INNER\n  OUTER" };
  const [{ place, notes }] =
    refusal('\n#include "a.inc"', "expected a register", withFiles(files)).diagnostics;
  assertEquals(place, { file: "a.inc", line: 3, column: 3, text: "  OUTER" });
  assertEquals(notes?.map((note) => [note.message, note.place?.line, note.place?.column]), [
    ["in the expansion of OUTER", 2, 19],
    ["in the expansion of INNER", 1, 19],
    ["included from here", 2, 10],
  ]);
});

Deno.test("the habits of other assemblers are answered with ours", () => {
  refusal("nop ; comment", "comments start with //");
  refusal("# comment", "comments start with //");
  refusal("li r0, #5", "numbers need no prefix");
  refusal("lw r0, [r1]", "like r1 or r1[4]");
  const cases = {
    '.asciz "a"': "here it is .string",
    "iret": "here it is retint",
    "jmp a": "here it is j",
    "sw r0, r1": "here it is stw, with the address first",
    "mov r0, 5": "`li` loads a number",
    "mov r0, label": "`la` loads a label's address",
    "lw r0, label": "load the address into a register first, with `la`",
    "stw r0, 5": "load the value into a register first, with `li`",
    "mov r0, cr1": "`ctr` and `ctw`",
    "add r0, r1, r2": "`add` takes two operands, and the result replaces the first",
    "bne r0, r1, a": "compare with `cmp` first",
  };
  for (const [source, cause] of Object.entries(cases)) refusal(source, cause);
});

Deno.test("the original's other spellings are accepted", () => {
  same("section .text  .type v, .word, 5  word 6  global v", ".word 5, 6");
  same("#ifdef __ASSEMBLER__\nla r0,\ndata\ndata: nop\n#endif", "la r0, 0  nop");
});

Deno.test("crN names a control register, and only where one is wanted", () => {
  same("#include <arch/system.h>\nctr r1, CONTROL_TIMER  ctw CR4, r2", "ctr r1, r8  ctw r4, r2");
  same("cr4: j cr4", "j -4");
});
