import { assert, assertEquals, assertMatch, assertThrows } from "@std/assert";
import { readInclude } from "../../../../core/host/includes.ts";
import { compileToAssembly } from "../../../../core/toolchain/cc/compile.ts";
import { assemble, compile, DuckyError, writeObject } from "../../../../mod.ts";
import { ROOT } from "../../../support/cli.ts";
import { generate } from "./generate.ts";
import { assertRuns, LEVELS, run } from "./support.ts";

for (const program of ["arithmetic", "data", "control"]) {
  const name = `${ROOT}tests/core/toolchain/cc/programs/${program}.c`;
  const source = Deno.readTextFileSync(name);

  Deno.test(`programs/${program}.c passes its checks at every level`, () => {
    for (const level of Object.values(LEVELS)) {
      assertRuns({ [name]: source }, "", { ...level, readFile: readInclude });
    }
  });

  Deno.test(`the assembly of programs/${program}.c makes the same object`, () => {
    const options = { name, optimize: 2, debug: true, readFile: readInclude } as const;
    const { assembly } = compileToAssembly(source, options);
    assertEquals(
      writeObject(assemble(assembly).object),
      writeObject(compile(source, options).object),
    );
  });
}

Deno.test("tangled programs with more variables than registers agree at every level", () => {
  const results = new Set();
  for (let seed = 1; seed <= Number(Deno.env.get("SEEDS") ?? 3); seed++) {
    const source = generate(seed);
    // With -g and no optimisation, every variable is in memory and almost no pass runs.
    const { output, status } = run(source, LEVELS["-O0 -g"]);
    assertEquals(status, 0);
    for (const level of ["-O0", "-O2", "-Os -fno-builtin"]) {
      assertRuns(source, output, LEVELS[level]);
    }
    results.add(output);
  }
  assert(results.size > 1);
});

Deno.test("C and assembly call each other by the ABI", () => {
  const c = `#include <stdio.h>
    struct three { int a, b, c; };
    int call_back(void);
    struct three spread(struct three given, char narrow, int, int, int, int, long long split, int last);
    long long callee(char narrow, int b, int c, int d, int e, int f, int g, long long split, int last) {
      return narrow + b + c + d + e + f + g + split + last;
    }
    int main(void) {
      struct three given = {1, 2, 3}, result = spread(given, 4, 0, 0, 0, 0, 0x600000005, 7);
      printf("%d %d %d %d %d", result.a, result.b, result.c, given.a, call_back());
    }`;
  const assembly = `.global spread, call_back
    spread:
      lw r3, r1[8]  stw r1, r3  add r3, r2  stw r0, r3
      lw r3, fp[8]  add r3, r7  stw r0[4], r3
      lw r3, fp[12]  stw r0[8], r3
      ret
    call_back:
      push r8  push r29  li r8, 100  li r29, 1000
      li r0, 0x1FF  li r1, 2  li r2, 0  li r3, 0  li r4, 0  li r5, 0  li r6, 0  li r7, 10
      push 30  push 20  call callee  add sp, 8
      add r0, r1  add r0, r8  add r0, r29  pop r29  pop r8
      ret`;
  for (const level of Object.values(LEVELS)) {
    assertRuns({ "a.c": c, "b.s": assembly }, "7 11 7 1 1161", level);
  }
});

Deno.test("asm takes registers, constants and memory, and keeps what it does not clobber", () => {
  const source = `#include <stdio.h>
    int word = 5;
    static inline __attribute__((always_inline)) int plus(int x, const int k) {
      asm("add %0, %1" : "+r"(x) : "i"(k));
      return x;
    }
    __attribute__((naked)) int seven(void) { asm("li r0, 7; ret"); }
    __attribute__((noinline)) int clobbering(void) { asm volatile("li r8, 0  li r9, 0" ::: "r8", "r9"); return 1; }
    asm(".global eight\\neight: li r0, 8  ret");
    int eight(void);
    int main(void) {
      int kept = plus(word, 10), copy, tied;
      register int fixed asm("r5") = 3;
      asm("lw %[to], %[from]  add %[to], r5  stw %[from], %[to]" : [to] "=&r"(copy), [from] "+m"(word) : "r"(fixed));
      asm(".again%=: dec %0  cmp %0, 2  bg .again%=" : "=r"(tied) : "0"(9));
      for (int round = 0; round < 9; round++) kept += clobbering();
      printf("%d %d %d %d %d", kept, copy, word, tied, seven() + eight());
    }`;
  for (const level of Object.values(LEVELS)) assertRuns(source, "24 8 8 2 15", level);
});

Deno.test("a mistake in an asm is reported at its line of the C source", () => {
  const { message } = assertThrows(() =>
    compile('void f(void) {\n  asm("nop\\n lwx r0, r1");\n}', { name: "a.c" })
  );
  assertMatch(message, /^a\.c:2:\d+: unknown instruction `lwx`/);
});

Deno.test("a variable's place is its definition, and a second _start is refused", () => {
  const { object } = compile("extern int n;\nint n;");
  assertEquals(object.symbols.map(({ name, line }) => [name, line]), [["n", 2]]);
  assertThrows(
    () => run("void _start(void) {} int main(void) {}"),
    DuckyError,
    "add -nostartfiles",
  );
});

Deno.test("branches, addresses and calls reach across megabytes", () => {
  // The compiler judges the size of an asm by its words, so the comments make it see what is there.
  const padding = (bytes) =>
    `asm("j .over%=  .space ${bytes}  .over%=: ${"/* */ ".repeat(bytes / 16)}" ::);`;
  const source = `#include <stdio.h>
    char large[3 << 20];
    int after = 4;
    __attribute__((noinline)) static int early(void) { return 2; }
    __attribute__((noinline)) int wide(int n) {
      int rounds = 0;
      while (n-- > 0) { ${padding(140_000)} rounds++; }
      return rounds;
    }
    void first(void) { ${padding(1_100_000)} }
    void second(void) { ${padding(1_100_000)} }
    int main(void) {
      int (*volatile pointer)(void) = early;
      large[sizeof large - 1] = 1;
      printf("%d", wide(3) + early() + pointer() + after + large[sizeof large - 1]);
    }`;
  assertRuns(source, "12", LEVELS["-O2"]);
});
