// A checksum finds damage. These checks find a snapshot that is whole and yet makes no sense, so
// that the machine can trust what it restores.

import { DuckyError } from "../../common/error.ts";
import { validateConfig } from "../../config/validate_config.ts";
import { BLOCK_SIZE, IRQ_COUNT, VIRTUAL_PAGE_SIZE } from "../../isa/architecture.ts";
import type { SavedCore, SavedSystem } from "../cpu/saved.ts";
import { MATH_STACK_DEPTH, Slot } from "../cpu/state.ts";
import type { Checkpoint, Machine } from "../machine.ts";
import { STATUSES } from "../report.ts";
import type { Snapshot } from "./snapshot_model.ts";

// In a shape, a number stands for any count, and an array's one item for all of its items.
const BYTES = new Uint8Array();
const CORE: SavedCore = {
  registers: [0],
  ip: 0,
  flags: 0,
  instructionSet: 0,
  instructions: 0,
  activity: "idle",
  exitCode: 0,
  vectorTable: 0,
  pageTable: 0,
  paging: false,
  math: [0n],
  frames: [],
};
const SYSTEM: SavedSystem = {
  translating: false,
  rootTable: 0,
  faultAddress: 0,
  faultAccess: 0,
  kernelStack: 0,
  timer: 0,
  timerPending: false,
};
const SNAPSHOT = {
  deterministic: false,
  checkpoint: {
    processor: {
      cores: [CORE],
      pending: 0,
      tracing: false,
      schedule: { turn: 0, left: 0, elapsed: 0 },
    },
    clock: { skipped: 0 },
    devices: {},
    inputs: {},
    position: 0,
  },
  memory: [{ address: 0, bytes: BYTES }],
  scratch: [{ sid: 0, blocks: [0], bytes: BYTES }],
};
const INPUT = { chunks: [BYTES], position: 0, total: 0, ended: false };
const ORIGIN = { fingerprint: 0, program: BYTES, base: 0, stamps: {} };

export function checkSnapshot(value: unknown): Snapshot {
  checkShape(value, SNAPSHOT, "state");
  const snapshot = { ...value as Snapshot, config: validateConfig((value as Snapshot).config) };
  const { config: { machine, memory, cpu }, checkpoint: { processor, inputs }, reason } = snapshot;
  const { cores, schedule, pending, fault } = processor;
  if (snapshot.origin !== undefined) checkShape(snapshot.origin, ORIGIN, "origin");
  if (fault !== undefined) checkShape(fault, { cause: "", core: 0 }, "fault");
  expect(reason === undefined || Object.hasOwn(STATUSES, reason), "reason");
  expect(cores.length === machine.cpus * machine.cores && cores.every(isSound), "cores");
  for (const { system } of cores) checkSystem(system, cpu.systemCoprocessor ?? false);
  expect(schedule.turn < cores.length && (fault?.core ?? 0) < cores.length, "current core");
  expect(pending < 1 << IRQ_COUNT, "set of pending interrupts");
  for (const { address, bytes } of snapshot.memory) {
    expect(address + bytes.length <= memory.size, "memory");
  }
  for (const { blocks, bytes } of snapshot.scratch) {
    expect(bytes.length === blocks.length * BLOCK_SIZE, "scratch disk");
  }
  for (const input of Object.values(inputs)) {
    checkShape(input, INPUT, "input");
    expect(input.position < (input.chunks[0]?.length ?? 1), "input");
  }
  return snapshot;
}

/** Checks that `saved` has a state for each of a new machine's devices, and for no other. */
export function checkDevices(saved: Checkpoint, machine: Machine): void {
  const fresh = machine.checkpoint();
  for (const [name, state] of Object.entries(saved.devices)) {
    if (state !== undefined && !Object.hasOwn(fresh.devices, name)) {
      throw new DuckyError(`the snapshot needs a device named ${name}`);
    }
  }
  for (const [name, state] of Object.entries(fresh.devices)) {
    const what = `state of device ${name}`;
    expect(typeof saved.devices[name] === typeof state, what);
    const isOurs = machine.config.devices.some((it) => it.name === name && it.type !== "custom");
    if (isOurs) checkShape(saved.devices[name], state, what);
  }
  for (const name of Object.keys(fresh.inputs)) {
    expect(Object.hasOwn(saved.inputs, name), `input of device ${name}`);
  }
}

function isSound({ registers, math, activity, instructionSet }: SavedCore): boolean {
  return registers.length === Slot.ip && math.length <= MATH_STACK_DEPTH && instructionSet <= 1 &&
    ["running", "idle", "halted"].includes(activity);
}

function checkSystem(system: SavedSystem | undefined, isPresent: boolean): void {
  const what = "system coprocessor";
  if (!isPresent) return expect(system === undefined, what);
  checkShape(system, SYSTEM, what);
  expect(system!.rootTable % VIRTUAL_PAGE_SIZE === 0, what);
  expect(Object.values(system!).every((value) => Number(value) < 2 ** 32), what);
}

function checkShape(value: unknown, shape: unknown, path: string): void {
  if (shape === undefined) return;
  expect(typeof value === typeof shape && value !== null, path);
  if (typeof value === "number") expect(Number.isSafeInteger(value) && value >= 0, path);
  else if (shape instanceof Uint8Array) expect(value instanceof Uint8Array, path);
  else if (Array.isArray(shape)) {
    expect(Array.isArray(value), path);
    if (shape.length > 0) (value as unknown[]).forEach((item) => checkShape(item, shape[0], path));
  } else if (typeof shape === "object") {
    for (const [key, part] of Object.entries(shape!)) {
      checkShape((value as Record<string, unknown>)[key], part, `${path}.${key}`);
    }
  }
}

function expect(holds: boolean, what: string): void {
  if (!holds) throw new DuckyError(`the snapshot is damaged: its ${what} is not valid`);
}
