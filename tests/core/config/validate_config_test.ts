import { assert, assertEquals, assertThrows } from "@std/assert";
import { DuckyError } from "../../../core/common/error.ts";
import { defaultConfig } from "../../../core/config/defaults.ts";
import { parseConfig } from "../../../core/config/parse_config.ts";
import { validateConfig } from "../../../core/config/validate_config.ts";
import { FULL_INI } from "./support.ts";

const full = {
  ...await parseConfig(`${FULL_INI}[device-11]\ndriver = led\npin = 1`, { customDrivers: ["led"] }),
  hdt: (await parseConfig("hdt: [{ type: cpu, cpus: 0, cores: 0 }, { type: 9, data: ff }]")).hdt,
};

Deno.test("a configuration comes back from JSON as it was", () => {
  for (const config of [defaultConfig(), full]) {
    assertEquals(validateConfig(JSON.parse(JSON.stringify(config))), config);
  }
});

Deno.test("a wrong value is refused wherever it stands", () => {
  const json = JSON.parse(JSON.stringify(full));
  let tried = 0;
  const damageEachPart = (whole: Record<string, unknown>) => {
    for (const [key, part] of Object.entries(whole)) {
      for (const wrong of [null, -1, 0.5, [null]]) {
        whole[key] = wrong;
        assertThrows(() => validateConfig(json), DuckyError, "is missing or not valid");
        tried++;
      }
      whole[key] = part;
      if (typeof part === "object") damageEachPart(part as Record<string, unknown>);
    }
  };
  damageEachPart(json);
  assert(tried > 400);
  assertThrows(() => validateConfig(null), DuckyError, "top level");
});

Deno.test("the limits and the rules between options hold for JSON too", () => {
  const config = defaultConfig();
  const refuse = (change: object, message: string) =>
    assertThrows(() => validateConfig({ ...config, ...change }), DuckyError, message);
  refuse({ memory: { ...config.memory, size: 2 ** 31 } }, "memory.size");
  refuse({ machine: { ...config.machine, cpus: 256, cores: 256 } }, "too many");
  refuse({ devices: [{ name: "a", type: "toString" }] }, "devices[0].type");
  refuse({ devices: [config.devices[0], config.devices[0]] }, "already belongs to kbd");
});
