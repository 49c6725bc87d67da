// The flags that choose a machine's configuration and change it.

import { DuckyError } from "../../core/common/error.ts";
import type { Config } from "../../core/config/config.ts";
import { defaultConfig } from "../../core/config/defaults.ts";
import type { Override } from "../../core/config/overrides.ts";
import type { Flags, FlagValues } from "./flags.ts";
import { isStdin, readInput } from "./io.ts";
import type { Messages } from "./messages.ts";

const ASSIGNMENT = { value: "SECTION:OPTION=VALUE", repeat: true, parse: parseAssignment } as const;

export const CONFIG_FLAGS = {
  "machine-config": { value: "FILE", help: "the machine's configuration, in YAML or INI" },
  "set-option": { ...ASSIGNMENT, help: "set an option; a device's section is its name" },
  "add-option": { ...ASSIGNMENT, help: "add to an option's value, after a comma" },
  "enable-device": { value: "NAME", repeat: true, help: "use a device that is disabled" },
  "disable-device": { value: "NAME", repeat: true, help: "leave a device out" },
} as const satisfies Flags;

type ConfigFlags = FlagValues<typeof CONFIG_FLAGS>;

/**
 * The configuration that the flags describe; `--machine-config -` reads stdin. With none of the
 * flags it is the default machine, and no parser is loaded.
 */
export async function loadConfig(flags: ConfigFlags, messages: Messages): Promise<Config> {
  const path = flags["machine-config"];
  const overrides = overridesOf(flags);
  if (path === undefined && overrides.length === 0) return defaultConfig();
  const { configFromObject, parseConfig } = await import("../../core/config/parse_config.ts");
  const options = { overrides, warn: messages.warn };
  if (path === undefined) return configFromObject({ cpu: { "math-coprocessor": true } }, options);
  const { pathsBeside } = await import("../../core/host/config.ts");
  const { MAX_TEXT_SIZE } = await import("../../core/config/limits.ts");
  const { name, bytes } = readInput(path, MAX_TEXT_SIZE, "the configuration");
  const resolvePath = pathsBeside(isStdin(path) ? undefined : path);
  return parseConfig(bytes, { ...options, file: name, resolvePath });
}

/** In the original's order, whatever the order on the command line. */
function overridesOf(flags: ConfigFlags): Override[] {
  const from = (flag: keyof ConfigFlags, overrides: Override[]): Override[] =>
    overrides.map((override) => ({ ...override, place: { file: `--${flag}` } }));
  const enabled = (value: string) => (section: string): Override => (
    { section, option: "enabled", value }
  );
  return [
    ...from("set-option", flags["set-option"]),
    ...from("add-option", flags["add-option"].map((override) => ({ ...override, append: true }))),
    ...from("enable-device", flags["enable-device"].map(enabled("yes"))),
    ...from("disable-device", flags["disable-device"].map(enabled("no"))),
  ];
}

function parseAssignment(text: string): Override {
  const match = /^([^:=]+):([^=]+)=(.*)$/s.exec(text);
  if (!match) {
    throw new DuckyError(`write SECTION:OPTION=VALUE, such as memory:size=1M, not "${text}"`);
  }
  const [section, option, value] = match.slice(1).map((part) => part.trim());
  return { section, option, value };
}
