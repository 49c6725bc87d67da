// `int`, `retint` and the timer's interrupt in Wasm, for the plain case; cpu/exceptions.ts has them in full.
// The state is exact when they are called, and an instruction has been paid for.

import {
  CONTROL_REGISTERS,
  FLAGS,
  SYSTEM_REGISTERS,
  TIMER_VECTOR,
  VECTOR_COUNT,
} from "../../../isa/architecture.ts";
import { FP, SP } from "../../../isa/instructions.ts";
import { FRAME_WORDS, SET_BIT } from "../../cpu/exceptions.ts";
import { Slot } from "../../cpu/state.ts";
import { RAM_OFFSET } from "../../memory/memory.ts";
import {
  Header,
  HORIZON,
  type Layout,
  Reason,
  Shared,
  slotAddress,
  TIMER_DUE,
  Tlb,
  UNWIND,
} from "../layout.ts";
import { type GuardTable, missesCache, physicalOf } from "../guards.ts";
import { linkFor, routeOf, slotOf } from "../links.ts";
import {
  assemble,
  block,
  type Body,
  brIf,
  brRarely,
  call,
  callSlot,
  doubleAt,
  end,
  f64,
  i32,
  type Label,
  type Local,
  newLocal,
  plus,
  rarely,
  receive,
  ret,
  select,
  setDouble,
  setWord,
  type Signature,
  type Value,
  when,
  wordAt,
} from "../wasm/assembler.ts";
import { Own } from "./functions.ts";

/** (address, vector, fuel, depth) calls the handler, and gives what a region would. */
export const INTERRUPT: Signature = { parameters: 4, results: 2 };
/** (address, fuel), likewise. */
export const RETURN_FROM_INTERRUPT: Signature = { parameters: 2, results: 2 };
/** () gives the fuel for the handler, or 0 if it has done nothing. */
export const PREEMPT: Signature = { parameters: 0, results: 1 };

const FRAME_SIZE = 4 * FRAME_WORDS;
/** A frame's words, from its lowest address. */
const [SAVED_FP, SAVED_IP, SAVED_FLAGS, SAVED_SP] = [0, 4, 8, 12].map((at) => RAM_OFFSET + at);

const slot = (number: number): Value => wordAt(slotAddress(number));
const kernelSpace = (): Value => wordAt(Shared.kernelSpace);
const setSlot = (number: number, value: () => Value): void => setWord(slotAddress(number), value);

export interface Parts {
  layout: Layout;
  guards: GuardTable;
  hasKernelStacks: boolean;
}

export function interrupt(parts: Parts): Body {
  return assemble(INTERRUPT, (address, vector, fuel, depth) => {
    const [link, space] = [newLocal(), newLocal()];
    const failed = block();
    brRarely(i32.geU(vector.get(), i32.const(VECTOR_COUNT)), failed);
    space.set(wordAt(Shared.space));
    const handler = enter(parts, () => vector.get(), () => plus(address.get(), 4), failed);
    link.set(linkFor(parts.layout, handler));
    callSlot(handler.get(), routeOf(link.get()), fuel.get(), depth.get(), slotOf(link.get()));
    receive(address, fuel);
    comeBack(address, fuel, space);
    end();
    giveUp(address, fuel);
  });
}

/** What the processor would do between turns, if the timer alone has ended this one. */
export function preempt(parts: Parts): Body {
  return assemble(PREEMPT, () => {
    const overtime = newLocal();
    const failed = block();
    brIf(i32.eqz(overtime.tee(slot(Slot.overtime))), failed);
    brIf(f64.ne(doubleAt(TIMER_DUE), doubleAt(HORIZON)), failed);
    brIf(wordAt(Shared.pending), failed);
    brIf(i32.eqz(slot(Slot.interrupts)), failed);
    const handler = enter(parts, () => i32.const(TIMER_VECTOR), () => slot(Slot.ip), failed);
    setSlot(Slot.ip, () => handler.get());
    setSlot(Slot.overtime, () => i32.const(0));
    setDouble(TIMER_DUE, f64.infinity);
    setDouble(HORIZON, () => f64.add(doubleAt(HORIZON), f64.convertU(overtime.get())));
    ret(overtime.get());
    end();
    ret(i32.const(0));
  });
}

/** Does all of entering a vector but the jump, or fails and does nothing. Returns the handler. */
function enter(parts: Parts, vector: () => Value, savedIp: () => Value, failed: Label): Local {
  const [entry, handler, sp] = [newLocal(), newLocal(), newLocal()];
  const table = slot(Slot.control + CONTROL_REGISTERS.vectorTable);
  entry.set(i32.add(table, i32.shl(vector(), i32.const(3))));
  locate(parts, entry, 8, Tlb.read, () => i32.const(parts.layout.spaces[0]), failed);
  brRarely(i32.eqz(handler.tee(i32.load(entry.get(), RAM_OFFSET))), failed);
  sp.set(i32.load(entry.get(), RAM_OFFSET + 4));
  if (parts.hasKernelStacks) {
    when(i32.eqz(sp.get()));
    sp.set(
      select(slot(SP), slot(Slot.control + SYSTEM_REGISTERS.kernelStack), slot(Slot.privileged)),
    );
    end();
  }
  sp.set(plus(sp.get(), -FRAME_SIZE));
  const frame = locate(parts, sp, FRAME_SIZE, Tlb.write, kernelSpace, failed);
  i32.store(frame.get(), slot(SP), SAVED_SP);
  i32.store(frame.get(), flagsWord(), SAVED_FLAGS);
  i32.store(frame.get(), savedIp(), SAVED_IP);
  i32.store(frame.get(), slot(FP), SAVED_FP);
  setSlot(FP, () => sp.get());
  setSlot(SP, () => sp.get());
  setSlot(Slot.privileged, () => i32.const(1));
  setSlot(Slot.interrupts, () => i32.const(0));
  enterSpace(kernelSpace);
  return handler;
}

/** The callers on the host's stack may be given an address only if it is one of their own space. */
function comeBack(ip: Local, fuel: Local, space: Local): void {
  const hasReturned = i32.eq(wordAt(Shared.exit), i32.const(Reason.returned));
  when(i32.and(hasReturned, i32.eq(wordAt(Shared.space), space.get())));
  setWord(Shared.exit, () => i32.const(0));
  ret(slot(Slot.ip), fuel.get());
  end();
  when(wordAt(Shared.exit));
  ret(i32.const(UNWIND), fuel.get());
  end();
  setSlot(Slot.ip, () => ip.get());
  unwind(Reason.unwound, fuel);
}

export function returnFromInterrupt(parts: Parts): Body {
  return assemble(RETURN_FROM_INTERRUPT, (address, fuel) => {
    const [sp, flags] = [newLocal(), newLocal()];
    const bit = (mask: number): Value => i32.and(flags.get(), i32.const(mask));
    const failed = block();
    brRarely(i32.eqz(slot(Slot.privileged)), failed);
    sp.set(slot(SP));
    const frame = locate(parts, sp, FRAME_SIZE, Tlb.read, kernelSpace, failed);
    flags.set(i32.load(frame.get(), SAVED_FLAGS));
    brRarely(bit(1 << SET_BIT), failed);
    brRarely(select(wordAt(Shared.pending), i32.const(0), bit(FLAGS.interrupts)), failed);
    setSlot(FP, () => i32.load(frame.get(), SAVED_FP));
    setSlot(SP, () => i32.load(frame.get(), SAVED_SP));
    setSlot(Slot.ip, () => i32.load(frame.get(), SAVED_IP));
    setSlot(Slot.privileged, () => bit(FLAGS.privileged));
    setSlot(Slot.interrupts, () => bit(FLAGS.interrupts));
    setSlot(Slot.difference, () => i32.eqz(bit(FLAGS.equal)));
    setSlot(Slot.magnitude, () => i32.eqz(bit(FLAGS.zero)));
    setSlot(Slot.overflow, () => bit(FLAGS.overflow));
    setSlot(Slot.sign, () => i32.sub(i32.const(0), bit(FLAGS.sign)));
    enterSpace(
      () => select(kernelSpace(), wordAt(Shared.userSpace), bit(FLAGS.privileged)),
    );
    unwind(Reason.returned, fuel);
    end();
    giveUp(address, fuel);
  });
}

/** Guards `size` aligned bytes, and returns the local that has their physical address. */
function locate(
  { guards }: Parts,
  pointer: Local,
  size: number,
  tlb: Tlb,
  space: () => Value,
  failed: Label,
): Local {
  const [cache, physical] = [guards.add(), newLocal()];
  guards.describe(cache, { tlb, low: 0, high: size });
  brRarely(i32.and(pointer.get(), i32.const(3)), failed);
  rarely(missesCache(pointer.get(), cache));
  brRarely(call(Own.refill, i32.const(cache), pointer.get(), space()), failed);
  end();
  physical.set(physicalOf(pointer.get(), cache));
  return physical;
}

function enterSpace(space: () => Value): void {
  setWord(Shared.space, space);
  setWord(Shared.version, () => i32.load(wordAt(Shared.space), Header.version));
}

function flagsWord(): Value {
  const bitIf = (mask: number, isSet: Value): Value => i32.mul(isSet, i32.const(mask));
  const isNonzero = (number: number): Value => i32.ne(slot(number), i32.const(0));
  return [
    bitIf(FLAGS.privileged, isNonzero(Slot.privileged)),
    bitIf(FLAGS.interrupts, isNonzero(Slot.interrupts)),
    bitIf(FLAGS.equal, i32.eqz(slot(Slot.difference))),
    bitIf(FLAGS.zero, i32.eqz(slot(Slot.magnitude))),
    bitIf(FLAGS.overflow, isNonzero(Slot.overflow)),
    bitIf(FLAGS.sign, i32.ltS(slot(Slot.sign), i32.const(0))),
  ].reduce((left, right) => i32.or(left, right));
}

function unwind(reason: Reason, fuel: Local): void {
  setWord(Shared.exit, () => i32.const(reason));
  ret(i32.const(UNWIND), fuel.get());
}

function giveUp(address: Local, fuel: Local): void {
  setSlot(Slot.ip, () => address.get());
  fuel.set(plus(fuel.get(), 1));
  unwind(Reason.interpret, fuel);
}
