import { assertEquals } from "@std/assert";
import { parseConfig } from "../../../core/config/parse_config.ts";
import { assertRefusals, parseWithWarnings } from "./support.ts";

Deno.test("[DEFAULT] reaches every section of the file, and references are filled in", async () => {
  const { config, warnings } = await parseWithWarnings(`
[device-0]
sid = 1
[DEFAULT]
driver = ducky.devices.storage.FileBackedStorage
folder = 100%%
filepath = %(Folder)s/%(sid)s.img
level = int, 9
[device-1]
sid = 2
filepath = 5%.img
[arguments]`);
  assertEquals(config.devices.map((each) => each.type === "storage" && each.filepath), [
    "100%/1.img",
    "5%.img",
  ]);
  assertEquals([config.arguments, warnings], [[{ name: "level", value: 9 }], []]);
});

Deno.test("[DEFAULT] reaches no section that the file lacks, even one that a flag adds", async () => {
  const text = "[DEFAULT]\nsize = 0x1000\nfile = table\n[mmap-0]\naddress = 0";
  for (
    const overrides of [[], [{ section: "memory", option: "force-aligned-access", value: "1" }]]
  ) {
    const { memory, bootloader, mmaps } = await parseConfig(text, { overrides });
    assertEquals([memory.size, bootloader.file, mmaps[0].size], [16 << 20, undefined, 0x1000]);
  }
});

Deno.test("a comment may follow an argument that is a number", async () => {
  const text = "[arguments]\na = 3 ; tries\nb = 4 # one, two\nc = int, 5 ; x\nd = up ; x, y";
  const { config, warnings } = await parseWithWarnings(text);
  assertEquals([config.arguments.map(({ value }) => value), warnings], [
    [3, 4, 5, "up ; x, y"],
    [],
  ]);
});

Deno.test("a file indented as a whole is not one long continuation", async () => {
  const { machine } = await parseConfig("\t[machine]\n\t\tcpus = 2\n\t\tcores =\n\n\t\t\t3");
  assertEquals([machine.cpus, machine.cores], [2, 3]);
});

Deno.test("text keeps its = : # and ;", async () => {
  const { bootloader } = await parseConfig("[bootloader]\nfile = a=b:c #d ;e");
  assertEquals(bootloader.file, "a=b:c #d ;e");
});

Deno.test("an argument has the type that it names, or else the one that it looks like", async () => {
  const text = "[arguments]\na = string, 1\nb = int, -2\nc = 3\nd = word\ne = str, x";
  const { config, warnings } = await parseWithWarnings(text);
  assertEquals(config.arguments.map(({ value }) => value), ["1", 0xFFFFFFFE, 3, "word", "x"]);
  assertEquals(warnings, ['m:6:1: unknown type of argument "str"; choose from int, string']);
});

Deno.test("what the original passes over is a warning", async () => {
  const { config, warnings } = await parseWithWarnings(`[machine]
core = 2
cpus = 2
[memroy]
size = 1
[machine]
cpus = 3
[device-0]
klass = input`);
  assertEquals([config.machine.cpus, config.machine.cores, config.devices], [3, 1, []]);
  assertEquals(warnings, [
    'm:4:1: unknown section "memroy"; did you mean memory?',
    'm:7:1: "cpus" is also set on line 3; this one counts',
    'm:2:1: machine has no option "core"; did you mean cores?',
    'm:8:1: the device "device-0" needs a driver',
  ]);
});

Deno.test("the standard terminal keeps the standard streams, as in the original", async () => {
  const { config, warnings } = await parseWithWarnings(
    "[device-0]\ndriver = ducky.devices.terminal.StandardIOTerminal\nstream_out = log",
  );
  assertEquals(config.devices[0].type === "terminal" && config.devices[0].streamOut, "<stdout>");
  assertEquals(warnings.length, 1);
});

Deno.test("broken INI is refused at its line", () =>
  assertRefusals([
    ["cpus = 1", "m:1:1: an option must follow a section's header"],
    ["[machine\ncpus = 1", "m:1:1: a section's header is a name in brackets"],
    ["[machine]\n\ncpus", 'm:3:1: expected name = value, not "cpus"'],
    ["[machine]\ncpus =", 'm:2:1: machine: cpus takes an integer from 1 to 256, not ""'],
    ["[machine]\ncpus = 08", 'not "08"'],
    ["[machine]\ncpus = %(cpus)s", "m:2:1: this refers to itself"],
    ["[machine]\ncpus = %(count)s", '"%(count)s" names no option'],
    ["[arguments]\nn = int, many", "m:2:1: arguments: n takes an integer"],
  ]));
