// Every section's options, by the field of `Config` that each fills.

import {
  ADDRESSES,
  DEFAULT_MEMORY_SIZE,
  IRQ_COUNT,
  MAX_CORES,
  MAX_MEMORY_SIZE,
  MIN_MEMORY_SIZE,
  PAGE_SIZE,
} from "../isa/architecture.ts";
import { BLOCK_IO, KEYBOARD, RTC, SVGA, TTY } from "../isa/ports.ts";
import type {
  BreakpointConfig,
  Config,
  DeviceConfig,
  DeviceConfigOf,
  HdtEntry,
  MappingConfig,
  VideoMode,
} from "./config.ts";
import { MAX_VIDEO_MEMORY_SIZE } from "./limits.ts";
import {
  address,
  boolean,
  byteCount,
  choice,
  integer,
  list,
  MAX_WORD,
  named,
  type Option,
  optional,
  type Options,
  orElse,
  pageAddress,
  path,
  stream,
  text,
  videoMode,
  wholePages,
} from "./option.ts";

const yes = orElse(boolean, true);
const no = orElse(boolean, false);

export const MACHINE: Options<Config["machine"]> = {
  cpus: orElse(integer(1, MAX_CORES), 1),
  cores: orElse(integer(1, MAX_CORES), 1),
  hdtAddress: orElse(pageAddress, ADDRESSES.hdt),
  hdtImage: optional(path),
  jit: no,
};

export const MEMORY: Options<Config["memory"]> = {
  size: orElse(wholePages(MIN_MEMORY_SIZE, MAX_MEMORY_SIZE), DEFAULT_MEMORY_SIZE),
  forceAlignedAccess: no,
};

export const CPU: Options<Config["cpu"]> = {
  mathCoprocessor: no,
  controlCoprocessor: yes,
  systemCoprocessor: optional(boolean),
  checkFrames: no,
  evtAddress: orElse(address, ADDRESSES.vectorTable),
  ptAddress: orElse(address, ADDRESSES.pageTable),
  ptEnabled: no,
};

export const BOOTLOADER: Options<Config["bootloader"]> = {
  file: optional(path),
  base: orElse(address, ADDRESSES.start),
};

export const MAPPING: Options<MappingConfig> = {
  file: path,
  address: pageAddress,
  size: wholePages(PAGE_SIZE, MAX_MEMORY_SIZE),
  offset: orElse(byteCount, 0),
  writable: {
    ...no,
    name: "access",
    takes: "some of the letters r, w and x",
    parse: (text) => /^[rwx-]*$/i.test(text) ? /w/i.test(text) : undefined,
  },
  shared: no,
};

/** One of the two numbers of `core = #CPU:#CORE`. */
function corePart(index: 1 | 2): Option<number> {
  return {
    ...orElse(integer(0, MAX_CORES - 1), 0),
    name: "core",
    takes: "a CPU and one of its cores, such as #0:#1",
    parse: (text) => Number(/^#?(\d+):#?(\d+)$/.exec(text)?.[index]),
  };
}

const pointKind = choice({
  "ducky.debugging.BreakPoint": "break",
  "ducky.debugging.MemoryWatchPoint": "watch",
});

export const BREAKPOINT: Options<BreakpointConfig> = {
  kind: named("klass", orElse(pointKind, "break")),
  address,
  cpu: corePart(1),
  core: corePart(2),
  active: yes,
  countdown: orElse(integer(0, MAX_WORD), 0),
  read: optional(boolean),
};

const DEFAULT_TEXT_MODE: VideoMode = { graphic: false, width: 80, height: 25, depth: 1 };

const irq = integer(0, IRQ_COUNT - 1);
const streamOut = named("stream_out", orElse(stream("<stdout>", "<stderr>"), "<stdout>"));
/** INI follows the name with `:` and a class of the original's. */
const slave = optional<string>({ ...text, parse: (text) => text.split(":")[0].trim() });

export type BuiltInType = Exclude<DeviceConfig["type"], "custom">;

export const DEVICES: {
  [Type in BuiltInType]: Options<Omit<DeviceConfigOf<Type>, "name" | "type">>;
} = {
  "keyboard": {
    mmioAddress: orElse(pageAddress, KEYBOARD.address),
    irq: orElse(irq, KEYBOARD.irq),
  },
  "tty": { mmioAddress: orElse(pageAddress, TTY.address) },
  "rtc": {
    mmioAddress: orElse(pageAddress, RTC.address),
    irq: orElse(irq, RTC.irq),
    frequency: orElse(integer(0, 255), RTC.defaultFrequency),
  },
  "block-io": { mmioAddress: orElse(pageAddress, BLOCK_IO.address), irq: optional(irq) },
  "storage": { sid: orElse(integer(0, MAX_WORD), 0), filepath: path, readOnly: no },
  "svga": {
    mmioAddress: orElse(pageAddress, SVGA.address),
    memoryAddress: pageAddress,
    memorySize: orElse(wholePages(PAGE_SIZE, MAX_VIDEO_MEMORY_SIZE), 64 << 10),
    memoryBanks: orElse(integer(1, 0xFFFF), 8),
    bootMode: orElse(videoMode, DEFAULT_TEXT_MODE),
    // `--add-option` puts a comma between two modes.
    modes: orElse(list(videoMode, /;|,(?= *[tg] *,)/), []),
  },
  "display": { gpu: text, streamOut },
  "terminal": {
    input: slave,
    output: slave,
    streamsIn: named("streams_in", orElse(list(stream("<stdin>"), /,/), ["<stdin>"])),
    streamOut,
  },
  "pty": { input: slave, output: slave },
  "snapshot": { filepath: orElse(path, "ducky-snapshot.bin") },
};

export const STANDARD_TERMINAL = "ducky.devices.terminal.StandardIOTerminal";

/** The original's Python classes. They are only names here; nothing is ever loaded by one. */
export const DRIVERS: Record<string, BuiltInType> = {
  "ducky.devices.keyboard.Backend": "keyboard",
  "ducky.devices.tty.Backend": "tty",
  "ducky.devices.rtc.RTC": "rtc",
  "ducky.devices.storage.BlockIO": "block-io",
  "ducky.devices.storage.FileBackedStorage": "storage",
  "ducky.devices.svga.SimpleVGA": "svga",
  "ducky.devices.svga.Display": "display",
  [STANDARD_TERMINAL]: "terminal",
  "ducky.devices.terminal.StreamIOTerminal": "terminal",
  "ducky.devices.terminal.StandalonePTYTerminal": "pty",
  "ducky.devices.snapshot.FileSnapshotStorage": "snapshot",
  "ducky.devices.snapshot.DefaultFileSnapshotStorage": "snapshot",
};

/** Options of the original that are accepted in any section, and do nothing. */
export const IGNORED_OPTIONS = ["tenh-enabled", "instr-cache", "inst-cache", "page-cache", "echo"];

/** An argument's value: a word, or text. */
const argumentValue: Option<number | string> = {
  ...text,
  accepts: (value) => text.accepts(value) || address.accepts(value),
};

const halfWord = integer(0, 0xFFFF);
const data = optional<string>({
  ...text,
  takes: "bytes in hexadecimal, such as 00ff10",
  accepts: (value): value is string =>
    text.accepts(value) && value.length % 2 === 0 && !/[^\da-f]/i.test(value),
});

type EntryOf<Type> = Extract<HdtEntry, { type: Type }>;

export const HDT_ENTRIES: {
  [Type in Exclude<HdtEntry["type"], number>]: Options<Omit<EntryOf<Type>, "type">>;
} = {
  memory: { size: { ...byteCount, accepts: address.accepts } },
  cpu: { cpus: halfWord, cores: halfWord },
  argument: { name: text, value: argumentValue },
  device: { name: text, ident: text, mmioAddress: optional(address), data },
};

export const RAW_HDT_ENTRY: Options<EntryOf<number>> = {
  type: { ...halfWord, takes: `${Object.keys(HDT_ENTRIES).join(", ")}, or a 16-bit number` },
  data,
};
