// Fills a guard's inline cache from a TLB; see ../guards.ts. Without translation ../spaces/ has filled that,
// and with translation tlb.ts does.

import { CacheField, GuardField, Header, RunField, TLB_ENTRY_SIZE } from "../layout.ts";
import {
  assemble,
  block,
  type Body,
  brIf,
  call,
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
import { Own } from "./functions.ts";
import { countMiss, entryFor, failIf } from "./tlb.ts";

/** (cache, pointer, space) gives 1 if the span is not known to be usable. */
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
    tlb.set(field(GuardField.tlb));
    address.set(i32.add(pointer.get(), field(GuardField.low)));
    when(i32.load(space.get(), Header.isTranslated));
    findRun(space, tlb, address, () => field(GuardField.span), { start, length, shift });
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

/** Takes the run from the TLB's entry, which is first filled if it will not do. */
function findRun(space: Local, tlb: Local, address: Local, span: () => Value, found: Found): void {
  const entry = newLocal();
  const field = (which: RunField): Value => i32.load(entry.get(), which);
  entry.set(entryFor(space, tlb, address));
  const [known, unknown] = [block(), block()];
  brIf(countMiss(), unknown);
  brIf(i32.ne(field(RunField.version), i32.load(space.get(), Header.version)), unknown);
  const place = (): Value => i32.sub(address.get(), field(RunField.start));
  brIf(i32.geU(place(), field(RunField.length)), unknown);
  brIf(i32.geU(i32.sub(field(RunField.length), place()), span()), known);
  end();
  failIf(call(Own.fillTlb, space.get(), tlb.get(), address.get(), span()));
  end();
  found.start.set(field(RunField.start));
  found.length.set(field(RunField.length));
  found.shift.set(field(RunField.shift));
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
