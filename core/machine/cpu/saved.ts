// A processor's whole state as plain data, for snapshots and checkpoints.

import type { Activity, Core } from "./core.ts";
import type { Processor, Schedule } from "./processor.ts";
import { Slot } from "./state.ts";

export interface SavedCore {
  /** 32 unsigned numbers. */
  registers: number[];
  ip: number;
  flags: number;
  instructionSet: number;
  instructions: number;
  activity: Activity;
  exitCode: number;
  vectorTable: number;
  pageTable: number;
  paging: boolean;
  /** Unsigned, bottom first. */
  math: bigint[];
  frames: number[];
  /** With the system coprocessor. */
  system?: SavedSystem;
}

export interface SavedSystem {
  translating: boolean;
  rootTable: number;
  faultAddress: number;
  faultAccess: number;
  kernelStack: number;
  timer: number;
  timerPending: boolean;
}

export interface SavedProcessor {
  cores: SavedCore[];
  pending: number;
  tracing: boolean;
  schedule: Schedule;
  fault?: { cause: string; core: number };
}

export function saveProcessor(processor: Processor): SavedProcessor {
  const { cores, pending, tracing, schedule, fault } = processor;
  return {
    cores: cores.map(saveCore),
    pending,
    tracing,
    schedule: { ...schedule },
    fault: fault && { cause: fault.cause, core: cores.indexOf(fault.core) },
  };
}

/** `saved` must be valid, and from a processor with the same options. */
export function restoreProcessor(processor: Processor, saved: SavedProcessor): void {
  const { cores } = processor;
  cores.forEach((core, index) => restoreCore(core, saved.cores[index]));
  processor.pending = saved.pending;
  processor.tracing = saved.tracing;
  processor.schedule = { ...saved.schedule };
  processor.fault = saved.fault && { cause: saved.fault.cause, core: cores[saved.fault.core] };
}

export function saveCore(core: Core): SavedCore {
  const { words, math } = core.state;
  return {
    registers: Array.from(words.subarray(0, Slot.ip), (value) => value >>> 0),
    ip: core.ip,
    flags: core.flags,
    instructionSet: core.instructionSet,
    instructions: core.instructions,
    activity: core.activity,
    exitCode: core.exitCode,
    vectorTable: core.vectorTable,
    pageTable: core.pageTable,
    paging: core.paging,
    math: Array.from(math.subarray(0, words[Slot.mathDepth]), (each) => BigInt.asUintN(64, each)),
    frames: [...core.frames],
    ...core.options.systemCoprocessor && { system: systemOf(core) },
  };
}

/** Just these fields of `source`. */
function systemOf(source: SavedSystem): SavedSystem {
  const { translating, rootTable, faultAddress, faultAccess, kernelStack } = source;
  const { timer, timerPending } = source;
  return { translating, rootTable, faultAddress, faultAccess, kernelStack, timer, timerPending };
}

export function restoreCore(core: Core, saved: SavedCore): void {
  const { words, math } = core.state;
  words.set(saved.registers);
  core.ip = saved.ip;
  core.flags = saved.flags;
  words[Slot.set] = saved.instructionSet;
  core.instructions = saved.instructions;
  core.activity = saved.activity;
  core.exitCode = saved.exitCode;
  core.vectorTable = saved.vectorTable;
  core.pageTable = saved.pageTable;
  core.paging = saved.paging;
  math.set(saved.math);
  words[Slot.mathDepth] = saved.math.length;
  core.frames = [...saved.frames];
  if (saved.system) Object.assign(core, systemOf(saved.system));
}
