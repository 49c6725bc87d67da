import { assertEquals, assertStringIncludes } from "@std/assert";
import { readInclude } from "../../../../core/host/includes.ts";
import { assemble, type AssembleOptions } from "../../../../core/toolchain/asm/assemble.ts";
import { HEADER_NAMES } from "../../../../core/toolchain/preprocess/headers.ts";
import { preprocess } from "../../../../core/toolchain/preprocess/preprocess.ts";
import {
  bytesOf,
  CASES,
  fixture,
  PROGRAMS,
  refusal,
  withFiles,
  wordsOf,
} from "../../../support/toolchain.ts";

/** The output on one line, without line markers. */
function expand(source: string, options?: AssembleOptions) {
  return preprocess(source, options).text.replace(/^# .*/gm, "").replace(/\s+/g, " ").trim();
}

Deno.test("macros are replaced as in C", () => {
  const cases = {
    "#define A B\n#define B A\nA B": "A B",
    "#define F(x) [x]\nF F(F(1)) F\n(2)": "F [[1]] [2]",
    "#define F(a, b) b a\nF((1, 2), 3) F(,)": "3 (1, 2)",
    "#define F (x)\nF(1)": "(x)(1)",
    "#define f(a) a*g\n#define g(a) f(a)\nf(2)(9)": "2*9*g",
    '#define S(x) #x\n#define X(x) S(x)\n#define N 4\nS(N) X(N) S( a  "b\\n" )':
      '"N" "4" "a \\"b\\\\n\\""',
    "#define P(a, b, c) a ## b ## c\n#define xy 7\nP(x,,y) P(,,z) P(,,) P(1,2,3)": "7 z 123",
    "#define V(a, ...) a: .byte 0, ## __VA_ARGS__\nV(x) V(y, 1, 2)": "x: .byte 0 y: .byte 0,1, 2",
    "#define A 1\n#undef A\nA": "A",
    "#define N __LINE__\n\nN __FILE__ __COUNTER__ __COUNTER__": '3 "<source>" 0 1',
    "#define LONG 1 + \\\n 2 /* a\nb */ + 3\nLONG": "1 + 2 + 3",
  };
  for (const [source, expected] of Object.entries(cases)) assertEquals(expand(source), expected);
});

Deno.test("a parameter is found after a dot, and dots join what they touch", () => {
  const source = "#define D(kind, n) .L ## n: .kind n.end .n ## x j n.y\nD(word, a) D(byte,)";
  assertEquals(expand(source), ".La: .word a.end .ax j a.y .L: .byte .end .x j .y");
});

Deno.test("an included file does not join the name before it", () => {
  assertEquals(wordsOf('nop\n#include "a"', withFiles({ a: ".word 5" })), [0, 5]);
});

Deno.test("conditions choose one branch, and skipped text may be anything", () => {
  const source = `#if defined A && A > 1\n1\n#elif defined(B) || NO_MACRO\n2\n#else\n3
    #if 0\n don't “stop”\n#bogus\n#if 1 / 0\n#endif\n#else\n4\n#endif\n#endif
    #ifdef __DUCKY_PURE_ASM__\n5\n#endif\n#ifndef A\n6\n#endif`;
  assertEquals(expand(source, { defines: { A: 2, B: 1 } }), "1 5");
  assertEquals(expand(source, { defines: { A: 1, B: "" } }), "2 5");
  assertEquals(expand(source), "3 4 5 6");
});

Deno.test("mistakes in directives are named", () => {
  const cases = {
    "#if 1": "has no #endif",
    "#endif": "has no #if",
    "#if 1\n#else\n#elif 1\n#endif": "cannot come after #else",
    "#if 1 2\n#endif": "expected an operator",
    "#error no  way": "#error no way",
    "#defien A": "did you mean define?",
    "#define": "the macro's name",
    "#define F(a, a)": "already a parameter",
    "#define F(a) #b": "followed by a parameter",
    "#define F ## a": "cannot start or end",
    "#define F(a) a\nF(1, 2)": "F takes 1 argument, not 2",
    "#define F(a) a\nF(1": "have no `)`",
    "nop /* open": "no closing */",
    '#include "missing.inc"': 'cannot find "missing.inc"',
    "#include <arch/tyy.h>": "did you mean arch/tty.h?",
  };
  for (const [source, cause] of Object.entries(cases)) refusal(source, cause);
});

Deno.test("#warning and a changed definition warn", () => {
  const { warnings } = assemble("#warning careful\n#define A 1\n#define A 1\n#define A 2");
  assertEquals(warnings.map(({ place }) => place?.line), [1, 4]);
});

Deno.test("includes are sought beside the file, in the working directory, in -I, and built in", () => {
  const paths = ["src/arch/tty.h", "arch/tty.h", "one/arch/tty.h", "two/arch/tty.h"];
  const find = (include: string, from: number) => {
    const files = Object.fromEntries(
      paths.slice(from).map((path) => [path, `#define TTY_MMIO_DATA ${path}`]),
    );
    const options = { ...withFiles(files), name: "src/main.s", includeFolders: ["one", "two/"] };
    return expand(`#include ${include}\nTTY_MMIO_DATA`, options);
  };
  assertEquals([0, 1, 2, 3, 4].map((from) => find('"arch/tty.h"', from)), [...paths, "0"]);
  assertEquals(find("<arch/tty.h>", 0), "arch/tty.h");
});

Deno.test("#pragma once holds by whatever path the file is reached", () => {
  const once = "#pragma once\n.byte 1";
  assertEquals(bytesOf('#include "a"\n#include "./a"', withFiles({ a: once, "./a": once })), [1]);
});

Deno.test("a line marker renames what follows", () => {
  refusal('# 40 "other.c" 1\n\nbad', "other.c:41:1:");
  refusal("#line 7\nbad", "<source>:7:1:");
});

Deno.test("the built-in headers hold the machine's numbers", () => {
  const includes = HEADER_NAMES.map((name) => `#include <${name}>\n`).join("");
  const expected = {
    PAGE_MASK: 0xFFFFFF00,
    PTE_EXECUTE: 4,
    EXCEPTION_COPROCESSOR_ERROR: 25,
    BOOT_OS_ADDRESS: 0x30000,
    CONTROL_FLAG_VMDEBUG: 4,
    HDT_HEADER_MAGIC: 0x4D5E6F70,
    HDT_ENTRY_DEVICE: 4,
    HDT_DEVICE_IDENT_LEN: 32,
    BIO_USER: 0x6C,
    BIO_MMIO_DATA: 20,
    KBD_MMIO_DATA: 1,
    RTC_MMIO_HOUR: 4,
    VGA_CMD_DEPTH: 0x23,
  };
  assertEquals(wordsOf(`${includes}.word ${Object.keys(expected)}`), Object.values(expected));
});

Deno.test("preprocessed text assembles to the same code, and keeps its places", () => {
  for (const name of CASES.flatMap(({ sources }) => sources)) {
    const options = { name: `${PROGRAMS}/${name}`, readFile: readInclude };
    const { text } = preprocess(fixture(name), options);
    assertEquals(assemble(text).object, assemble(fixture(name), options).object);
  }
  assertStringIncludes(expand("#define F(a) a\nF(li)F(r0) F(<)F(<) F(/)F(/)"), "li r0 < < / /");
});

Deno.test("an include's path is asked for without its dots", () => {
  const asked: string[] = [];
  const readFile = (path: string) => (asked.push(path), "");
  const names = ["../x.h", "./a/../y.h", "../../z.h", "/../a/../w.h"];
  assemble(names.map((name) => `#include "${name}"\n`).join(""), { name: "os/a.s", readFile });
  assertEquals(asked, ["x.h", "os/y.h", "../z.h", "/../w.h"]);
});

Deno.test("arch/status.h has the bits of the flags and of the keyboard's status", () => {
  const source = "#include <arch/status.h>\n.byte FLAG_INTERRUPTS, FLAG_SIGN, KBD_STATUS_ENDED";
  assertEquals(bytesOf(source), [2, 32, 2]);
});
