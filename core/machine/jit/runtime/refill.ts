// Fills a guard's inline cache; see ../guards.ts. Without translation it searches a TLB that ../spaces/
// has filled, and with translation it walks the guest's tables.

import {
  LARGE_PAGE_SHIFT,
  LARGE_PAGE_SIZE,
  PTE,
  TABLE_ENTRIES,
  VIRTUAL_PAGE_SHIFT,
  VIRTUAL_PAGE_SIZE,
} from "../../../isa/architecture.ts";
import { RAM_OFFSET } from "../../memory/memory.ts";
import {
  CacheField,
  GuardField,
  Header,
  type Layout,
  Tlb,
  TLB_ENTRY_SIZE,
  TLB_SIZE,
  WATCHED_TABLE,
} from "../layout.ts";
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
  rarely,
  ret,
  select,
  type Signature,
  type Value,
  when,
} from "../wasm/assembler.ts";

/** (cache, pointer, space) gives 1 if the span is not known to be usable. */
export const REFILL: Signature = { parameters: 3, results: 1 };

/** The usable range that may hold an address. */
interface Found {
  start: Local;
  length: Local;
  shift: Local;
}

export function refill(layout: Layout): Body {
  return assemble(REFILL, (cache, pointer, space) => {
    const [tlb, address, start, length, shift] = Array.from({ length: 5 }, () => newLocal());
    const field = (which: GuardField): Value => i32.load(cache.get(), which);
    tlb.set(field(GuardField.tlb));
    address.set(i32.add(pointer.get(), field(GuardField.low)));
    when(i32.load(space.get(), Header.isTranslated));
    start.set(i32.and(address.get(), i32.const(-VIRTUAL_PAGE_SIZE)));
    length.set(i32.const(VIRTUAL_PAGE_SIZE));
    shift.set(i32.sub(walk(layout, space, tlb, start), start.get()));
    // A span may go on into the next page, if that follows in RAM too.
    const reach = i32.add(i32.sub(address.get(), start.get()), field(GuardField.span));
    when(i32.gtU(reach, length.get()));
    const next = newLocal();
    next.set(plus(start.get(), VIRTUAL_PAGE_SIZE));
    failIf(i32.ne(i32.sub(walk(layout, space, tlb, next), next.get()), shift.get()));
    length.set(i32.const(2 * VIRTUAL_PAGE_SIZE));
    end();
    otherwise();
    tlb.set(i32.add(tlb.get(), space.get()));
    findRange(tlb, address, { start, length, shift });
    end();

    // From here, `length` counts the places where the span may start.
    length.set(plus(i32.sub(length.get(), field(GuardField.span)), 1));
    const isOutside = i32.geU(i32.sub(address.get(), start.get()), length.get());
    failIf(i32.or(isOutside, i32.ltS(length.get(), i32.const(0))));
    i32.store(cache.get(), i32.sub(start.get(), field(GuardField.low)), CacheField.start);
    i32.store(cache.get(), length.get(), CacheField.limit);
    i32.store(cache.get(), shift.get(), CacheField.shift);
    ret(i32.const(0));
  });
}

function failIf(condition: Value): void {
  rarely(condition);
  ret(i32.const(1));
  end();
}

/** The physical address of a virtual page. It fails unless the page is fit for the TLB. */
function walk(layout: Layout, space: Local, tlb: Local, page: Local): Value {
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
  frame.set(i32.or(frameOf(-LARGE_PAGE_SIZE), i32.and(page.get(), i32.const(LARGE_PAGE_SIZE - 1))));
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
  return frame.get();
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
