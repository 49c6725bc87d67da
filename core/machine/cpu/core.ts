// One core: its state, and its view of memory through the page table.

import {
  CONTROL_REGISTERS,
  FAULTS,
  FLAGS,
  PAGE_SHIFT,
  RIGHTS,
  SYSTEM_REGISTERS,
} from "../../isa/architecture.ts";
import { BASE_SET, MATH_SET, SP } from "../../isa/instructions.ts";
import type { Memory, Width } from "../memory/memory.ts";
import { Fault } from "./fault.ts";
import { Count, Slot, State } from "./state.ts";
import * as translated from "./translated.ts";

// V8 folds a module's own constants into hot code, but loads imported ones each time.
const { fuel: FUEL, overtime: OVERTIME, control: CONTROL } = Slot;
const { horizon: HORIZON, timerDue: TIMER_DUE } = Count;
const CPUID = CONTROL + CONTROL_REGISTERS.cpuid;
const VECTOR_TABLE = CONTROL + CONTROL_REGISTERS.vectorTable;
const PAGE_TABLE = CONTROL + CONTROL_REGISTERS.pageTable;
const ROOT_TABLE = CONTROL + SYSTEM_REGISTERS.rootTable;
const FAULT_ADDRESS = CONTROL + SYSTEM_REGISTERS.faultAddress;
const FAULT_ACCESS = CONTROL + SYSTEM_REGISTERS.faultAccess;
const KERNEL_STACK = CONTROL + SYSTEM_REGISTERS.kernelStack;

export type Activity = "running" | "idle" | "halted";

export interface ProcessorOptions {
  cpus: number;
  /** On each CPU. */
  cores: number;
  /** Only what a guest reads in cr3; see `Processor.engine`. */
  jit: boolean;
  forceAlignedAccess: boolean;
  mathCoprocessor: boolean;
  controlCoprocessor: boolean;
  systemCoprocessor?: boolean;
  /** Only the interpreter checks frames, so leave this off with another engine. */
  checkFrames: boolean;
  evtAddress: number;
  ptAddress: number;
  ptEnabled: boolean;
}

export interface Breakpoints {
  readonly addresses: ReadonlySet<number>;
  /** The pages that hold them, if that is known. The fast path runs as usual in the others. */
  readonly pages?: ReadonlySet<number>;
  /** Asked before the instruction at one of them, and asked again when the run resumes. */
  shouldPause(core: Core): boolean;
}

/** What a core knows of the processor that it is part of. */
export interface CoreHost {
  readonly memory: Memory;
  readonly options: ProcessorOptions;
  readonly breakpoints?: Breakpoints;
  readonly pending: number;
  readonly tracing: boolean;
  setTracing(tracing: boolean): void;
  pause(): void;
  interruptSibling(sender: Core, cpuid: number, vector: number): void;
}

export class Core {
  /** The JIT moves this into its own memory; see `moveState`. */
  state: State = new State();
  activity: Activity = "running";
  exitCode = 0;
  // Bits 0 and 3 of cr3.
  paging: boolean;
  translating = false;
  /** Whether the timer has run out, and its vector has not been entered yet. */
  timerPending = false;
  /** With `checkFrames`: sp just after each open frame was made. */
  frames: number[] = [];

  readonly memory: Memory;
  readonly options: ProcessorOptions;

  constructor(readonly processor: CoreHost, readonly cpu: number, readonly index: number) {
    this.memory = processor.memory;
    this.options = processor.options;
    this.state.words[CPUID] = cpu << 16 | index;
    this.timer = 0;
    this.vectorTable = this.options.evtAddress;
    this.pageTable = this.options.ptAddress;
    this.paging = this.options.ptEnabled;
    this.flags = FLAGS.privileged;
  }

  get cpuid(): number {
    return this.state.words[CPUID];
  }

  get vectorTable(): number {
    return this.state.words[VECTOR_TABLE] >>> 0;
  }

  set vectorTable(value: number) {
    this.state.words[VECTOR_TABLE] = value;
  }

  get pageTable(): number {
    return this.state.words[PAGE_TABLE] >>> 0;
  }

  set pageTable(value: number) {
    this.state.words[PAGE_TABLE] = value;
  }

  get rootTable(): number {
    return this.state.words[ROOT_TABLE] >>> 0;
  }

  set rootTable(value: number) {
    this.state.words[ROOT_TABLE] = value;
  }

  get faultAddress(): number {
    return this.state.words[FAULT_ADDRESS] >>> 0;
  }

  set faultAddress(value: number) {
    this.state.words[FAULT_ADDRESS] = value;
  }

  get faultAccess(): number {
    return this.state.words[FAULT_ACCESS] >>> 0;
  }

  set faultAccess(value: number) {
    this.state.words[FAULT_ACCESS] = value;
  }

  get kernelStack(): number {
    return this.state.words[KERNEL_STACK] >>> 0;
  }

  set kernelStack(value: number) {
    this.state.words[KERNEL_STACK] = value;
  }

  /** Instructions executed, including one that is under way. */
  get instructions(): number {
    return this.state.counts[HORIZON] - this.state.words[FUEL];
  }

  set instructions(count: number) {
    this.state.counts[HORIZON] = count + this.state.words[FUEL];
  }

  get ip(): number {
    return this.state.words[Slot.ip] >>> 0;
  }

  set ip(address: number) {
    this.state.words[Slot.ip] = address;
  }

  get instructionSet(): number {
    return this.state.words[Slot.set];
  }

  /** cr8. */
  get timer(): number {
    const due = this.state.counts[TIMER_DUE];
    return due === Infinity ? 0 : due - this.instructions;
  }

  set timer(count: number) {
    this.state.counts[TIMER_DUE] = count === 0 ? Infinity : this.instructions + count;
  }

  /** Turns end where the timer runs out, so it is enough to call this after each. */
  pollTimer(): void {
    if (this.instructions < this.state.counts[TIMER_DUE]) return;
    this.state.counts[TIMER_DUE] = Infinity;
    this.timerPending = true;
  }

  /** Whether cr2's table applies. */
  get isInUserMode(): boolean {
    return this.paging && !this.translating && !this.state.words[Slot.privileged];
  }

  register(number: number): number {
    return this.state.words[number] >>> 0;
  }

  setRegister(number: number, value: number): void {
    this.state.words[number] = value;
  }

  get flags(): number {
    const { words } = this.state;
    return (words[Slot.privileged] ? FLAGS.privileged : 0) |
      (words[Slot.interrupts] ? FLAGS.interrupts : 0) |
      (words[Slot.difference] === 0 ? FLAGS.equal : 0) |
      (words[Slot.magnitude] === 0 ? FLAGS.zero : 0) |
      (words[Slot.overflow] ? FLAGS.overflow : 0) |
      (words[Slot.sign] < 0 ? FLAGS.sign : 0);
  }

  set flags(flags: number) {
    const { words } = this.state;
    words[Slot.privileged] = flags & FLAGS.privileged;
    words[Slot.interrupts] = flags & FLAGS.interrupts;
    words[Slot.difference] = ~flags & FLAGS.equal;
    words[Slot.magnitude] = ~flags & FLAGS.zero;
    words[Slot.overflow] = flags & FLAGS.overflow;
    words[Slot.sign] = -(flags & FLAGS.sign);
  }

  /** Lets the core run for this many instructions. With 0, its turn ends after the current one. */
  refuel(instructions: number): void {
    this.state.counts[HORIZON] = this.instructions + instructions;
    this.state.words[FUEL] = instructions;
    this.state.words[OVERTIME] = 0;
  }

  /** Makes the fuel run out no later than the timer, and keeps the rest as overtime. */
  stopAtTimer(): void {
    const { words, counts } = this.state;
    const surplus = counts[HORIZON] - counts[TIMER_DUE];
    if (surplus <= 0) return;
    counts[HORIZON] -= surplus;
    words[FUEL] -= surplus;
    words[OVERTIME] += surplus;
  }

  stop(activity: "idle" | "halted"): void {
    this.activity = activity;
    this.refuel(0);
  }

  reset(): void {
    this.state.words.fill(0, 0, Slot.ip + 1);
    this.flags = FLAGS.privileged;
    this.paging = this.translating = this.timerPending = false;
    this.state.words.fill(0, ROOT_TABLE, KERNEL_STACK + 1);
    this.timer = 0;
    this.frames = [];
  }

  moveState(to: State): void {
    to.words.set(this.state.words);
    this.state = to;
  }

  selectSet(set: number): void {
    this.requireSet(set);
    this.state.words[Slot.set] = set;
  }

  requireSet(set: number): void {
    const present = set === BASE_SET || set === MATH_SET && this.options.mathCoprocessor;
    if (!present) throw new Fault(FAULTS.invalidInstructionSet);
  }

  requirePrivilege(): void {
    if (!this.state.words[Slot.privileged]) throw new Fault(FAULTS.privilegedInstruction);
  }

  fetch(address: number): number {
    if (this.translating) return translated.fetch(this, address);
    if (this.paging) this.#checkAccess(address, 4, RIGHTS.read | RIGHTS.execute);
    return this.memory.fetch(address);
  }

  load(address: number, width: Width): number {
    if (this.translating) return translated.load(this, address, width);
    if (this.paging) this.#checkAccess(address, width, RIGHTS.read);
    return this.memory.load(address, width);
  }

  store(address: number, width: Width, value: number): void {
    if (this.translating) return translated.store(this, address, width, value);
    if (this.paging) this.#checkAccess(address, width, RIGHTS.write);
    this.memory.store(address, width, value);
  }

  push(value: number): void {
    const { words } = this.state;
    this.store(words[SP] - 4 | 0, 4, value);
    words[SP] -= 4;
  }

  /** Pushes both words, or faults and pushes neither. */
  pushPair(first: number, second: number): void {
    const { words } = this.state;
    this.storeBelow(words[SP], [first, second], words[Slot.privileged] !== 0);
    words[SP] -= 8;
  }

  /** Stores words downwards from `top`, as pushes would, or faults and stores none. */
  storeBelow(top: number, values: number[], privileged: boolean): void {
    if (this.translating) return translated.storeBelow(this, top, values, privileged);
    const { memory } = this;
    this.checkAlignment(top - 4 | 0, 4);
    for (let n = 1; n <= values.length && this.paging && !privileged; n++) {
      this.#checkAccess(top - 4 * n | 0, 4, RIGHTS.write);
    }
    for (let n = 1; n <= values.length; n++) memory.route(top - 4 * n | 0, 4);
    for (let n = 1; n <= values.length; n++) memory.store(top - 4 * n | 0, 4, values[n - 1]);
  }

  pop(): number {
    const { words } = this.state;
    const value = this.load(words[SP], 4);
    words[SP] += 4;
    return value;
  }

  /** The top words of the stack, topmost first. */
  peek(count: number): number[] {
    const sp = this.state.words[SP];
    if (this.translating) return translated.loadWords(this, sp, count);
    const values = [];
    for (let n = 0; n < count; n++) values.push(this.load(sp + 4 * n | 0, 4));
    return values;
  }

  checkAlignment(address: number, width: Width): void {
    if (this.paging && this.options.forceAlignedAccess && (address & width - 1) !== 0) {
      throw new Fault(FAULTS.unalignedAccess, address);
    }
  }

  /** The page table is read at every access, so a change to it is seen at once. */
  #checkAccess(address: number, width: Width, needed: number): void {
    this.checkAlignment(address, width);
    if (this.state.words[Slot.privileged]) return;
    const rights = this.rightsOf(address >>> PAGE_SHIFT) &
      this.rightsOf(address + width - 1 >>> PAGE_SHIFT);
    if ((rights & needed) !== needed) throw new Fault(FAULTS.pagePermission, address);
  }

  /** A page whose entry lies outside memory has no rights. */
  rightsOf(page: number): number {
    const entry = this.pageTable + page;
    return entry < this.memory.size ? this.memory.bytes[entry] : 0;
  }
}
