// `ctr` and `ctw`.

import {
  CONTROL_FLAGS,
  CONTROL_REGISTERS,
  FAULTS,
  SYSTEM_REGISTERS,
  VIRTUAL_PAGE_SIZE,
} from "../../isa/architecture.ts";
import type { Core } from "./core.ts";
import { Fault } from "./fault.ts";
import { Slot } from "./state.ts";

export function readControl(core: Core, number: number): number {
  checkAccess(core, number);
  return controlRegister(core, number);
}

export function writeControl(core: Core, number: number, value: number): void {
  checkAccess(core, number);
  if (number === CONTROL_REGISTERS.cpuid) throw new Fault(FAULTS.controlRegisterAccess);
  setControlRegister(core, number, value);
}

/** The core has the registers from 0 to one less than this. */
export function controlRegisterCount({ options }: Pick<Core, "options">): number {
  return 1 + (options.systemCoprocessor ? SYSTEM_REGISTERS.timer : CONTROL_REGISTERS.flags);
}

/** Reads one, in any mode. */
export function controlRegister(core: Core, number: number): number {
  // deno-fmt-ignore
  switch (number) {
    case CONTROL_REGISTERS.cpuid: return core.cpuid;
    case CONTROL_REGISTERS.vectorTable: return core.vectorTable;
    case CONTROL_REGISTERS.pageTable: return core.pageTable;
    case SYSTEM_REGISTERS.rootTable: return core.rootTable;
    case SYSTEM_REGISTERS.faultAddress: return core.faultAddress;
    case SYSTEM_REGISTERS.faultAccess: return core.faultAccess;
    case SYSTEM_REGISTERS.kernelStack: return core.kernelStack;
    case SYSTEM_REGISTERS.timer: return core.timer;
  }
  return (core.paging ? CONTROL_FLAGS.paging : 0) |
    (core.options.jit ? CONTROL_FLAGS.jit : 0) |
    (core.processor.tracing ? CONTROL_FLAGS.trace : 0) |
    (core.translating ? CONTROL_FLAGS.translation : 0);
}

/** Writes one, in any mode. */
export function setControlRegister(core: Core, number: number, value: number): void {
  value >>>= 0;
  // deno-fmt-ignore
  switch (number) {
    case CONTROL_REGISTERS.vectorTable: core.vectorTable = value; break;
    case CONTROL_REGISTERS.pageTable: core.pageTable = value; break;
    case CONTROL_REGISTERS.flags: setFlags(core, value); break;
    case SYSTEM_REGISTERS.rootTable: core.rootTable = value - value % VIRTUAL_PAGE_SIZE; break;
    case SYSTEM_REGISTERS.faultAddress: core.faultAddress = value; break;
    case SYSTEM_REGISTERS.faultAccess: core.faultAccess = value; break;
    case SYSTEM_REGISTERS.kernelStack: core.kernelStack = value; break;
    case SYSTEM_REGISTERS.timer: setTimer(core, value); break;
  }
}

function setFlags(core: Core, flags: number): void {
  core.paging = (flags & CONTROL_FLAGS.paging) !== 0;
  core.translating = (flags & CONTROL_FLAGS.translation) !== 0 && !!core.options.systemCoprocessor;
  core.processor.setTracing((flags & CONTROL_FLAGS.trace) !== 0);
}

function setTimer(core: Core, count: number): void {
  // This very instruction may have run the old count out.
  core.pollTimer();
  core.timer = count;
  core.stopAtTimer();
}

function checkAccess(core: Core, number: number): void {
  const isAllowed = core.state.words[Slot.privileged] && core.options.controlCoprocessor;
  if (!isAllowed || number >= controlRegisterCount(core)) {
    throw new Fault(FAULTS.controlRegisterAccess);
  }
}
