// `int` and `retint` in Wasm, for the plain case; cpu/exceptions.ts has them in full. The state is exact
// when they are called, and the instruction has been paid for.

import { FLAGS, VECTOR_COUNT, VIRTUAL_PAGE_SIZE } from "../../../isa/architecture.ts";
import { FP, SP } from "../../../isa/instructions.ts";
import { FRAME_WORDS, SET_BIT } from "../../cpu/exceptions.ts";
import { Slot } from "../../cpu/state.ts";
import { RAM_OFFSET } from "../../memory/memory.ts";
import { type Layout, Reason, Shared, slotAddress, Tlb, UNWIND } from "../layout.ts";
import {
  linkFor,
  physicalOf,
  placeInPage,
  routeOf,
  slotOf,
  translationOf,
  usableEnd,
} from "../lookups.ts";
import {
  assemble,
  block,
  type Body,
  brRarely,
  callSlot,
  end,
  i32,
  type Label,
  type Local,
  newLocal,
  otherwise,
  plus,
  receive,
  ret,
  select,
  setWord,
  type Signature,
  Type,
  type Value,
  when,
  wordAt,
} from "../wasm/assembler.ts";

/** (address, vector, fuel, depth) calls the handler, and gives what a region would. */
export const INTERRUPT: Signature = { parameters: 4, results: 2 };
/** (address, fuel), likewise. */
export const RETURN_FROM_INTERRUPT: Signature = { parameters: 2, results: 2 };

const FRAME_SIZE = 4 * FRAME_WORDS;
const KERNEL = { word: Shared.kernelSpace };
/** A frame's words, from its lowest address. */
const [SAVED_FP, SAVED_IP, SAVED_FLAGS, SAVED_SP] = [0, 4, 8, 12].map((at) => RAM_OFFSET + at);

const slot = (number: number): Value => wordAt(slotAddress(number));
const setSlot = (number: number, value: () => Value): void => setWord(slotAddress(number), value);

export function interrupt(layout: Layout, physicalSpace: number, hasKernelStacks: boolean): Body {
  return assemble(INTERRUPT, (address, vector, fuel, depth) => {
    const [entry, handler, sp, link, space] = Array.from({ length: 5 }, () => newLocal());
    const failed = block();
    brRarely(i32.geU(vector.get(), i32.const(VECTOR_COUNT)), failed);
    entry.set(i32.add(wordAt(Shared.vectorTable), i32.shl(vector.get(), i32.const(3))));
    brRarely(i32.and(entry.get(), i32.const(3)), failed);
    const last = plus(entry.get(), 7);
    brRarely(
      i32.geU(last, usableEnd(layout, { fixed: physicalSpace }, Tlb.read, entry.get())),
      failed,
    );
    brRarely(i32.eqz(handler.tee(i32.load(entry.get(), RAM_OFFSET))), failed);
    sp.set(i32.load(entry.get(), RAM_OFFSET + 4));
    if (hasKernelStacks) {
      when(i32.eqz(sp.get()));
      sp.set(select(slot(SP), wordAt(Shared.kernelStack), slot(Slot.privileged)));
      end();
    }
    sp.set(plus(sp.get(), -FRAME_SIZE));
    const frame = locateFrame(layout, sp, Tlb.write, failed);
    i32.store(frame.get(), slot(SP), SAVED_SP);
    i32.store(frame.get(), flagsWord(), SAVED_FLAGS);
    i32.store(frame.get(), plus(address.get(), 4), SAVED_IP);
    i32.store(frame.get(), slot(FP), SAVED_FP);
    setSlot(FP, () => sp.get());
    setSlot(SP, () => sp.get());
    setSlot(Slot.privileged, () => i32.const(1));
    setSlot(Slot.interrupts, () => i32.const(0));
    space.set(wordAt(Shared.space));
    setWord(Shared.space, () => wordAt(Shared.kernelSpace));
    link.set(linkFor(layout, KERNEL, handler));
    callSlot(handler.get(), routeOf(link.get()), fuel.get(), depth.get(), slotOf(link.get()));
    receive(address, fuel);
    comeBack(address, fuel, space);
    end();
    giveUp(address, fuel);
  });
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
  unwind(Reason.returned, fuel);
}

export function returnFromInterrupt(layout: Layout): Body {
  return assemble(RETURN_FROM_INTERRUPT, (address, fuel) => {
    const [sp, flags] = [newLocal(), newLocal()];
    const bit = (mask: number): Value => i32.and(flags.get(), i32.const(mask));
    const failed = block();
    brRarely(i32.eqz(slot(Slot.privileged)), failed);
    sp.set(slot(SP));
    const frame = locateFrame(layout, sp, Tlb.read, failed);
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
    setWord(
      Shared.space,
      () => select(wordAt(Shared.kernelSpace), wordAt(Shared.userSpace), bit(FLAGS.privileged)),
    );
    unwind(Reason.returned, fuel);
    end();
    giveUp(address, fuel);
  });
}

/** Returns the local that has the frame's physical address. */
function locateFrame(layout: Layout, sp: Local, tlb: Tlb, failed: Label): Local {
  const [frame, entry] = [newLocal(), newLocal(Type.i64)];
  brRarely(i32.and(sp.get(), i32.const(3)), failed);
  when(wordAt(Shared.translating));
  entry.set(translationOf(layout, KERNEL, tlb, sp.get()));
  brRarely(
    i32.gtU(placeInPage(sp.get(), entry), i32.const(VIRTUAL_PAGE_SIZE - FRAME_SIZE)),
    failed,
  );
  frame.set(physicalOf(sp.get(), entry));
  otherwise();
  brRarely(
    i32.geU(plus(sp.get(), FRAME_SIZE - 1), usableEnd(layout, KERNEL, tlb, sp.get())),
    failed,
  );
  frame.set(sp.get());
  end();
  return frame;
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
