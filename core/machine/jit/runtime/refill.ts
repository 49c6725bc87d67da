// Fills a guard's inline cache from a TLB; see ../guards.ts. ../spaces/ fills the TLBs.

import { VIRTUAL_PAGE_SHIFT, VIRTUAL_PAGE_SIZE } from "../../../isa/architecture.ts";
import { CacheField, GuardField, Header, TLB_ENTRIES, TLB_ENTRY_SIZE } from "../layout.ts";
import {
  assemble,
  type Body,
  brIf,
  end,
  i32,
  type Local,
  loop,
  newLocal,
  otherwise,
  plus,
  ret,
  select,
  type Signature,
  type Value,
  when,
} from "../wasm/assembler.ts";

/** (cache, pointer, space) gives 1 if the TLB does not have the span. */
export const REFILL: Signature = { parameters: 3, results: 1 };

/** The usable range that may hold an address. */
interface Found {
  start: Local;
  length: Local;
  shift: Local;
}

export function refill(): Body {
  return assemble(REFILL, (cache, pointer, space) => {
    const [tlb, address, start, length, shift] = Array.from({ length: 5 }, () => newLocal());
    const field = (which: GuardField): Value => i32.load(cache.get(), which);
    tlb.set(i32.add(space.get(), field(GuardField.tlb)));
    address.set(i32.add(pointer.get(), field(GuardField.low)));
    when(i32.load(space.get(), Header.isTranslated));
    findPage(tlb, address, { start, length, shift });
    otherwise();
    findRange(tlb, address, { start, length, shift });
    end();

    // From here, `length` counts the places where the span may start.
    length.set(plus(i32.sub(length.get(), field(GuardField.span)), 1));
    const isOutside = i32.geU(i32.sub(address.get(), start.get()), length.get());
    when(i32.or(isOutside, i32.ltS(length.get(), i32.const(0))));
    ret(i32.const(1));
    end();
    i32.store(cache.get(), i32.sub(start.get(), field(GuardField.low)), CacheField.start);
    i32.store(cache.get(), length.get(), CacheField.limit);
    i32.store(cache.get(), shift.get(), CacheField.shift);
    ret(i32.const(0));
  });
}

/** It takes in the next page too, if that follows in RAM. */
function findPage(tlb: Local, address: Local, { start, length, shift }: Found): void {
  const entry = newLocal();
  const has = (page: () => Value): Value => {
    const index = i32.and(
      i32.shrU(page(), i32.const(VIRTUAL_PAGE_SHIFT)),
      i32.const(TLB_ENTRIES - 1),
    );
    entry.set(i32.add(i32.mul(index, i32.const(TLB_ENTRY_SIZE)), tlb.get()));
    return i32.eq(i32.load(entry.get()), page());
  };
  start.set(i32.and(address.get(), i32.const(-VIRTUAL_PAGE_SIZE)));
  when(has(() => start.get()));
  shift.set(i32.load(entry.get(), 4));
  const hasNext = has(() => plus(start.get(), VIRTUAL_PAGE_SIZE));
  const follows = i32.and(hasNext, i32.eq(i32.load(entry.get(), 4), shift.get()));
  length.set(i32.mul(plus(follows, 1), i32.const(VIRTUAL_PAGE_SIZE)));
  end();
}

/** A binary search for the last range that starts at the address or below. */
function findRange(tlb: Local, address: Local, { start, length }: Found): void {
  const [count, half, middle] = [newLocal(), newLocal(), newLocal()];
  when(count.tee(i32.load(tlb.get())));
  tlb.set(plus(tlb.get(), TLB_ENTRY_SIZE));
  const again = loop();
  half.set(i32.shrU(count.get(), i32.const(1)));
  middle.set(i32.add(tlb.get(), i32.mul(half.get(), i32.const(TLB_ENTRY_SIZE))));
  tlb.set(select(middle.get(), tlb.get(), i32.geU(address.get(), i32.load(middle.get()))));
  brIf(i32.gtU(count.tee(i32.sub(count.get(), half.get())), i32.const(1)), again);
  end();
  length.set(i32.sub(i32.load(tlb.get(), 4), start.tee(i32.load(tlb.get()))));
  end();
}
