import { assertEquals } from "@std/assert";
import { assemble } from "../../../../core/toolchain/asm/assemble.ts";
import { MAX_MESSAGES, MAX_SOURCE_SIZE } from "../../../../core/toolchain/preprocess/limits.ts";
import { refusal, withFiles, wordsOf } from "../../../support/toolchain.ts";

const lines = (count: number, line: (n: number) => string) =>
  Array.from({ length: count }, (_, n) => `${line(n)}\n`).join("");

Deno.test("a source that is too large is refused unread", () => {
  refusal(new Uint8Array(MAX_SOURCE_SIZE + 1), "64 MiB");
});

Deno.test("a file that includes itself is stopped", () => {
  refusal('#include "a"', "more than 200 deep", withFiles({ a: '#include "a"\n#include "a"' }));
});

Deno.test("includes that double at each level are stopped", () => {
  const padding = `/*${" ".repeat(1 << 16)}*/`;
  const readFile = (path: string) =>
    Number(path) < 40 ? `#include "${Number(path) + 1}"\n`.repeat(2) : padding;
  refusal('#include "0"', "grows past 10000000 tokens", { readFile });
});

Deno.test("macros that double are stopped, whether they make tokens, nothing, or one long token", () => {
  const doubling = lines(60, (n) => `#define M${n + 1} M${n} M${n}`);
  refusal(`#define M0 nop\n${doubling}M60`, "expands to more than");
  refusal(`#define M0\n${doubling}M60`, "expands to more than");
  const nest = (name: string) => `${`${name}(`.repeat(60)}a${")".repeat(60)}`;
  refusal(`#define TWICE(x) x x\n${nest("TWICE")}`, "expands to more than");
  refusal(`#define CAT(x) x ## x\n#define P(x) CAT(x)\n${nest("P")}`, "expands to more than");
});

Deno.test("macros may nest 200 deep, and no deeper", () => {
  const chain = `#define M0 nop\n${lines(300, (n) => `#define M${n + 1} M${n}`)}`;
  assertEquals(wordsOf(`${chain}M199`), [0]);
  refusal(`${chain}M200`, "nested more than 200 deep");
  refusal(`#define F(x) x\n${"F(".repeat(1000)}nop${")".repeat(1000)}`, "nested more than 200");
});

Deno.test("an expression may have 1000 operators, and no more", () => {
  assertEquals(wordsOf(`.word ${"(".repeat(1000)}7${")".repeat(1000)}, ${"1+".repeat(1000)}1`), [
    7,
    1001,
  ]);
  for (const opening of ["(", "-", "1+", "1?1:"]) {
    refusal(`.word ${opening.repeat(9999)}1`, "1000 operators");
  }
});

Deno.test("space is bounded, alone and in sum, and bss costs no memory", () => {
  refusal(".space 0xFFFFFFFF", "must be from 0 to");
  refusal(".space -1", "must be from 0 to");
  refusal(".space 1  .data  .space 256 << 20", "limit of 256 MiB");
  refusal(".align 1 << 20", "must be from 1 to 65536");
  const [bss] = assemble(".section .bss  .space (1 << 30) - 4  .word 0").object.sections;
  assertEquals([bss.size, bss.bytes.length], [1 << 30, 0]);
});

Deno.test("what the object format cannot hold is refused", () => {
  refusal(`${"a".repeat(256)}:`, "255 bytes");
  refusal(`j ${"a".repeat(256)}`, "255 bytes");
  refusal(lines(300, (n) => `.section s${n}, "rl"`), "251 sections");
});

Deno.test("errors and warnings are not endless", () => {
  assertEquals(refusal("bad\n".repeat(1000), "stopped after").diagnostics.length, MAX_MESSAGES + 1);
  assertEquals(assemble("hlt 0xFFFFF\n".repeat(1000)).warnings.length, MAX_MESSAGES + 1);
});
