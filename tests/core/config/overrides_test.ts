import { assertEquals, assertRejects } from "@std/assert";
import { DuckyError } from "../../../core/common/error.ts";
import type { Override } from "../../../core/config/overrides.ts";
import { parseConfig } from "../../../core/config/parse_config.ts";
import { pathsBeside } from "../../../core/host/config.ts";
import { scratch } from "../../support/cli.ts";
import { FULL_INI, FULL_YAML, parseWithWarnings } from "./support.ts";

const set = (section: string, option: string, value: string): Override => (
  { section, option, value }
);
const add = (section: string, option: string, value: string): Override => (
  { section, option, value, append: true }
);
const apply = (text: string, ...overrides: Override[]) => parseConfig(text, { overrides });

Deno.test("an override acts alike on both formats", async () => {
  for (const text of [FULL_YAML, FULL_INI]) {
    const config = await apply(
      text,
      set("memory", "size", "1M"),
      set("mmap-0", "access", "r"),
      set("arguments", "retries", "int, 2"),
      set("arguments", "more", "5"),
      set("device-8", "driver", "ducky.devices.terminal.StandardIOTerminal"),
      set("device-9", "type", "storage"),
      add("device-6", "modes", "t, 40, 25, 1"),
    );
    assertEquals([config.memory.size, config.mmaps[0].writable], [1 << 20, false]);
    assertEquals(config.arguments.map(({ value }) => value), [2, "good, day", 5]);
    assertEquals(config.devices.slice(8).map(({ type }) => type), ["terminal", "storage"]);
    assertEquals(config.devices[6].type === "svga" && config.devices[6].modes.length, 3);
  }
});

Deno.test("overrides can complete a section, mend it, or make one", async () => {
  const config = await apply(
    "machine: { cpus: none }\ndevices: { disk: { type: storage } }",
    set("machine", "cpus", "2"),
    set("disk", "filepath", "a"),
    add("bootloader", "file", "kernel"),
    set("clock", "type", "rtc"),
    set("breakpoint-0", "address", "4"),
  );
  assertEquals([config.machine.cpus, config.bootloader.file], [2, "kernel"]);
  assertEquals(config.devices.map(({ name }) => name), ["disk", "clock"]);
  assertEquals(config.breakpoints[0].address, 4);
});

Deno.test("what is attached to a disabled device does without it", async () => {
  const { devices } = await apply(
    FULL_YAML,
    set("device-0", "enabled", "no"),
    set("device-6", "enabled", "no"),
    set("spare", "enabled", "yes"),
  );
  assertEquals(devices.map(({ name }) => name.at(-1)).join(""), "1234589e");
  assertEquals(["input" in devices[1], "output" in devices[1]], [false, true]);
});

Deno.test("an override of something unknown is named", async () => {
  const typo = set("memroy", "size", "1M");
  await assertRejects(() => apply("{}", typo), DuckyError, "did you mean memory?");
  const { warnings } = await parseWithWarnings("[cpu]", { overrides: [typo] });
  assertEquals(warnings, ['unknown section "memroy"; did you mean memory?']);
  const disable = set("device-77", "enabled", "no");
  await assertRejects(() => apply(FULL_INI, disable), DuckyError, 'there is no device "device-77"');
});

Deno.test("each path is resolved by where it was written, and no stream is", async () => {
  const { devices, bootloader } = await parseConfig(FULL_INI, {
    overrides: [add("device-2", "streams_in", "test.f")],
    resolvePath: (path, source) => `${source}/${path}`,
  });
  assertEquals(bootloader.file, "ini/kernel");
  assertEquals(devices[2].type === "terminal" && devices[2].streamsIn, [
    "ini/prelude.f",
    "<stdin>",
    "override/test.f",
  ]);
});

Deno.test("a path is beside the file, but INI tries the working directory first", () => {
  using folder = scratch();
  const here = [...Deno.readDirSync(".")].find(({ isFile }) => isFile)!.name;
  const [both, beside] = [folder.write(`é x/${here}`, ""), folder.write("é x/beside", "")];
  const resolve = pathsBeside(folder.path("é x/machine"));
  assertEquals(resolve(here, "yaml"), both);
  assertEquals(resolve(here, "ini"), here);
  assertEquals(resolve("beside", "ini"), beside);
  assertEquals(resolve("to-be-made", "ini"), "to-be-made");
  assertEquals(resolve("beside", "override"), "beside");
  assertEquals(resolve("/a/b", "yaml"), "/a/b");
  for (const pipe of [undefined, "/dev/fd/63"]) assertEquals(pathsBeside(pipe)("a", "yaml"), "a");
});
