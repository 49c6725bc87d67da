// The chosen parts of a snapshot, as the JSON that `coredump --json` prints.

import { DuckyError } from "../../core/common/error.ts";
import { formatSize, hex } from "../../core/common/text/numbers.ts";
import type { SavedCore } from "../../core/machine/cpu/saved.ts";
import type { Snapshot } from "../../core/machine/replay/snapshot_model.ts";
import type { Reason } from "../../core/machine/report.ts";
import { parseObject } from "../../core/object/object_file.ts";
import { type SourceLine, SymbolTable } from "../../core/object/symbols.ts";

/** More would not fit in a string. */
const MAX_DUMP_SIZE = 64 << 20;

export interface Range {
  address: number;
  length: number;
}

export interface Choice {
  header: boolean;
  cores: boolean;
  memory: boolean;
  pages: boolean;
  dump: Range[];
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
}

export interface Summary {
  header?: HeaderSummary;
  cores?: CoreSummary[];
  memory?: { size: number; used: Range[]; mappings: (Range & { file: string })[] };
  /** `bytes` is in hex. */
  dumps?: { address: number; bytes: string }[];
}

export function summarise(snapshot: Snapshot, choice: Choice): Summary {
  const { memory: { size }, mmaps } = snapshot.config;
  const used = snapshot.memory.map(({ address, bytes }) => ({ address, length: bytes.length }));
  const mappings = mmaps.map(({ address, size, file }) => ({ address, length: size, file }));
  const ranges = [...choice.pages ? used : [], ...choice.dump];
  if (ranges.reduce((total, { length }) => total + length, 0) > MAX_DUMP_SIZE) {
    throw new DuckyError(`at most ${formatSize(MAX_DUMP_SIZE)} are shown at a time; use --dump`);
  }
  return {
    ...choice.header && { header: headerOf(snapshot) },
    ...choice.cores && { cores: coresOf(snapshot) },
    ...choice.memory && { memory: { size, used, mappings } },
    ...ranges.length > 0 && { dumps: ranges.map((range) => dumpOf(snapshot, range)) },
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

function coresOf({ config, checkpoint, origin }: Snapshot): CoreSummary[] {
  const symbols = origin && new SymbolTable(parseObject(origin.program), origin.base);
  return checkpoint.processor.cores.map(({ frames: _, math, ...saved }, index) => ({
    cpu: Math.floor(index / config.machine.cores),
    core: index % config.machine.cores,
    ...saved,
    symbol: symbols?.describe(saved.ip),
    source: symbols?.lineAt(saved.ip),
    math: math.map((value) => `0x${value.toString(16)}`),
  }));
}

function dumpOf({ config, memory }: Snapshot, range: Range): { address: number; bytes: string } {
  const { address, length } = range;
  const end = address + length;
  if (end > config.memory.size) {
    throw new DuckyError(`--dump reaches past the end of memory, at ${hex(config.memory.size)}`);
  }
  const bytes = new Uint8Array(length);
  let held = false;
  for (const extent of memory) {
    const start = Math.max(address, extent.address);
    const stop = Math.min(end, extent.address + extent.bytes.length);
    if (start >= stop) continue;
    bytes.set(
      extent.bytes.subarray(start - extent.address, stop - extent.address),
      start - address,
    );
    held ||= stop - start === length;
  }
  const mapping = config.mmaps.find((each) =>
    each.address < end && address < each.address + each.size
  );
  if (mapping && !held) {
    throw new DuckyError(`--dump reaches the mapping of ${mapping.file}, which is not copied here`);
  }
  return { address, bytes: bytes.toHex() };
}
