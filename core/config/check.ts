// The rules that involve more than one option. Whether things overlap in memory, and whether files
// exist, is for the machine to find when it boots.

import { DuckyError, type Place } from "../common/error.ts";
import { formatSize } from "../common/text/numbers.ts";
import { MAX_CORES, PAGE_SIZE } from "../isa/architecture.ts";
import type { Config, DeviceConfig, DeviceConfigOf, HdtEntry, VideoMode } from "./config.ts";
import { fail, type Kind, quote, suggest } from "./document.ts";
import { encodeHdt } from "./hdt/hdt.ts";
import { IDENTS, TEXT_SIZES, utf8Length } from "./hdt/layout.ts";

/** Finds an option, in the section with this name or this index among those of its kind. */
type Locate = (kind: Kind, which: string | number, option: string) => Place | undefined;
type Refuse = (option: string, problem: string) => never;

export function checkConfig(config: Config, locate: Locate): void {
  const { cpus, cores, hdtImage } = config.machine;
  if (cpus * cores > MAX_CORES) {
    const message = `${cpus} CPUs of ${cores} cores are too many; the limit is ${MAX_CORES} cores`;
    fail(message, locate("machine", 0, "cores"));
  }
  for (const [index, { cpu, core }] of config.breakpoints.entries()) {
    if (cpu < cpus && core < cores) continue;
    const message = `there is no core #${cpu}:#${core}; the last is #${cpus - 1}:#${cores - 1}`;
    fail(message, locate("breakpoint", index, "core"));
  }
  checkDevices(config.devices, locate);
  if (config.hdt) checkEntries(config.hdt, locate);
  else if (!hdtImage) checkHdtText(config, locate);
}

function checkDevices(devices: DeviceConfig[], locate: Locate): void {
  const owners = new Map<string, string>();
  for (const device of devices) {
    const refuse: Refuse = (option, problem) =>
      fail(`${device.name}: ${problem}`, locate("device", device.name, option));
    const claim = (option: string, what: string): void => {
      if (owners.has(what)) refuse(option, `${what} already belongs to ${owners.get(what)}`);
      owners.set(what, device.name);
    };
    const expect = (option: string, name: string, type: DeviceConfig["type"]): void => {
      const names = devices.filter((each) => each.type === type).map(({ name }) => name);
      if (names.includes(name)) return;
      refuse(option, `there is no ${type} named ${quote(name)}${suggest(name, names)}`);
    };
    const attach = (option: string, name: string | undefined, type: "keyboard" | "tty"): void => {
      if (name === undefined) return;
      expect(option, name, type);
      claim(option, `the ${type} ${quote(name)}`);
    };

    claim("type", `the name ${quote(device.name)}`);
    if (device.type === "storage") claim("sid", `sid ${device.sid}`);
    if (device.type === "svga") checkVideo(device, refuse);
    if (device.type === "display") expect("gpu", device.gpu, "svga");
    if (device.type === "terminal" || device.type === "pty") {
      attach("input", device.input, "keyboard");
      attach("output", device.output, "tty");
    }
  }
}

function checkVideo(device: DeviceConfigOf<"svga">, refuse: Refuse): void {
  const { memorySize, memoryBanks, bootMode, modes } = device;
  const size = formatSize(memorySize);
  if (memorySize % (memoryBanks * PAGE_SIZE) !== 0) {
    refuse("memory-banks", `${size} cannot be split into ${memoryBanks} banks of whole pages`);
  }
  const { graphic, width, height, depth } = bootMode;
  const mode = `the boot mode ${spell(bootMode)}`;
  const depths = graphic ? [1, 8] : [1, 2];
  if (!depths.includes(depth)) refuse("boot-mode", `${mode} needs depth ${depths.join(" or ")}`);
  const needed = Math.ceil(width * height * (graphic ? depth / 8 : depth));
  if (needed > memorySize) {
    refuse("boot-mode", `${mode} needs ${needed} bytes, but memory-size is ${size}`);
  }
  if (!modes.map(spell).includes(spell(bootMode))) refuse("modes", `${mode} is not one of modes`);
}

function spell({ graphic, width, height, depth }: VideoMode): string {
  return `"${graphic ? "g" : "t"}, ${width}, ${height}, ${depth}"`;
}

function checkHdtText(config: Config, locate: Locate): void {
  const fit = (what: string, text: string, room: number, place: () => Place | undefined): void => {
    const length = utf8Length(text);
    if (length <= room) return;
    fail(`${what} ${quote(text)} takes ${length} bytes; the HDT has room for ${room}`, place());
  };
  for (const { name, value } of config.arguments) {
    const place = (): Place | undefined => locate("arguments", 0, name);
    fit("the argument name", name, TEXT_SIZES.argument, place);
    if (typeof value === "string") fit("the value", value, TEXT_SIZES.argument, place);
  }
  for (const { name } of config.devices.filter(({ type }) => IDENTS[type])) {
    fit("the device name", name, TEXT_SIZES.deviceName, () => locate("device", name, "name"));
  }
}

function checkEntries(entries: HdtEntry[], locate: Locate): void {
  const encode = (some: HdtEntry[], index: number): void => {
    try {
      encodeHdt(some);
    } catch (error) {
      if (!(error instanceof DuckyError)) throw error;
      fail(error.message, locate("hdt", index, "type"));
    }
  };
  entries.forEach((entry, index) => encode([entry], index));
  encode(entries, entries.length - 1);
}
