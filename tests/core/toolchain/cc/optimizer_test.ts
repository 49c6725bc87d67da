import { assert, assertEquals } from "@std/assert";
import { dumpSsa } from "../../../../core/toolchain/cc/compile.ts";
import { codeOf } from "./support.ts";

const mnemonics = (code: string[]) =>
  code.filter((line) => !line.endsWith(":")).map((line) => line.split(" ")[0]);

/** From the last backward branch's target up to it. */
function loopOf(code: string[]) {
  const targetOf = (line: string) => code.indexOf(`${line.split(" ")[1]}:`);
  const end = code.findLastIndex((line, at) => /^b/.test(line) && targetOf(line) < at);
  return mnemonics(code.slice(targetOf(code[end]), end + 1));
}

Deno.test("calls are inlined, and constants go through structures and dead branches", () => {
  const source = `struct point { int x, y; };
    static struct point make(int x) { return (struct point){x, x > 3 ? x * 2 : missing()}; }
    static const int table[] = {10, 20};
    int f(void) { struct point p = make(5); return p.x + p.y + table[1]; }`;
  assertEquals(codeOf(source, "f"), ["li r0, 35", "ret"]);
});

Deno.test("a common expression and a common load are done once", () => {
  const code = mnemonics(codeOf("int f(int *p, int a) { return (*p * a) ^ (a * *p + 1); }", "f"));
  assertEquals(["lw", "mul"].map((name) => code.filter((each) => each === name).length), [1, 1]);
});

Deno.test("offsets become part of the access, and no copy is left", () => {
  const source = "struct s { int a, b[4]; }; int f(struct s *p) { return p[1].b[2] + 1; }";
  assertEquals(codeOf(source, "f"), ["lw r0, r0[32]", "inc r0", "ret"]);
});

Deno.test("a loop keeps only what changes, steps a pointer and tests last", () => {
  const source =
    "void f(int *a, int n, int x, int y) { for (int i = 0; i < n; i++) a[i] = x * y; }";
  assertEquals(loopOf(codeOf(source, "f")).sort(), ["add", "bl", "cmp", "inc", "stw"]);
});

Deno.test("a test against zero uses the flags that are there", () => {
  assertEquals(
    loopOf(codeOf("void f(char *a, char *b) { while ((*a++ = *b++)); }", "f")).length,
    5,
  );
  assertEquals(
    loopOf(codeOf("int f(int **p) { int n = 0; while (p) n++, p = (int **)*p; return n; }", "f"))
      .sort(),
    ["bnz", "inc", "lw"],
  );
});

Deno.test("a counter that is tested before its step needs no copy", () => {
  const source = "int f(int *p, int n) { int sum = 0; while (n-- > 0) sum += *p++; return sum; }";
  assertEquals(loopOf(codeOf(source, "f")).sort(), ["add", "add", "bg", "cmp", "dec", "lw"]);
});

Deno.test("a dense switch is a table, and a sparse one a search", () => {
  const source = (step: number) =>
    `void g(int); void f(int n) { switch (n) { ${
      [...Array(9).keys()].map((at) => `case ${at * step}: g(${at});`).join("")
    } } }`;
  const jumpsThroughRegister = (step: number) =>
    codeOf(source(step), "f").some((line) => /^j r/.test(line));
  assertEquals([jumpsThroughRegister(1), jumpsThroughRegister(1000)], [true, false]);
});

Deno.test("a quick way out saves no register", () => {
  const code = codeOf(
    "int g(int); int f(int n) { if (n < 0) return 0; return g(n) + g(n + 1) + g(2) + n; }",
    "f",
  );
  assert(code.includes("push r8"));
  assertEquals(code[0], "cmp r0, 0");
  assertEquals(code.slice(-2), ["li r0, 0", "ret"]);
});

Deno.test("volatile accesses all stay, and without optimisation so do all through pointers", () => {
  const accesses = (type: string, options: object) =>
    mnemonics(codeOf(`void f(${type} *p) { int x = 1; *p = x; *p = 2; x = *p; *p; }`, "f", options))
      .filter((name) => /^(lw|stw)$/.test(name));
  assertEquals(accesses("int", { optimize: 2 }), ["stw"]);
  assertEquals(accesses("volatile int", { optimize: 2 }), ["stw", "stw", "lw", "lw"]);
  assertEquals(accesses("int", {}), ["stw", "stw", "lw", "lw"]);
});

Deno.test("under -fno-builtin there is no call that the source does not make", () => {
  const source = `struct big { int words[100]; };
    long long f(struct big *a, long long x) { struct big b = {1}; *a = b; return (x << 5) - (x >> 40) + (x < 3); }`;
  const calls = (options: object) =>
    codeOf(source, "f", options).filter((line) => line.startsWith("call"));
  assertEquals(calls({}), ["call memset", "call memcpy"]);
  assertEquals(calls({ builtins: false }), []);
});

Deno.test("the SSA form can be read", () => {
  const { text } = dumpSsa("int f(int *p, int n) { if (n > 0) n = p[1]; return n + 2; }");
  assertEquals(text.split("\n"), [
    "function f",
    "b0:",
    "  %0 = parameter 0",
    "  %1 = parameter 1",
    "  %2 = gt %1, 0",
    "  branch %2, b1, b2",
    "b1:",
    "  %3 = volatile load %0[4]",
    "  jump b2",
    "b2:",
    "  %4 = phi b1: %3, b0: %1",
    "  %5 = add %4, 2",
    "  return %5",
    "",
  ]);
});
