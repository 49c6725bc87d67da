// The devices of a configuration: which driver each section names, and that driver's options.

import { RTC } from "../isa/ports.ts";
import type { DeviceConfig } from "./config.ts";
import { complain, fail, quote, suggest, textOf } from "./document.ts";
import { boolean, orElse } from "./option.ts";
import { type BuiltInType, DEVICES, DRIVERS, STANDARD_TERMINAL } from "./schema.ts";
import type { SectionReader } from "./section_reader.ts";

/** What any device may have. `klass` and `master` only repeat what the other options say. */
const COMMON_OPTIONS = ["type", "enabled", "driver", "klass", "master"];
const TYPES = Object.keys(DEVICES);

/** The enabled devices. What is attached to a disabled one is left without it. */
export function readDevices(
  readers: SectionReader[],
  customDrivers: readonly string[],
): DeviceConfig[] {
  const disabled = new Set<string | undefined>();
  const devices = readers.flatMap((reader) => {
    if (reader.read("enabled", orElse(boolean, true))) {
      return readDevice(reader, customDrivers) ?? [];
    }
    disabled.add(reader.section.name);
    return [];
  });
  for (const device of devices) {
    if (device.type !== "terminal" && device.type !== "pty") continue;
    if (disabled.has(device.input)) delete device.input;
    if (disabled.has(device.output)) delete device.output;
  }
  return devices.filter((device) => device.type !== "display" || !disabled.has(device.gpu));
}

function readDevice(
  reader: SectionReader,
  customDrivers: readonly string[],
): DeviceConfig | undefined {
  const { document, section: { name, place } } = reader;
  const setting = reader.find("driver") ?? reader.find("type");
  if (!setting) {
    const needed = document.format === "ini" ? "a driver" : `a type: ${TYPES.join(", ")}`;
    complain(document, `the device ${quote(name)} needs ${needed}`, place);
    return undefined;
  }
  const driver = textOf(setting);
  if (customDrivers.includes(driver)) {
    return { name, type: "custom", driver, options: writtenOptions(reader) };
  }
  if (Object.hasOwn(DRIVERS, driver)) return readBuiltIn(reader, DRIVERS[driver], driver);
  if (TYPES.includes(driver)) return readBuiltIn(reader, driver as BuiltInType, driver);
  const advice = suggest(driver, alternativesTo(driver, customDrivers));
  fail(`${name}: unknown type of device ${quote(driver)}${advice}`, setting.place);
}

/** Python names all start alike, so a mistyped one is compared only with those of its module. */
function alternativesTo(driver: string, customDrivers: readonly string[]): string[] {
  if (!driver.startsWith("ducky.")) return [...TYPES, ...customDrivers];
  const module = driver.slice(0, driver.lastIndexOf(".") + 1);
  const siblings = Object.keys(DRIVERS).filter((name) => name.startsWith(module));
  return siblings.length > 0 ? siblings : Object.keys(DRIVERS);
}

function readBuiltIn(reader: SectionReader, type: BuiltInType, driver: string): DeviceConfig {
  const { name } = reader.section;
  if (driver === STANDARD_TERMINAL) {
    const slaves = reader.readAll(DEVICES.pty, COMMON_OPTIONS);
    return { name, type: "terminal", ...slaves, streamsIn: ["<stdin>"], streamOut: "<stdout>" };
  }
  const options = reader.readAll<object>(DEVICES[type], COMMON_OPTIONS);
  const device = { name, type, ...options } as DeviceConfig;
  if (device.type === "rtc") device.frequency ||= RTC.defaultFrequency;
  if (device.type === "svga" && device.modes.length === 0) device.modes = [device.bootMode];
  return device;
}

function writtenOptions(reader: SectionReader): Record<string, string> {
  const names = [...reader.section.defaults?.keys() ?? [], ...reader.section.settings.keys()];
  return Object.fromEntries(names.flatMap((name) => {
    const setting = COMMON_OPTIONS.includes(name) ? undefined : reader.find(name);
    return setting ? [[name, textOf(setting)]] : [];
  }));
}
