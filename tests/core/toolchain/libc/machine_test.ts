// The C library on the bare machine: start-up, the guards, the console, time and <ducky.h>.

import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { buildC } from "../../../../core/toolchain/build_c.ts";
import { buildImage, MemoryStorage, writeObject } from "../../../../mod.ts";
import { lacks, scratch, shellCommand } from "../../../support/cli.ts";
import { DEVICES } from "../../../support/machine.ts";
import { inTerminal } from "../../../support/vm.ts";
import { scenesOf } from "./scenes.ts";
import { SOURCES } from "./support.ts";

const { program, play } = scenesOf("machine.c");
const executable = writeObject(program);
const LINES = Deno.readTextFileSync(`${SOURCES}/machine.c`).split("\n");

function fromDisk() {
  const image = buildImage(program, { bio: true });
  return { program: undefined, storages: { 0: new MemoryStorage(image) } };
}

const MACHINES = {
  "the default machine": {},
  "several cores": { machine: { cpus: 2, cores: 3, "hdt-address": 0x4000 } },
  "a small memory": { memory: { size: "320K" } },
  "a memory of an odd size": { memory: { size: 0x123400 } },
  "a moved vector table": { cpu: { "evt-address": 0x9000, "pt-enabled": true } },
  "moved devices": { devices: { ...DEVICES, tty: { type: "tty", "mmio-address": 0x400 } } },
  "a moved HDT": { machine: { "hdt-address": 0x9000 } },
  "strict checks": { memory: { "force-aligned-access": true }, cpu: { "check-frames": true } },
};

for (const [name, settings] of Object.entries(MACHINES)) {
  Deno.test(`a program runs, boots and is guarded on ${name}`, () => {
    for (const options of [{}, fromDisk()]) {
      const { status, output } = play("hello", { settings, ...options });
      assertEquals([status, output], [7, "hello heap\n"]);
      assertMatch(play("null_write", { settings, ...options }).cause!, /access at 0x00000af0/);
      assertEquals(play("halts", { settings, ...options }).status, 9);
    }
  });
}

Deno.test("a program runs without the control coprocessor, or any device", () => {
  const settings = { machine: { cores: 2 }, cpu: { "control-coprocessor": false } };
  assertEquals(play("hello", { settings }).output, "hello heap\n");
  assertEquals(play("hello", { settings }).status, 7);
  assertEquals(play("hello", { settings: { devices: {} } }).status, 7);
  const onlyTty = { devices: { tty: DEVICES.tty } };
  assertEquals(play("lines", { settings: onlyTty }).output, "ready 0\nend\n");
});

Deno.test("start-up is short", () => {
  assert(play("hello").instructions < 30_000);
});

Deno.test("a program that only prints gets no files, input, heap or floating point", () => {
  const namesIn = (body: string) => {
    const source = `#include <stdio.h>\nint main(int argc, char **argv) { ${body}; }`;
    return buildC([{ name: "main.c", source }]).program.symbols.map(({ name }) => name);
  };
  const among = (names: string[]) =>
    ["write", "vfprintf", "read", "open", "malloc", "__scan", "__muldf3"]
      .filter((name) => names.includes(name));
  assertEquals(among(namesIn("")), []);
  assertEquals(among(namesIn("puts(*argv)")), ["write"]);
  assertEquals(among(namesIn("printf(*argv, argc)")), ["write", "vfprintf"]);
});

const MISTAKES: Record<string, [RegExp, line?: string]> = {
  null_read: [/null pointer/, "null_read"],
  null_call: [/null pointer/, "null_call"],
  recursion: [/stack overflow/],
  large_frames: [/stack overflow/],
  division: [/division by zero/, "division"],
  division64: [/division by zero/, "division64"],
  assertion: [/machine\.c:\d+: assertion: assertion failed: zero == 1\n/, "assertion"],
  aborts: [/stopped itself/, "aborts"],
  free_small: [/double free/, "free_twice"],
  free_large: [/double free/, "free_twice"],
  free_stack: [/not from malloc/, "free_stack"],
};

for (const [scene, [cause, mark]] of Object.entries(MISTAKES)) {
  Deno.test(`the mistake ${scene} stops the machine, with its cause and place`, async () => {
    using folder = scratch();
    const flags = [folder.write("guest", executable), "--set-option", `arguments:arg1=${scene}`];
    const { status, stdout, stderr } = await folder.run("vm", flags);
    assertEquals(status, 125);
    assertMatch(stdout + stderr, cause);
    const line = mark ? `${LINES.findIndex((text) => text.endsWith(`// ${mark}`)) + 1}:` : "";
    assertStringIncludes(stderr, `machine.c:${line}`);
  });
}

Deno.test("what was printed before a crash is shown", () => {
  assertEquals(play("null_read").output, "so far");
});

Deno.test("exit runs its handlers and then flushes, and abort does neither", () => {
  assertEquals(play("exits").output, "direct\ndirect\nbuffered\nsecond\nfirst\n");
  const { status, output } = play("aborts");
  assertEquals([status, output], [125, "signal 2\nsignal 6\n"]);
});

Deno.test("the HDT's arguments are the environment", () => {
  const settings = { arguments: { name: "thirteen long", count: -12, thirteen_long: 0 } };
  assertEquals(play("variables", { settings }).output.split("\n"), [
    ...["name=thirteen long", "count=-12", "thirteen_long=0", "arg1=variables"],
    ...["thirteen long 1", ""],
  ]);
});

Deno.test("the heap is the memory that the program and its stack leave", () => {
  const total = Number(play("memory").output);
  assert(total > 13.5 * 2 ** 20 && total < 14 * 2 ** 20, `${total}`);
});

Deno.test("piped input arrives unchanged, and is not echoed", () => {
  const input = Uint8Array.from({ length: 3000 }, (_, index) => index * 7);
  assertEquals(play("copy", { input }).output, String.fromCharCode(...input));
});

Deno.test("a program that waits for input sleeps", () => {
  const { machine, text } = play("lines", { input: null, deterministic: false });
  assertEquals(machine.run(100_000), "waiting");
  for (const line of ["one\n", "two\n"]) {
    machine.inputs.get("kbd")!.push(line);
    assertEquals(machine.run(100_000), "waiting");
  }
  assertEquals(text(), "ready 0\n[one]\n[two]\n");
});

Deno.test("on a terminal a line is echoed, and can be corrected", () => {
  const input = "duž\x7Fck\x1B[1;5D\r\nwrong\x15a bad \x17pond\runfinished";
  const { output } = play("lines", { input, isTerminal: true });
  assertEquals(output.replaceAll("\b \b", "<").split("\n"), [
    ...["ready 1", "du\xC5\xBE<ck", "[duck]", "wrong<<<<<a bad <<<<pond", "[a pond]"],
    ...["unfinished[unfinished]", "end", ""],
  ]);
});

Deno.test("a real terminal shows each key as it is typed", {
  ignore: Deno.build.os !== "linux" || lacks("script"),
}, async () => {
  using folder = scratch();
  folder.write("guest", executable);
  const vm = `${shellCommand("vm")} guest --timeout 30 --set-option arguments:arg1=lines`;
  await using terminal = inTerminal(vm, folder.root);
  await terminal.stdout.until(/ready 1\r\n/);
  await terminal.type("dux");
  await terminal.stdout.until(/dux$/);
  await terminal.type("\x7Fck\r\x04");
  await terminal.stdout.until(/ck\r\n\[duck\]\r\nend\r\n/);
});

Deno.test("clock, sleep and time follow the RTC, and sleeping costs few instructions", () => {
  const { output, instructions } = play("times");
  const [slept, total, time, seconds] = output.split(" ").map(Number);
  assert(slept >= 250 && slept <= 270 && total >= 2350 && total <= 2400, output);
  assertEquals([time, seconds].map((each) => each - Date.UTC(2000, 0) / 1000), [2, 2]);
  assert(instructions < 3_000_000, `${instructions}`);
});

Deno.test("handlers, cli, sti and control registers work, and the guards outlast them", () => {
  const { output, cause } = play("interrupts");
  assertEquals(output, "42 0 0 0x10000\n");
  assertMatch(cause!, /access at 0x00000000/);
});

Deno.test("a kernel can take over paging, user mode and the vector table", () => {
  const paging = play("own_paging");
  assertEquals(paging.output, "fault 22, privileged 0\nfault 20, privileged 0\n");
  const vectors = play("own_vectors");
  assertEquals(vectors.output, "2 31\nfault 18, privileged 1\n");
  assertEquals([paging.status, vectors.status], [0, 0]);
});

Deno.test("a handler can switch tasks by exchanging their frames", () => {
  assertEquals(play("tasks").output, "both ran, 6 switches\n");
});

Deno.test("the guards' paging does not bring force-aligned-access into effect", () => {
  const { status, output } = play("unaligned", { settings: MACHINES["strict checks"] });
  assertEquals([status, output], [0, "00000000\n"]);
});

Deno.test("other cores can be started, count atomically, and halt at exit", () => {
  for (const options of [{}, fromDisk()]) {
    const { status, output } = play("cores", { settings: MACHINES["several cores"], ...options });
    assertEquals([status, output], [0, "20000 8000\n"]);
  }
});
