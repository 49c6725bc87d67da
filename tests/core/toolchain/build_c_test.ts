import { assert, assertEquals, assertStringIncludes, assertThrows } from "@std/assert";
import { buildC } from "../../../core/toolchain/build_c.ts";
import { looksLikeC } from "../../../core/toolchain/language.ts";
import { builtInSource } from "../../../core/toolchain/library/sources.ts";
import { assemble, buildImage, DuckyError, MemoryStorage } from "../../../mod.ts";
import { ROOT } from "../../support/cli.ts";
import { outcomeOf } from "../../support/run_program.ts";

const build = (sources: string[], options?) =>
  buildC(sources.map((source, at) => ({ name: `${at}.c`, source })), options).program;
const names = ({ symbols }) => symbols.map(({ name }) => name);

Deno.test("C, assembly and objects make one program", () => {
  const { program } = buildC([
    { name: "a.s", source: ".global a  a: li r0, ONE  ret" },
    { name: "b.o", object: assemble(".global b  b: li r0, 20  ret").object },
    { name: "main.c", source: "int a(void), b(void); int main(void) { return a() + b() + ONE; }" },
  ], { defines: { ONE: 1 } });
  assertEquals(outcomeOf(program).status, 22);
});

Deno.test("a program gets only what it uses of the library, and may replace any of that", () => {
  const program = build([`#include <stdio.h>
    #include <unistd.h>
    int count;
    ssize_t write(int file, const void *bytes, size_t size) { count += size; return size; }
    int main(void) { fputs("four", stderr); return count; }`]);
  assertEquals(outcomeOf(program), { status: 4, output: "" });
  assertEquals(["fputs", "scanf"].map((name) => names(program).includes(name)), [true, false]);
});

Deno.test("without the library and start-up, only the compiler's helpers are linked", () => {
  const bare = { startFiles: false, standardLibrary: false };
  const divide = "long long f(long long a, long long b) { return a / b; }";
  const program = build([divide], bare);
  assertEquals([program.symbols[0].name, program.symbols[0].address], ["f", 0]);
  assert(names(program).some((name) => name.startsWith("__")));
  const call = "int puts(const char *); void f(void) { puts(0); }";
  assertThrows(() => build([call], bare), DuckyError, "undefined symbol puts");
  assertThrows(() => build([divide]), DuckyError, "no function main");
});

Deno.test("an undefined name is shown in its line, with a likely cure", () => {
  const user = "int pritnf(), hidden();\nint main(void) {\n  return pritnf() + hidden();\n}";
  const owner = "static int hidden(void) { return 1; } int use(void) { return hidden(); }";
  const [first, second] = assertThrows(() => build([user, owner]), DuckyError).diagnostics;
  assertEquals(first.place, { file: "0.c", line: 3, column: 10, text: user.split("\n")[2] });
  assertStringIncludes(first.message, "did you mean printf?");
  assertStringIncludes(second.message, "1.c has it, but it is static there");
});

Deno.test("megabytes of code and data between objects still link, run and boot", () => {
  const { program } = buildC([
    { name: "a.c", source: 'int far(const char *); int main(void) { return far("near"); }' },
    { name: "gap.s", source: ".space 3 << 20  .section .rodata .space 1 << 20" },
    {
      name: "b.c",
      source: `#include <stdio.h>
        char big[2 << 20] = { 1 }; int after = 6;
        int far(const char *text) { printf("%s", text); return big[0] + after; }`,
    },
  ]);
  const storages = { 0: new MemoryStorage(buildImage(program, { bio: true })) };
  for (const outcome of [outcomeOf(program), outcomeOf(undefined, { storages })]) {
    assertEquals(outcome, { status: 7, output: "near" });
  }
});

Deno.test("every built-in line of a program has its source", () => {
  const { lines, symbols } = build(['#include <stdio.h>\nint main(void) { puts("a"); }']);
  const files = new Set(lines.map(({ file }) => file));
  assertEquals([...files].filter((file) => builtInSource(file) === undefined), ["0.c"]);
  const { file, line } = symbols.find(({ name }) => name === "puts");
  assertStringIncludes(builtInSource(file).split("\n")[line - 1], "puts(");
});

Deno.test("C is told from assembly by a brace outside comments, quotes and directives", () => {
  assertEquals(looksLikeC("#include <stdio.h>\nint main()\n{}"), true);
  assertEquals(looksLikeC("#define A {\n/*\n{ */ li r0, '{' // {\n.ascii \"{\" ; note"), false);
});

Deno.test("the packed library is what its sources and the compiler make", () => {
  const args = ["task", "-q", "libc", "--check"];
  const { code, stderr } = new Deno.Command(Deno.execPath(), { args, cwd: ROOT }).outputSync();
  assertEquals([new TextDecoder().decode(stderr), code], ["", 0]);
});
