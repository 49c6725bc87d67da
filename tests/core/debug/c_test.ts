import { assert, assertEquals, assertMatch, assertRejects, assertThrows } from "@std/assert";
import { DuckyError } from "../../../core/common/error.ts";
import { spell } from "../../../core/debug/c/types.ts";
import { describeCall, describeStop } from "../../../core/debug/describe.ts";
import { childrenOf, localsOf } from "../../../core/debug/variables.ts";
import { Random } from "../../support/programs.ts";
import { collect } from "../../support/machine.ts";
import { compiled, debugProgram } from "./support.ts";

const LIST = Deno.readTextFileSync(new URL("list.c", import.meta.url));
const debugList = () => debugProgram(compiled(LIST));

Deno.test("values are shown by their types", async () => {
  const { dbg, print, runTo } = debugList();
  await runTo("36");
  const shown = {
    "m": '{name = "duck", c = BLUE, f = 0.1, d = 2.5, lo = 5, hi = -3, i = 1094861636, ' +
      'b = "DCBA", big = -5000000000, ok = true, fn = ADDRESS <square>}',
    "*p": "{key = 16, next = ADDRESS}",
    "*p->next->next": "{key = 10, next = 0x0}",
    "p[0].next->key + grid[1][2] * 0.5": "15",
    "grid": "{{1, 2, 3}, {4, 5, 6}}",
    "zeros": "{0 <repeats 500 times>}",
    "vla": "{10, 12, 16}",
    "sizeof vla + sizeof(struct misc) + sizeof *p->next->next->next": "68",
    "greeting": 'ADDRESS "hi\\n"',
    "greeting[1]": "105 'i'",
    "*grid[1]@2": "{4, 5}",
    "&grid[1][1] - &grid[0][0]": "4",
    "((node_t *)(unsigned)p)->key": "16",
    "*(int (*)[2])grid": "{1, 2}",
    "(enum colour)5": "GREEN",
    "m.c == BLUE && p->next != NULL ? m.hi : 0": "-3",
    "&m.d": "ADDRESS <m+16>",
  };
  for (const [text, value] of Object.entries(shown)) {
    assertEquals(print(text).replace(/0x\w{5}/g, "ADDRESS"), value, text);
  }
  assertEquals([print("m.hi", "x"), print("m.f", "x"), print("5", "t")], [
    "0xfffffffd",
    "0x3dcccccd",
    "101",
  ]);
  assertEquals(
    ["m.fn", "&grid", "greeting", "p", "m.lo + 1LL"].map((it) => spell(dbg.typeOf(it))),
    [
      "int (*)(int)",
      "int (*)[2][3]",
      "const char *",
      "node_t *",
      "long long",
    ],
  );
  const errors = {
    "p->kye": "did you mean key?",
    "p->next->next->next->key": "null pointer",
    "len.x": "int has no members",
    "len[1]": "neither an array nor a pointer",
    "m + 1": "not a number",
    "&m.lo": "bit-field",
    "(struct nod *)p": "no type struct nod",
    "square(2)": "does not call functions",
    "len = 2": "compare with ==",
    "m.d % 2": "takes integers",
    "i": "no variable",
  };
  for (const [text, cause] of Object.entries(errors)) {
    assertThrows(() => print(text), DuckyError, cause);
  }
});

Deno.test("expressions give what the compiler's code gives", async () => {
  const random = new Random(16);
  const names = ["c", "uc", "s", "i", "u", "ll", "ull", "f.bits", "f.wide"];
  const operators = "+ - * & | ^ < >= == && ||".split(" ");
  const make = (depth: number): string =>
    depth === 0 ? random.pick(names) : random.pick([
      () => `(${make(depth - 1)} ${random.pick(operators)} ${make(depth - 1)})`,
      () => `(${make(depth - 1)} ${random.pick(["/", "%"])} ${random.pick(names)})`,
      () => `(${make(depth - 1)} ${random.pick([">> 3", "<< 2"])})`,
      () => `${random.pick(["~", "!", "- ", "(char)", "(unsigned short)"])}${make(depth - 1)}`,
    ])();
  const texts = Array.from({ length: 150 }, () => `(long long)${make(3)}`);
  const { print, runTo } = debugProgram(compiled(`
    char c = -7; unsigned char uc = 200; short s = -300; int i = -70000; unsigned u = 0xF0000001;
    long long ll = -0x123456789; unsigned long long ull = 0xF000000000000003;
    struct { unsigned bits : 3; int wide : 20; } f = {5, -9};
    long long results[${texts.length}];
    int main(void) {
      ${texts.map((text, at) => `results[${at}] = ${text};`).join(" ")}
      return 0;
    }`));
  await runTo("8");
  texts.forEach((text, at) => assertEquals(print(text), print(`results[${at}]`), text));
});

Deno.test("steps go by lines, past prologues and the library, in both directions", async () => {
  const { dbg, lines } = debugList();
  assertEquals(await lines("next"), [29]);
  await dbg.until(dbg.locate("32"));
  assertEquals(await lines("step step finish next step step next next next next next"), [
    11,
    17,
    32,
    33,
    23,
    24,
    25,
    26,
    34,
    31,
    32,
  ]);
  assertEquals(await lines("stepBack stepBack stepBackInto stepBack reverseFinish stepBack"), [
    31,
    34,
    26,
    25,
    33,
    33,
  ]);
  assertEquals(await lines("next next until"), [34, 31, 36]);
  dbg.entersLibrary = true;
  await lines("stepBack stepBack step");
  assertEquals([dbg.frame.name, dbg.frame.isLibrary], ["printf", true]);
});

Deno.test("each frame has its own variables, which can be set", async () => {
  const { dbg, print, runTo } = debugList();
  await runTo("sum", "n == 2 && 0 == zeros[1]");
  assertEquals(dbg.frames().map((it) => describeCall(dbg, it)), ["sum(n = 2)", "main()"]);
  dbg.assign("n", "n - 1");
  await dbg.finish();
  assertEquals(describeStop(dbg), ["Returned 0"]);
  await runTo("a.c:push", "head");
  dbg.frame = dbg.frames()[1];
  assertEquals(localsOf(dbg, dbg.frame).map(({ name }) => name), ["p", "len", "vla", "i"]);
  const changes = {
    "p->key": "i + 40",
    "m.lo": "9",
    "m.f": "1 / 4.0",
    "m.c": "RED",
    "vla[0]": "'a'",
  };
  for (const [target, value] of Object.entries(changes)) dbg.assign(target, value);
  assertEquals(["p->key", "m.lo", "m.hi", "m.f", "m.c", "*vla"].map((it) => print(it)), [
    "41",
    "1",
    "-3",
    "0.25",
    "RED",
    "97",
  ]);
  assertEquals(childrenOf(dbg, "p", dbg.frame).map((it) => [it.expression, it.text, it.children]), [
    ["p->key", "41", 0],
    ["p->next", "0x0", 0],
  ]);
  assertEquals(childrenOf(dbg, "grid + 1", dbg.frame)[0].text, "{4, 5, 6}");
});

Deno.test("a watchpoint names the part that changed, and ends with its variable's frame", async () => {
  const { dbg, runTo } = debugList();
  const told = async (motion = "continue") => {
    await dbg[motion]();
    return describeStop(dbg)[0].replace(/^Watchpoint \d+: |, by .*/g, "");
  };
  await runTo("19");
  dbg.watch("write", "s", { condition: "s > 11" });
  dbg.watch("write", "m.lo");
  dbg.watch("write", "m");
  assertEquals(await told(), "write to s, 2 -> 12");
  assertEquals(await told(), "write to m.hi, -3 -> 7");
  assertEquals(await told("reverseContinue"), "write to m.hi, -3 -> 7");
  assertEquals(await told("reverseContinue"), "write to s, 2 -> 12");
});

Deno.test("run starts anew and prints again, and a fault selects the user's frame", async () => {
  const { dbg, line } = debugProgram(compiled(`#include <stdio.h>
    int main(void) { char *volatile none = 0; puts("hi"); fflush(stdout);
      return puts(none); }`));
  const output = collect(dbg.machine);
  for (const _ of [1, 2]) assertEquals((await dbg.run()).reason, "fault");
  assertEquals([output(), line(), dbg.frame.depth > 0], ["hi\nhi\n", 3, true]);
  assertMatch(describeStop(dbg)[0], /null pointer/);
  await dbg.stepBack();
  assertEquals([line(), dbg.frame.depth, dbg.symbols.startsLine(dbg.core.ip)], [3, 0, true]);
  await assertRejects(() => dbg.finish(), DuckyError, "outermost");
});

Deno.test("in optimised code a value is right, or said to be unavailable", async () => {
  const { print, runTo } = debugProgram(compiled(
    `__attribute__((noinline)) void fill(int *to) { to[0] = 4; to[1] = 5; }
     __attribute__((noinline)) int work(int seed) { int kept[2], gone = seed * 3;
       fill(kept);
       return kept[seed] + gone; }
     volatile int one = 1; int main(void) { return work(one); }`,
    { optimize: 2 },
  ));
  await runTo("a.c:4");
  assertEquals(["kept", "gone", "seed", "one"].map((it) => print(it)), [
    "{4, 5}",
    "<optimised out>",
    "<optimised out>",
    "1",
  ]);
  assertThrows(() => print("gone + 1"), DuckyError, "gone is optimised out");
});

Deno.test("steps in C go over interrupts both ways, and a backtrace goes through one", async () => {
  const { dbg, lines, print, runTo } = debugProgram(
    compiled(`#include <ducky.h>
    #include <arch/system.h>
    volatile int ticks;
    void tick(struct ducky_frame *frame) { ticks++; ducky_write_control(CONTROL_TIMER, 50); }
    int twice(int n) { return 2 * n; }
    int main(void) {
      ducky_set_handler(TIMER_IRQ, tick); ducky_drop_guards();
      ducky_write_control(CONTROL_TIMER, 50); ducky_enable_interrupts();
      for (int i = 0, sum = 0; ; i++) {
        sum += twice(i);
        sum ^= i;
      }
    }`),
    { cpu: { "system-coprocessor": true } },
  );
  await runTo("10");
  const round = [5, 11, 9, 10];
  assertEquals(await lines("step ".repeat(40).trim()), Array(10).fill(round).flat());
  assert(Number(print("ticks")) > 5);
  assertEquals(await lines("stepBack ".repeat(24).trim()), Array(8).fill([9, 11, 10]).flat());
  for (let count = 0; count < 30; count++) {
    await runTo("tick");
    const frames = dbg.frames();
    assertEquals([frames[2].leftBy, frames.at(-1)!.name], ["interrupt", "main"]);
  }
});
