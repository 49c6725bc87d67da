import { assert, assertEquals, assertMatch } from "@std/assert";
import { prefix } from "../../../core/common/error.ts";
import { explainFault } from "../../../core/machine/explain.ts";
import { Symbols } from "../../../core/machine/symbols.ts";
import { buildC } from "../../../core/toolchain/build_c.ts";
import { buildProgram, configFromObject, createMachine } from "../../../mod.ts";

function explain(program, { size = "1M", isNamed = true, pokes = [] } = {}) {
  const machine = createMachine({ program, pokes, config: configFromObject({ memory: { size } }) });
  machine.run();
  const symbols = new Symbols();
  if (isNamed) symbols.add(program, 0x20000);
  const error = explainFault(machine.processor, symbols);
  return [error, ...error.notes!].map(({ place, message }) =>
    prefix(place) + message.replace(/0x0\w{7} <(\w+)[^>]*>/, "$1")
  );
}

const MISTAKES = `#include <assert.h>
#include <string.h>
volatile int which, zero;
struct pair { int a, b; } *volatile none;
void (*volatile nothing)(void);
__attribute__((noinline)) int down(int n) { return zero ? 0 : down(n + 1) ^ down(n + 2); }
int pong(int);
__attribute__((noinline)) int ping(int n) { volatile char big[9000]; big[0] = n; return pong(n) + big[0]; }
__attribute__((noinline)) int pong(int n) { return ping(n) ^ zero; }
int main(void) {
  if (which == 1) zero = none->b;
  if (which == 2) none->a = 1;
  if (which == 3) zero = strlen((char *)none);
  if (which == 4) nothing();
  if (which == 5) zero = 7 / zero;
  if (which == 6) zero = 0x123456789LL / zero;
  if (which == 7) zero = down(0);
  if (which == 8) zero = ping(0);
  if (which == 9) assert(zero);
  if (which == 10) __builtin_trap();
  return zero;
}`;

for (const optimize of [0, 2] as const) {
  Deno.test(`a C program's mistakes are named, at the user's line, at -O${optimize}`, () => {
    const { program } = buildC([{ name: "a.c", source: MISTAKES }], { optimize });
    const address = 0x20000 + program.symbols.find(({ name }) => name === "which")!.address;
    const run = (value, options = {}) =>
      explain(program, { pokes: [{ address, value, width: 4 }], ...options });
    const headlines = [
      /^a.c:11: machine fault: null pointer: a read of address 0x4$/,
      /^a.c:12: .* null pointer: a write to address 0x0$/,
      /^a.c:13: .* null pointer: a read/,
      /^a.c:14: .* null pointer: a call or jump to address 0x0$/,
      /^a.c:15: machine fault: division by zero$/,
      /^a.c:16: machine fault: division by zero$/,
      /^a.c:6: machine fault: stack overflow, \d+ calls deep$/,
      /^a.c:[89]: machine fault: stack overflow/,
      /^a.c:19: machine fault: the program stopped itself$/,
      /^a.c:20: machine fault: the program stopped itself$/,
    ];
    headlines.forEach((headline, at) => {
      const lines = run(at + 1);
      assertMatch(lines[0], headline);
      assert(lines.length <= 16 && !lines.join().includes("_start"), lines.join("\n"));
    });
    assertMatch(
      run(7).slice(2).join("\n"),
      /^a.c:6: called from down, \d+ times\na.c:17: .* main$/,
    );
    assertMatch(run(3)[1], /^<built-in>\/string\/.* at strlen/);
    assertMatch(run(1, { isNamed: false })[0], /null pointer/);
  });
}

Deno.test("recursion in assembly is a stack overflow, whatever it runs into", () => {
  for (const top of [0x10000, 0x7000, 0x40000]) {
    const { program } = buildProgram(`li sp, ${top}  f: call f`);
    assertMatch(explain(program)[0], /machine fault: stack overflow/);
  }
});

Deno.test("a handler that has no stack is blamed, and not what it interrupted", () => {
  const source = "li r0, 8 * 18  la r1, handler  stw r0, r1  div r0, r2  handler: hlt 0";
  const lines = explain(buildProgram(source).program);
  assertMatch(lines[0], /cannot enter vector 18 with sp 0x00000000/);
  assertMatch(lines.at(-1)!, /not to blame: vector 18 needs .* at 0x94$/);
});

Deno.test("an unbalanced retint is shown as itself", () => {
  const source = `li r0, 8  la r1, handler  stw r0, r1  li r1, 0x7000  stw r0[4], r1  int 1
    handler: push 64  push 0  push 0  retint`;
  const config = configFromObject({ cpu: { "check-frames": true, "math-coprocessor": true } });
  const { program } = buildProgram(source);
  const machine = createMachine({ program, config, engine: "interpreter" });
  machine.run();
  const { message, notes } = explainFault(machine.processor);
  assertMatch(`${message} ${notes![0].message}`, /unbalanced frame.*: retint$/);
});

Deno.test("a stack that was never set, and a pointer beyond memory, are no overflow", () => {
  const unset = explain(buildProgram("f: call f").program);
  assertEquals([/overflow/.test(unset[0]), /sp is 0/.test(unset.at(-1)!)], [false, true]);
  const wild = explain(
    buildProgram("li sp, 0x7000  call f  f: lc r0, 0x700000  lw r0, r0").program,
  );
  assertMatch(wild[0], /fault: 0x00700000 is outside memory/);
});
