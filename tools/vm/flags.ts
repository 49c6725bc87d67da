// vm's flags. `MACHINE_FLAGS` are those that `Session.open` reads, for any tool that runs a machine.

import { DuckyError } from "../../core/common/error.ts";
import { parseInteger, parseSize } from "../../core/common/text/numbers.ts";
import type { Width } from "../../core/machine/memory/memory.ts";
import { CONFIG_FLAGS } from "../cli/config_flags.ts";
import type { Flags, FlagValues } from "../cli/flags.ts";
import { FORCE_FLAG } from "../cli/io.ts";

/** The longest that a timer can wait. */
export const MAX_TIMEOUT = 2_000_000;

export const MACHINE_FLAGS = {
  ...CONFIG_FLAGS,
  disk: { value: "FILE", repeat: true, help: "attach FILE as the next free storage id, from 0" },
  "read-only": { help: "refuse the guest's writes to disks" },
  scratch: { help: "keep the guest's writes to disks in memory" },
  "save-disk": {
    value: "[ID=]FILE",
    repeat: true,
    parse: parseSavedDisk,
    help: "save a disk, with the guest's writes, when the machine stops",
  },
  hdt: { value: "FILE", help: "use this HDT image" },
  poke: {
    value: "ADDRESS:VALUE:1|2|4",
    repeat: true,
    parse: parsePoke,
    help: "store before the first instruction; ADDRESS may be a symbol",
  },
  engine: { value: "ENGINE", choices: ["jit", "interpreter"], help: "the default is jit" },
  jit: { help: "only set machine:jit, which a guest can read" },
  deterministic: { help: "time follows the instruction count; same input, same run" },
  restore: { value: "FILE", help: "continue from a snapshot" },
  replay: { value: "FILE", help: "run a recording again" },
  snapshot: { value: "FILE", help: "save the machine when it stops" },
  record: { value: "FILE", help: "log what comes from outside, for --replay" },
  screenshot: { value: "FILE", help: "save the display as PNG when the machine stops" },
  report: { value: "FILE", help: "write how the run ended, as JSON" },
  ...FORCE_FLAG,
} as const satisfies Flags;

export const RUN_FLAGS = {
  "max-steps": { value: "N", parse: parseSteps, help: "stop after N instructions in all" },
  timeout: { value: "SECONDS", parse: parseSeconds, help: "stop after this long" },
  "max-output": {
    value: "SIZE",
    parse: parseSize,
    help: "stop a guest that prints more than this",
  },
  symbols: {
    value: "PATH[@ADDRESS]",
    repeat: true,
    help: "know the names and lines of a kernel on a disk, or of programs at ADDRESS",
  },
  trace: { value: "FILE", help: "write a line for each instruction" },
  profile: { help: "write ducky.profile, for the profile tool" },
  "profile-dir": { value: "DIR", help: "the same, in DIR" },
} as const satisfies Flags;

export type MachineFlags = FlagValues<typeof MACHINE_FLAGS> & {
  /** Set by dbg, which honours `cpu.check-frames` and may take a snapshot at any time. */
  isDebugged?: boolean;
  /** Set by dbg, which stands in for stdin: whether it passes on keys from a terminal. */
  isTyped?: boolean;
  /** One of `RUN_FLAGS`, whose file is checked with the other outputs. */
  trace?: string;
  /** One of `RUN_FLAGS`, whose files are inputs. */
  symbols?: string[];
};
export type RunFlags = FlagValues<typeof RUN_FLAGS> & { debug: boolean };

export interface PokeFlag {
  /** A number, or a symbol. */
  address: number | string;
  value: number;
  width: Width;
}

export interface SavedDisk {
  /** It may be left out where only one disk can be meant. */
  sid?: number;
  path: string;
}

function parseSavedDisk(text: string): SavedDisk {
  const [, sid, path] = /^(?:(\d+)=)?(.*)$/s.exec(text)!;
  if (!path) throw new DuckyError(`write FILE or ID=FILE, such as 1=new.img, not "${text}"`);
  return { sid: sid === undefined ? undefined : parseInteger(sid), path };
}

function parsePoke(text: string): PokeFlag {
  const [, address, value, width] = /^([^:]+):([^:]+):([124])$/.exec(text) ?? [];
  if (!width) throw new DuckyError(`write ADDRESS:VALUE:1|2|4, such as count:7:4, not "${text}"`);
  return {
    address: /^[A-Za-z_.]/.test(address) ? address : parseSize(address),
    value: parseInteger(value),
    width: Number(width) as Width,
  };
}

function parseSteps(text: string): number {
  const steps = parseInteger(text);
  if (steps < 0) throw new DuckyError(`${text} is negative`);
  return steps;
}

function parseSeconds(text: string): number {
  const seconds = Number(text);
  if (seconds > 0 && seconds <= MAX_TIMEOUT) return seconds;
  throw new DuckyError(`give seconds above 0 and up to ${MAX_TIMEOUT}, such as 2.5, not "${text}"`);
}
