// How a run ended: what `vm --report` writes, and `vm`'s exit status.

import type { Processor } from "./cpu/processor.ts";
import { saveCore } from "./cpu/saved.ts";

/** The highest status that a guest can ask for. */
const MAX_EXIT_CODE = 123;
/** For a machine that could not start. */
export const NOT_STARTED = 126;

/** The exit status for each reason, or undefined where the guest's exit codes decide. */
export const STATUSES = {
  "halted": undefined,
  "input-ended": undefined,
  "step-limit": 124,
  "timeout": 124,
  "output-limit": 124,
  "fault": 125,
  "deadlock": 125,
  "interrupted": 130,
} as const;

export type Reason = keyof typeof STATUSES;

export interface CoreReport {
  cpu: number;
  core: number;
  exitCode: number;
  instructions: number;
  ip: number;
  flags: number;
  /** 32 unsigned numbers. */
  registers: number[];
}

export interface Report {
  status: number;
  reason: Reason;
  instructions: number;
  cores: CoreReport[];
  /** The cause of a machine fault, and the core that had it. */
  fault?: { cause: string; cpu: number; core: number };
}

export function report(processor: Processor, reason: Reason): Report {
  const cores = coresOf(processor);
  const exitCode = Math.max(...cores.map((core) => core.exitCode));
  const { instructions, fault } = processor;
  return {
    status: STATUSES[reason] ?? Math.min(exitCode, MAX_EXIT_CODE),
    reason,
    instructions,
    cores,
    ...fault && { fault: { cause: fault.cause, cpu: fault.core.cpu, core: fault.core.index } },
  };
}

export function coresOf(processor: Processor): CoreReport[] {
  return processor.cores.map((core) => {
    const { exitCode, instructions, ip, flags, registers } = saveCore(core);
    const place = { cpu: core.cpu, core: core.index };
    return { ...place, exitCode: exitCode >>> 0, instructions, ip, flags, registers };
  });
}
