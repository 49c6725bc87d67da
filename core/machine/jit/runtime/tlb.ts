// The TLBs of a space with translation, which are filled from the guest's own tables. They are direct
// mapped, and they coalesce: an entry is a run of pages whose frames are in order too. So a guard whose
// pointer roams over a heap seldom misses, if the kernel has kept that heap together.

import {
  LARGE_PAGE_SHIFT,
  LARGE_PAGE_SIZE,
  PTE,
  TABLE_ENTRIES,
  VIRTUAL_PAGE_SHIFT,
  VIRTUAL_PAGE_SIZE,
} from "../../../isa/architecture.ts";
import { RAM_OFFSET } from "../../memory/memory.ts";
import { Header, type Layout, RunField, Shared, Tlb, TLB_SIZE, WATCHED_TABLE } from "../layout.ts";
import {
  assemble,
  block,
  type Body,
  br,
  brIf,
  call,
  end,
  i32,
  type Local,
  loop,
  newLocal,
  otherwise,
  plus,
  rarely,
  ret,
  select,
  setWord,
  type Signature,
  type Value,
  when,
  wordAt,
} from "../wasm/assembler.ts";
import { Own } from "./functions.ts";

/** (space, tlb, page) gives its frame, or 1 unless it is fit for that TLB. */
export const TRANSLATE: Signature = { parameters: 3, results: 1 };
/** (space, tlb, address, span) fills the address's entry, or gives 1 if it cannot. */
export const FILL_TLB: Signature = { parameters: 4, results: 1 };

const ENTRIES = TLB_SIZE / RunField.size;
/** How far a run is followed in each direction. */
const MAX_REACH = ENTRIES / 2 * VIRTUAL_PAGE_SIZE;
/**
 * Runs are followed only now and then: after this many misses, and four more for each page of the last
 * run. That takes a small share of the time of misses, and finds the runs that cause most of them.
 */
const MIN_MISSES = 64;

export function entryFor(space: Local, tlb: Local, address: Local): Value {
  const index = i32.and(
    i32.shrU(address.get(), i32.const(VIRTUAL_PAGE_SHIFT)),
    i32.const(ENTRIES - 1),
  );
  return i32.add(i32.add(i32.mul(index, i32.const(RunField.size)), space.get()), tlb.get());
}

/** Counts a miss. It gives 1 if its run should now be followed, which may have grown since. */
export function countMiss(): Value {
  setWord(Shared.missesLeft, () => plus(wordAt(Shared.missesLeft), -1));
  return isDue();
}

function isDue(): Value {
  return i32.ltS(wordAt(Shared.missesLeft), i32.const(0));
}

export function fillTlb(): Body {
  return assemble(FILL_TLB, (space, tlb, address, span) => {
    const [page, shift, below, above, at, entry] = Array.from({ length: 6 }, () => newLocal());
    const shiftAt = (): Value =>
      i32.sub(call(Own.translate, space.get(), tlb.get(), at.get()), at.get());
    /** Adds pages to `length` for as long as they go on the run, up to `most`. */
    const follow = (length: Local, most: () => Value, next: () => Value): void => {
      const done = block();
      const again = loop();
      brIf(i32.geU(length.get(), most()), done);
      at.set(next());
      brIf(i32.ne(shiftAt(), shift.get()), done);
      length.set(plus(length.get(), VIRTUAL_PAGE_SIZE));
      br(again);
      end();
      end();
    };
    const upwards = (): Value => i32.add(page.get(), above.get());
    const downwards = (): Value => plus(i32.sub(page.get(), below.get()), -VIRTUAL_PAGE_SIZE);
    const length = (): Value => i32.add(below.get(), above.get());

    at.set(page.tee(i32.and(address.get(), i32.const(-VIRTUAL_PAGE_SIZE))));
    failIf(i32.and(shift.tee(shiftAt()), i32.const(1)));
    above.set(i32.const(VIRTUAL_PAGE_SIZE));
    follow(above, () => i32.add(i32.sub(address.get(), page.get()), span.get()), upwards);
    when(isDue());
    follow(above, () => i32.const(MAX_REACH), upwards);
    follow(below, () => i32.const(MAX_REACH), downwards);
    setWord(
      Shared.missesLeft,
      () => plus(i32.shrU(length(), i32.const(VIRTUAL_PAGE_SHIFT - 2)), MIN_MISSES),
    );
    end();

    at.set(i32.sub(page.get(), below.get()));
    const again = loop();
    entry.set(entryFor(space, tlb, at));
    i32.store(entry.get(), i32.load(space.get(), Header.version), RunField.version);
    i32.store(entry.get(), i32.sub(page.get(), below.get()), RunField.start);
    i32.store(entry.get(), length(), RunField.length);
    i32.store(entry.get(), shift.get(), RunField.shift);
    brIf(i32.ne(at.tee(plus(at.get(), VIRTUAL_PAGE_SIZE)), upwards()), again);
    end();
    ret(i32.const(0));
  });
}

export function failIf(condition: Value): void {
  rarely(condition);
  ret(i32.const(1));
  end();
}

export function translate(layout: Layout): Body {
  return assemble(TRANSLATE, (space, tlb, page) => {
    const [frame, entry, needed] = [newLocal(), newLocal(), newLocal()];
    const frameOf = (mask: number): Value => i32.and(entry.get(), i32.const(mask));
    const frameByte = (): Value => {
      failIf(i32.geU(frame.get(), i32.const(layout.ramSize & -VIRTUAL_PAGE_SIZE)));
      return i32.load8(i32.shrU(frame.get(), i32.const(VIRTUAL_PAGE_SHIFT)), layout.frames);
    };
    const readEntry = (shift: number): void => {
      failIf(i32.eqz(i32.and(frameByte(), i32.const(WATCHED_TABLE))));
      const offset = i32.and(
        i32.shrU(page.get(), i32.const(shift - 2)),
        i32.const(4 * (TABLE_ENTRIES - 1)),
      );
      entry.set(i32.load(i32.or(offset, frame.get()), RAM_OFFSET));
    };

    frame.set(i32.load(space.get(), Header.rootTable));
    readEntry(LARGE_PAGE_SHIFT);
    when(i32.eq(frameOf(PTE.valid | PTE.large), i32.const(PTE.valid)));
    frame.set(frameOf(-VIRTUAL_PAGE_SIZE));
    readEntry(VIRTUAL_PAGE_SHIFT);
    frame.set(frameOf(-VIRTUAL_PAGE_SIZE));
    otherwise();
    frame.set(
      i32.or(frameOf(-LARGE_PAGE_SIZE), i32.and(page.get(), i32.const(LARGE_PAGE_SIZE - 1))),
    );
    end();

    const toWrite = select(
      i32.const(0),
      i32.const(PTE.write | PTE.dirty),
      i32.eq(tlb.get(), i32.const(Tlb.read)),
    );
    needed.set(i32.or(toWrite, i32.load(space.get(), Header.needed)));
    failIf(i32.ne(i32.and(entry.get(), needed.get()), needed.get()));
    const bits = i32.shrU(frameByte(), i32.divU(plus(tlb.get(), -Tlb.read), i32.const(TLB_SIZE)));
    failIf(i32.and(bits, i32.const(1)));
    ret(frame.get());
  });
}
