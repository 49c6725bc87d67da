// The chosen parts of a snapshot, as the JSON that `coredump --json` prints.

import { DuckyError, type Warn } from "../../core/common/error.ts";
import { formatSize } from "../../core/common/text/numbers.ts";
import { framesOf } from "../../core/debug/inspect.ts";
import { describeWalk, type MappedRange, mappingsOf } from "../../core/debug/page_tables.ts";
import type { Core } from "../../core/machine/cpu/core.ts";
import type { SavedCore } from "../../core/machine/cpu/saved.ts";
import type { Snapshot } from "../../core/machine/replay/snapshot_model.ts";
import type { Reason } from "../../core/machine/report.ts";
import { Symbols } from "../../core/machine/symbols.ts";
import { parseObject } from "../../core/object/object_file.ts";
import type { SourceLine } from "../../core/object/symbols.ts";
import { addPlaced, type Placed } from "../vm/placed.ts";
import { type Dump, dumpOf, locate, type Range, type Wanted } from "./dump.ts";
import { revive } from "./revive.ts";

/** More would not fit in a string. */
const MAX_DUMP_SIZE = 64 << 20;
const MAX_FRAMES = 33;

export interface Choice {
  header: boolean;
  cores: boolean;
  memory: boolean;
  pages: boolean;
  emptyPages: boolean;
  dump: Wanted[];
  mappings?: boolean;
  walk?: Wanted[];
  /** Whose addresses are meant, by its number. */
  core?: number;
  physical?: boolean;
  programs?: Placed[];
}

export interface HeaderSummary {
  reason?: Reason;
  fault?: string;
  instructions: number;
  deterministic: boolean;
  program?: string;
  cpus: number;
  coresPerCpu: number;
  memorySize: number;
  pendingInterrupts: number;
  devices: { name: string; type: string; file?: string }[];
}

export interface CoreSummary extends Omit<SavedCore, "math" | "frames"> {
  cpu: number;
  core: number;
  symbol?: string;
  source?: SourceLine;
  /** In hex, bottom first. */
  math: string[];
  /** The open calls, innermost first. */
  callers: { address: number; symbol?: string; source?: SourceLine }[];
}

export interface Summary {
  header?: HeaderSummary;
  cores?: CoreSummary[];
  memory?: { size: number; used: Range[]; mappings: (Range & { file: string })[] };
  dumps?: Dump[];
  /** The runs of pages that hold only zeros. */
  empty?: Range[];
  pageTable?: MappedRange[];
  /** The lines of each. */
  walks?: string[][];
}

export function summarise(snapshot: Snapshot, choice: Choice, warn: Warn): Summary {
  const { origin } = snapshot;
  const { cores, fault, current } = revive(snapshot);
  const core = choice.core === undefined ? fault?.core ?? current : cores[choice.core];
  if (!core) {
    throw new DuckyError(`there is no core ${choice.core}; the last is ${cores.length - 1}`);
  }
  const symbols = new Symbols(() => core);
  if (origin) symbols.add(parseObject(origin.program), origin.base);
  addPlaced(symbols, choice.programs ?? []);
  const { memory: { size }, mmaps } = snapshot.config;
  const used = snapshot.memory.map(({ address, bytes }) => ({ address, length: bytes.length }));
  const mappings = mmaps.map(({ address, size, file }) => ({ address, length: size, file }));
  const ranges: (Range & { asNumber?: boolean; viewer?: Core })[] = [
    ...choice.pages ? used : [],
    ...choice.dump.map((each) => ({
      ...locate(each, symbols, warn),
      asNumber: Boolean(each.unit),
      viewer: core.translating && !choice.physical ? core : undefined,
    })),
  ];
  if (ranges.reduce((total, { length }) => total + length, 0) > MAX_DUMP_SIZE) {
    throw new DuckyError(`at most ${formatSize(MAX_DUMP_SIZE)} are shown at a time; use --dump`);
  }
  return {
    ...choice.header && { header: headerOf(snapshot) },
    ...choice.cores && { cores: coresOf(snapshot, cores, symbols) },
    ...choice.memory && { memory: { size, used, mappings } },
    ...ranges.length > 0 &&
      {
        dumps: ranges.map((range) =>
          dumpOf(snapshot, range, Boolean(range.asNumber), range.viewer)
        ),
      },
    ...choice.emptyPages && { empty: gapsBetween([...used, ...mappings], size) },
    ...choice.mappings && { pageTable: mappingsOf(core) },
    ...choice.walk?.length &&
      { walks: choice.walk.map((each) => describeWalk(core, locate(each, symbols, warn).address)) },
  };
}

function headerOf({ config, checkpoint, reason, deterministic }: Snapshot): HeaderSummary {
  const { cores, fault, pending } = checkpoint.processor;
  return {
    reason,
    fault: fault?.cause,
    instructions: cores.reduce((total, core) => total + core.instructions, 0),
    deterministic,
    program: config.bootloader.file,
    cpus: config.machine.cpus,
    coresPerCpu: config.machine.cores,
    memorySize: config.memory.size,
    pendingInterrupts: pending,
    devices: config.devices.map((device) => ({
      name: device.name,
      type: device.type,
      file: "filepath" in device ? device.filepath : undefined,
    })),
  };
}

function coresOf({ checkpoint }: Snapshot, cores: Core[], all: Symbols): CoreSummary[] {
  return checkpoint.processor.cores.map(({ frames: _, math, ...saved }, index) => {
    const [core, symbols] = [cores[index], all.seenBy(cores[index])];
    return {
      cpu: core.cpu,
      core: core.index,
      ...saved,
      symbol: symbols.describe(saved.ip),
      source: symbols.lineAt(saved.ip),
      math: math.map((value) => `0x${value.toString(16)}`),
      callers: framesOf(core, symbols, MAX_FRAMES).slice(1)
        .map(({ address, source }) => ({ address, symbol: symbols.describe(address), source })),
    };
  });
}

/** The parts of memory that none of `ranges` covers. */
function gapsBetween(ranges: Range[], size: number): Range[] {
  const gaps: Range[] = [];
  let next = 0;
  const sorted = ranges.toSorted((a, b) => a.address - b.address);
  for (const { address, length } of [...sorted, { address: size, length: 0 }]) {
    if (address > next) gaps.push({ address: next, length: address - next });
    next = Math.max(next, address + length);
  }
  return gaps;
}
