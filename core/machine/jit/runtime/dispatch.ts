// The Wasm that is not compiled from guest code: the dispatcher, and the common part of side exits.

import { Slot } from "../../cpu/state.ts";
import { inRegister, type Read, Rule, storeEqual, storeResult } from "../compiler/flags.ts";
import { Action, Field } from "../exits.ts";
import {
  type Layout,
  Reason,
  REGION,
  RegionField,
  Shared,
  slotAddress,
  UNWIND,
} from "../layout.ts";
import { linkFor, routeOf, slotOf } from "../links.ts";
import {
  assemble,
  block,
  type Body,
  br,
  brIf,
  brTable,
  call,
  callSlot,
  end,
  fillWithZeros,
  i32,
  Label,
  type Local,
  loop,
  newLocal,
  plus,
  receive,
  ret,
  setWord,
  type Signature,
  tailCallSlot,
  type Value,
  when,
  wordAt,
} from "../wasm/assembler.ts";
import { Own } from "./functions.ts";

/** Guest calls may nest this deep on the host's stack, which takes under 300 KiB. */
const MAX_DEPTH = 400;
const IP = slotAddress(Slot.ip);

/** (fuel) gives the fuel that is left. */
export const RUN: Signature = { parameters: 1, results: 1 };
/** (exit, fuel, depth), in place of a region. */
export const LEAVE: Signature = { parameters: 3, results: 2 };
/** (exit, fuel, instruction) gives whether the region may go on. */
export const STEP: Signature = { parameters: 3, results: 1 };

/**
 * Stands in for a region: in slot 0, in the slot of a call whose target is unknown, and when a region finds
 * that it last ran in another space. It readies the region that is linked at ip and jumps to it. If there
 * is none, it returns ip.
 */
export function forward(layout: Layout): Body {
  return assemble(REGION, (ip, _route, fuel, depth) => {
    const [link, record] = [newLocal(), newLocal()];
    const field = (which: RegionField): Value => i32.load(record.get(), layout.regions + which);
    when(i32.eqz(link.tee(linkFor(layout, ip))));
    ret(ip.get(), fuel.get());
    end();
    record.set(i32.mul(slotOf(link.get()), i32.const(RegionField.size)));
    when(i32.ne(field(RegionField.version), wordAt(Shared.version)));
    fillWithZeros(field(RegionField.caches), () => field(RegionField.cachesLength));
    i32.store(record.get(), wordAt(Shared.version), layout.regions + RegionField.version);
    end();
    tailCallSlot(ip.get(), routeOf(link.get()), fuel.get(), depth.get(), slotOf(link.get()));
  });
}

/**
 * Runs region after region, until one exits or none starts at ip. A task switch needs no more than the
 * interpreter's fast path, so it stays in this loop.
 */
export function run(layout: Layout): Body {
  return assemble(RUN, (fuel) => {
    const [ip, link, exit] = [newLocal(), newLocal(), newLocal()];
    setWord(Shared.exit, () => i32.const(0));
    const resume = loop();
    when(i32.eqz(fuel.get()));
    when(i32.eqz(fuel.tee(call(Own.preempt))));
    ret(fuel.get());
    end();
    setWord(Shared.exit, () => i32.const(0));
    end();
    ip.set(wordAt(IP));

    const again = loop();
    when(i32.eqz(link.tee(linkFor(layout, ip))));
    setWord(IP, () => ip.get());
    when(i32.eq(wordAt(Shared.exit), i32.const(Reason.returned)));
    fuel.set(call(Own.catchUp, fuel.get()));
    brIf(i32.eq(wordAt(Shared.exit), i32.const(Reason.caughtUp)), resume);
    end();
    ret(fuel.get());
    end();
    setWord(Shared.exit, () => i32.const(0));
    callSlot(ip.get(), routeOf(link.get()), fuel.get(), i32.const(MAX_DEPTH), slotOf(link.get()));
    receive(ip, fuel);
    brIf(i32.eqz(exit.tee(wordAt(Shared.exit))), again);
    end();

    brIf(i32.ltU(exit.get(), i32.const(Reason.interpret)), resume);
    when(i32.gtU(exit.get(), i32.const(Reason.stepped)));
    when(i32.eq(field(exit, Field.action), i32.const(Action.refuel)));
    brIf(i32.eqz(fuel.get()), resume);
    brIf(i32.eqz(fuel.tee(call(Own.runOut, fuel.get()))), resume);
    end();
    end();
    end();
    ret(fuel.get());
  });
}

/** A jump goes straight on to the next region if it can, so that callers stay on the stack. */
export function leave(layout: Layout): Body {
  return assemble(LEAVE, (exit, fuel, depth) => {
    const [ip, link, budget] = [newLocal(), newLocal(), newLocal()];
    restore(exit, fuel);
    when(i32.eq(field(exit, Field.action), i32.const(Action.jump)));
    budget.set(plus(field(exit, Field.region), RegionField.budget));
    i32.store(budget.get(), plus(i32.load(budget.get()), -1));
    ip.set(wordAt(IP));
    link.set(linkFor(layout, ip));
    when(i32.and(i32.ne(link.get(), i32.const(0)), i32.geS(i32.load(budget.get()), i32.const(0))));
    tailCallSlot(ip.get(), routeOf(link.get()), fuel.get(), depth.get(), slotOf(link.get()));
    end();
    end();
    setWord(Shared.exit, () => exit.get());
    ret(i32.const(UNWIND), fuel.get());
  });
}

export function step(): Body {
  return assemble(STEP, (exit, fuel, word) => {
    restore(exit, fuel);
    ret(call(Own.takeStep, exit.get(), fuel.get(), word.get()));
  });
}

function field(exit: Local, which: Field): Value {
  return i32.load(exit.get(), 4 * which);
}

/** Makes the state and the fuel exact, by an exit's record. */
function restore(exit: Local, fuel: Local): void {
  const operand = (at: Field): Value => i32.add(i32.load(field(exit, at)), field(exit, at + 1));
  // Here an operand's register is the number of its field.
  const read: Read = ({ register }) => operand(register);
  fuel.set(i32.sub(fuel.get(), field(exit, Field.debt)));
  setWord(IP, () => operand(Field.ip));
  setWord(slotAddress(Slot.set), () => field(exit, Field.set));
  storeEqual({ rule: Rule.signed, x: inRegister(Field.equalX), y: inRegister(Field.equalY) }, read);

  const labels = Array.from({ length: Rule.count }, () => new Label());
  const done = block(labels[Rule.stored]);
  for (let rule = Rule.count - 1; rule > Rule.stored; rule--) block(labels[rule]);
  brTable(field(exit, Field.rule), labels, done);
  for (let rule = Rule.stored + 1; rule < Rule.count; rule++) {
    end();
    storeResult({ rule, x: inRegister(Field.x), y: inRegister(Field.y) }, read);
    br(done);
  }
  end();
}
