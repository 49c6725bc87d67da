// The interpreter. It runs cold code for the JIT, and is the oracle that the JIT is tested against.
//
// Here are the instructions that need care: they may fault, reach a device or change the core's mode.
// Each does whatever can fault before it changes anything. The rest are in fast_path.ts.

import { FAULTS } from "../../isa/architecture.ts";
import { OPCODE_MASK } from "../../isa/encoding.ts";
import { BASE_SET, FP, type Op, SP } from "../../isa/instructions.ts";
import { readControl, writeControl } from "./control.ts";
import type { Core } from "./core.ts";
import { enterByInstruction, enterFault, leaveHandler } from "./exceptions.ts";
import { type Probe, runFastPath } from "./fast_path.ts";
import { Fault, Stall } from "./fault.ts";
import { closeFrame, openFrame } from "./frames.ts";
import { executeMath } from "./math.ts";
import { Slot } from "./state.ts";
import { checkReadWrite } from "./translated.ts";

const { ip: IP, fuel: FUEL, set: SET } = Slot;

/** A loop that returns now and then is optimised better than one that V8 must replace as it runs. */
const BATCH = 2000;

/** Runs until the core's fuel is down to `reserve`, or until it stops. */
export function interpret(core: Core, reserve: number = 0): void {
  const r = core.state.words;
  while (r[FUEL] > reserve) runBatch(core, r, Math.max(r[FUEL] - BATCH, reserve));
}

function runBatch(core: Core, r: Int32Array, reserve: number): void {
  while (r[FUEL] > reserve) interpretSome(core, r[FUEL] - reserve);
}

/** Executes the next instruction, and up to `limit` in all for as long as none needs care. */
export function interpretSome(core: Core, limit: number, probe?: Probe): void {
  const r = core.state.words;
  const { breakpoints } = core.processor;
  const address = r[IP];
  if (breakpoints?.addresses.has(address >>> 0) && breakpoints.shouldPause(core)) {
    return core.processor.pause();
  }
  const more = breakpoints && !breakpoints.pages ? 0 : limit - 1;
  r[FUEL]--;
  try {
    const word = core.fetch(address);
    r[IP] = address + 4;
    if (r[SET] !== BASE_SET && (word & OPCODE_MASK) !== (63 satisfies Op.sis)) {
      executeMath(core, word & OPCODE_MASK, word >> 6 & 31, word >> 11 & 31);
    } else if (!runFastPath(core, address, word, Math.max(Math.min(more, r[FUEL]), 0), probe)) {
      execute(core, r, word);
    }
  } catch (thrown) {
    recover(core, address, thrown);
  }
}

/**
 * Executes `word`, the next instruction, which the caller has fetched and knows to be an access or a
 * move to or from a control register. Returns false if it has faulted or must wait.
 */
export function interpretFetched(core: Core, word: number): boolean {
  const r = core.state.words;
  const address = r[IP];
  r[FUEL]--;
  r[IP] = address + 4;
  try {
    execute(core, r, word);
    return true;
  } catch (thrown) {
    recover(core, address, thrown);
    return false;
  }
}

/** Deals with what the instruction at `address` has thrown. A machine fault is thrown on. */
function recover(core: Core, address: number, thrown: unknown): void {
  try {
    if (!(thrown instanceof Fault)) throw thrown;
    const { vector } = thrown;
    if (vector === FAULTS.invalidOpcode || vector === FAULTS.pageFault) core.ip = address;
    enterFault(core, thrown, address);
  } catch (fatal) {
    core.ip = address;
    if (!(fatal instanceof Stall)) throw fatal;
    core.instructions--;
    core.processor.pause();
  }
}

/** For what the fast path has declined. Cases are literals, as they are there. */
function execute(core: Core, r: Int32Array, word: number): void {
  const a = word >> 6 & 31;
  const b = word >> 11 & 31;
  const x = r[a];
  const offset = word & 1 << 16 ? word >> 17 : 0;
  // The operand `v`, of forms R and I.
  const vR = word & 1 << 16 ? word >> 17 : r[b];
  const vI = word & 1 << 11 ? word >> 12 : x;

  // deno-fmt-ignore
  switch (word & OPCODE_MASK) {
    case 1 satisfies Op.lw: give(r, a, core.load(r[b] + offset | 0, 4)); break;
    case 2 satisfies Op.ls: give(r, a, core.load(r[b] + offset | 0, 2)); break;
    case 3 satisfies Op.lb: give(r, a, core.load(r[b] + offset | 0, 1)); break;
    case 4 satisfies Op.stw: core.store(x + offset | 0, 4, r[b]); break;
    case 5 satisfies Op.sts: core.store(x + offset | 0, 2, r[b]); break;
    case 6 satisfies Op.stb: core.store(x + offset | 0, 1, r[b]); break;
    case 7 satisfies Op.cas: compareAndSwap(core, r, x, b, r[word >> 16 & 31]); break;
    case 24 satisfies Op.push: core.push(vI); break;
    case 25 satisfies Op.pop: give(r, a, core.pop()); break;
    case 15 satisfies Op.call: call(core, r, word); break;
    case 16 satisfies Op.ret: ret(core, r); break;

    case 31 satisfies Op.div: give(r, a, Math.abs(divisor(vR)) > Math.abs(x) ? 0 : Math.floor(x / vR)); break;
    case 32 satisfies Op.udiv: give(r, a, (x >>> 0) / (divisor(vR) >>> 0)); break;
    case 33 satisfies Op.mod: give(r, a, x - Math.floor(x / divisor(vR)) * vR); break;

    case 13 satisfies Op.int: enterByInstruction(core, vI); break;
    case 14 satisfies Op.retint: leaveHandler(core); yieldToInterrupts(core); break;
    case 17 satisfies Op.cli: core.requirePrivilege(); r[Slot.interrupts] = 0; break;
    case 18 satisfies Op.sti: core.requirePrivilege(); r[Slot.interrupts] = 1; yieldToInterrupts(core); break;
    case 19 satisfies Op.rst: core.requirePrivilege(); core.reset(); break;
    case 20 satisfies Op.hlt: core.requirePrivilege(); core.exitCode = vI >>> 0; core.stop("halted"); break;
    case 21 satisfies Op.idle: core.stop("idle"); break;
    case 22 satisfies Op.lpm: core.requirePrivilege(); r[Slot.privileged] = 0; break;
    case 23 satisfies Op.ipi: core.processor.interruptSibling(core, x, vR); break;
    case 60 satisfies Op.ctr: give(r, a, readControl(core, b)); break;
    case 61 satisfies Op.ctw: writeControl(core, a, r[b]); break;
    case 62 satisfies Op.fptc: break;
    case 63 satisfies Op.sis: core.selectSet(vI); break;
    default: throw new Fault(FAULTS.invalidOpcode);
  }
}

/** Puts a result in register `a`, with the flags that follow it. */
function give(r: Int32Array, a: number, result: number): void {
  r[a] = r[Slot.magnitude] = r[Slot.sign] = result;
  r[Slot.overflow] = 0;
}

function divisor(value: number): number {
  if (value === 0) throw new Fault(FAULTS.divisionByZero);
  return value;
}

function call(core: Core, r: Int32Array, word: number): void {
  core.pushPair(r[IP], r[FP]);
  r[FP] = r[SP];
  if (core.options.checkFrames) openFrame(core);
  r[IP] = word & 1 << 11 ? r[IP] + (word >> 12 << 2) : r[word >> 6 & 31];
}

function ret(core: Core, r: Int32Array): void {
  const [fp, ip] = core.peek(2);
  if (core.options.checkFrames) closeFrame(core);
  r[FP] = fp;
  r[IP] = ip;
  r[SP] += 8;
}

function compareAndSwap(
  core: Core,
  r: Int32Array,
  address: number,
  b: number,
  value: number,
): void {
  if (core.translating) checkReadWrite(core, address);
  const found = core.load(address, 4);
  const difference = found ^ r[b];
  if (difference === 0) core.store(address, 4, value);
  r[b] = found;
  r[Slot.difference] = difference;
}

/** Interrupts are entered between turns. */
function yieldToInterrupts(core: Core): void {
  const isPending = core.processor.pending !== 0 || core.timerPending;
  if (isPending && core.state.words[Slot.interrupts]) core.refuel(0);
}
