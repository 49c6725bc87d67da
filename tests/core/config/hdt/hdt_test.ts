import { assert, assertEquals, assertRejects, assertThrows } from "@std/assert";
import * as fc from "fast-check";
import type { HdtEntry } from "../../../../core/config/config.ts";
import { defaultConfig } from "../../../../core/config/defaults.ts";
import { encodeHdt } from "../../../../core/config/hdt/hdt.ts";
import { hdtToYaml } from "../../../../core/config/hdt/to_yaml.ts";
import { buildHdt, DuckyError, parseConfig, parseHdt } from "../../../../mod.ts";
import { FIXTURES } from "../../../support/cli.ts";

const PROGRAMS = `${FIXTURES}/conformance/programs`;
const ORIGINAL = Deno.readFileSync(`${PROGRAMS}/built/described.hdt`);

function patched(offset: number, ...bytes: number[]) {
  const image = ORIGINAL.slice();
  image.set(bytes, offset);
  return image;
}

async function assertRoundTrip(image: Uint8Array) {
  const yaml = await hdtToYaml(parseHdt(image).entries);
  assertEquals(buildHdt(await parseConfig(new TextEncoder().encode(yaml))), image, yaml);
  assert(!/(?!\n)\p{C}/u.test(yaml), yaml);
  return yaml.startsWith("hdt:") ? "list" : "configuration";
}

Deno.test("the table is the original's, byte for byte", async () => {
  const config = await parseConfig(Deno.readFileSync(`${PROGRAMS}/described.conf`));
  assertEquals(buildHdt(config), ORIGINAL);
});

Deno.test("the original's table is read", () => {
  const device = (name: string, ident: string, mmioAddress: number) =>
    ({ type: "device", name, ident, mmioAddress }) as const;
  assertEquals(parseHdt(ORIGINAL), {
    length: 248,
    entries: [
      { type: "memory", size: 0x400000 },
      { type: "cpu", cpus: 1, cores: 1 },
      { type: "argument", name: "retries", value: 0x1234 },
      { type: "argument", name: "greeting", value: "good day" },
      device("device-0", "Virtual keyboard controller", 0x8000),
      device("device-1", "Virtual TTY", 0x8200),
      device("device-3", "Virtual RTC chip", 0x9000),
    ],
  });
});

Deno.test("the default table stays clear of the wake-up table, and a longer one takes pages", () => {
  const config = defaultConfig();
  assertEquals(buildHdt(config).length, 256);
  config.arguments = [..."abc"].map((name) => ({ name, value: 0 }));
  assertEquals(buildHdt(config).length, 512);
});

Deno.test("text too long for its field is an error", async () => {
  const config = { ...defaultConfig(), arguments: [{ name: "a", value: "é".repeat(7) }] };
  assertThrows(() => buildHdt(config), DuckyError, "at most 13 bytes");
  const text = "hdt:\n- { type: 0 }\n- { type: device, name: eleven-long, ident: x }";
  await assertRejects(() => parseConfig(text), DuckyError, "3:5: device entry.name");
});

Deno.test("an entry with bytes that its typed form would lose is kept raw", () => {
  const [flags, notUtf8, strayByte] = [patched(0x61, 1), patched(0x22, 0xFF), patched(0x38, 1)];
  assertEquals(parseHdt(flags).entries[4].type, 4);
  assertEquals(parseHdt(notUtf8).entries[2].type, 3);
  assertEquals(parseHdt(strayByte).entries[2].type, 3);
});

Deno.test("a malformed table gets its cause", () => {
  const cases: [Uint8Array, string][] = [
    [new Uint8Array(), "this is empty"],
    [new TextEncoder().encode("machine: { cpus: 1 }"), "this is text, not an HDT"],
    [patched(0, 0), "this is not an HDT: it starts with 0x4d5e6f00"],
    [ORIGINAL.subarray(0, 100), "truncated: the header gives the table 248 bytes"],
    [patched(4, 0xFF, 0xFF, 0xFF, 0xFF), "entry count is 4294967295, but the table has 7"],
    [patched(8, 4), "fewer than its own 12"],
    [patched(8, 247), "entry 7, at byte 196, runs past the table's end"],
    [patched(8, 250), "truncated: the HDT entry at byte 248"],
    [patched(14, 0), "entry 1, at byte 12, has length 0"],
    [patched(22, 12), "entry 2, at byte 20, has length 12; a CPU entry takes 8"],
    [patched(0x20, 14), "claims 14 bytes of text in a field of 13"],
    [patched(0x5E, 8), "a device without its payload takes 48"],
    [new Uint8Array([...patched(10, 2), ...new Uint8Array(1 << 17)]), "the limit is 128 KiB"],
  ];
  for (const [bytes, cause] of cases) assertThrows(() => parseHdt(bytes), DuckyError, cause);
  for (let length = 1; length < 248; length++) {
    assertThrows(() => parseHdt(ORIGINAL.subarray(0, length)), DuckyError, "truncated");
  }
});

Deno.test("any table is shown as YAML that builds back to it", async () => {
  const odd = ["", "~", "null", "yes", "1", "0x10", "a: b", "__proto__", "cpu", "<<", "echo", " a"];
  const text = fc.oneof(
    fc.constantFrom(...odd, "\uFFFD", "“a”", "%(a)s", "int, 1", "\x1B[2J", "\u2028", "a\0b"),
    fc.string({ maxLength: 10 }),
    fc.string({ unit: "binary", maxLength: 2 }),
  );
  const word = fc.nat(0xFFFFFFFF);
  const data = fc.uint8Array().map((bytes) => bytes.toHex());
  const argument = fc.record({
    type: fc.constant("argument" as const),
    name: text,
    value: fc.oneof(word, text),
  });
  const device = { type: fc.constant("device" as const), name: text };
  const tty = fc.record({
    ...device,
    ident: fc.constant("Virtual TTY"),
    mmioAddress: fc.constant(0),
  });
  const anyEntry = fc.oneof(
    argument,
    fc.record({ ...device, ident: text, data }),
    fc.record({ type: fc.constant("memory" as const), size: word }),
    fc.record({ type: fc.constant("cpu" as const), cpus: fc.nat(0xFFFF), cores: fc.nat(0xFFFF) }),
    fc.record({ type: fc.constantFrom(0, 5, 0xFFFF), data }),
  );
  const start = parseHdt(ORIGINAL).entries.slice(0, 2);
  const ordinary = fc.tuple(fc.array(argument, { maxLength: 3 }), fc.array(tty, { maxLength: 2 }))
    .map((parts) => [...start, ...parts.flat()]);
  const forms = new Set<string>();
  const property = fc.asyncProperty(
    fc.oneof(ordinary, fc.array(anyEntry)),
    async (entries: HdtEntry[]) => void forms.add(await assertRoundTrip(encodeHdt(entries))),
  );
  await fc.assert(property, { seed: 2, numRuns: 600 });
  assertEquals(forms, new Set(["configuration", "list"]));
});

Deno.test("a table with any one byte changed is refused, or builds back", async () => {
  let kept = 0;
  for (let offset = 0; offset < 248; offset++) {
    for (const byte of [0, 5, 0xEF]) {
      const image = patched(offset, byte);
      try {
        parseHdt(image);
      } catch (error) {
        assert(error instanceof DuckyError && !error.message.includes("\n"));
        continue;
      }
      await assertRoundTrip(image);
      kept++;
    }
  }
  assert(kept > 500);
});

Deno.test("the largest tables build back too", async () => {
  const count = ((128 << 10) - 12) / 5 | 0;
  await assertRoundTrip(encodeHdt(Array(count).fill({ type: 0xFFFF, data: "00" })));
  await assertRoundTrip(encodeHdt([{ type: 9, data: "01".repeat(0xFFFF - 4) }]));
});
