import { assertEquals } from "@std/assert";
import { parseConfig } from "../../../core/config/parse_config.ts";
import { assertRefusals } from "./support.ts";

Deno.test("sizes and booleans are read in every spelling", async () => {
  for (const size of ["16M", "16 MiB", "16m", "0x1000000", "16777216", "0100000000", '"16384K"']) {
    assertEquals((await parseConfig(`memory: { size: ${size} }`)).memory.size, 16 << 20);
  }
  const jit = async (word: string) => (await parseConfig(`machine: { jit: ${word} }`)).machine.jit;
  for (const word of ["yes", "Yes", "true", "TRUE", "on", "1"]) assertEquals(await jit(word), true);
  for (const word of ["no", "NO", "false", "off", "0", "~"]) assertEquals(await jit(word), false);
});

Deno.test("an argument is an integer only if it is one unquoted, and keeps its turn", async () => {
  const text = "arguments: { b: 010, 2: '3', a: -1, 1: 1.50, c: yes, d: 1_000, e: 2001-01-01 }";
  assertEquals((await parseConfig(text)).arguments.map(Object.values), [
    ["b", 8],
    ["2", "3"],
    ["a", 0xFFFFFFFF],
    ["1", "1.50"],
    ["c", "yes"],
    ["d", "1_000"],
    ["e", "2001-01-01"],
  ]);
});

Deno.test("a path that looks like a number stays as written", async () => {
  assertEquals((await parseConfig("bootloader: { file: 010 }")).bootloader.file, "010");
});

Deno.test("JSON, indented with tabs, is YAML too", async () => {
  const text = JSON.stringify({ machine: { cores: 2 } }, null, "\t");
  assertEquals((await parseConfig(text)).machine.cores, 2);
});

Deno.test("aliases repeat a value or a section", async () => {
  const config = await parseConfig(`---
machine: { cpus: &n 2, cores: *n }
arguments: { n: *n }
devices:
  a: &off { type: tty, enabled: no }
  b: *off
  c: { type: tty }`);
  assertEquals([config.machine.cores, config.arguments[0].value], [2, 2]);
  assertEquals(config.devices.map(({ name }) => name), ["c"]);
});

Deno.test("an unknown name is an error at its own place, with the nearest known one", () =>
  assertRefusals([
    ["machine:\n  cpu: 2", 'm:2:3: machine has no option "cpu"; did you mean cpus?'],
    ["# cpu: 1\ncpu: {}\nmachine: { cpus: 1, cpu: 2 }", "m:3:21: machine has no option"],
    ['bootloader: { file: "x: 1, y" }\nmemory:\n  "x": 1', "m:3:3: memory has no option"],
    ["bootloader: { file: it's } # x: 1\nmemory: { x: 1 }", "m:2:11: memory has no option"],
    ["devices:\n  a: &a { type: rtc, irq: 2 }\n  b: *a\n  c: { type: tty, irq: 2 }", "m:4:19:"],
    ["mmaps:\n- { file: a, address: 0, size: 256 }\n- { file: a, adress: 0 }", "m:3:14:"],
    ["machine: {}\ndevice: {}", 'm:2:1: unknown section "device"; did you mean devices?'],
    ["cpu: {}\nmachine: { 'jit', bare }", 'm:2:1: machine has no option "bare"'],
    ["machine: { __proto__: 1 }", 'has no option "__proto__"'],
  ]));

Deno.test("a value of the wrong shape says which shape is right", () =>
  assertRefusals([
    ["machine:\n  cpus:2", 'm:1:1: machine takes "name: value" pairs, not "cpus:2"'],
    ["devices:\n  - type: tty", 'devices takes "name: value" pairs, not a list'],
    ["mmaps: { file: a }", "mmaps takes a list"],
    ["memory: { size: { a: 1 } }", '"size" takes a value'],
  ]));

Deno.test("broken YAML gets our words and its line", () =>
  assertRefusals([
    ["machine:\n\tcpus: 2", "m:2:1: YAML cannot be indented with a tab"],
    ["machine:\n  cpus: 1\n  \tcores: 2", "m:3:3: YAML cannot be indented with a tab"],
    ["machine:\n  cpus: 1\n  cpus: 2\ncpu: {}", "m:3: a key on this line is given twice"],
    ["cpu: {}\nmachine: { cpus: 1, cpus: 2 }", "m:2: a key on this line is given twice"],
    ["machine: { cpus: 1\n\n", "m:1: a comma, or a closing } or ], is missing"],
    ["bootloader:\n  file: 'a\n", "m:2: a quote is not closed"],
    ['bootloader: { file: "C:\\dir" }', "m:1:25: this \\ starts no escape"],
    ["machine:\n  cpus: 1\n cores: 2", "m:3:2: this is not valid YAML"],
    ["machine: *a", "this alias has no anchor"],
    ["machine: !!js/function x", "tags (!name) are not read"],
    ["cpu: {}\n---\ncpu: {}", "m:2:1: a configuration is one YAML document"],
    ["# a\n---\ncpu: {}\n\n--- {}", "m:5:1: a configuration is one YAML document"],
  ]));
