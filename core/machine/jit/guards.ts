// A guard makes sure that a span of bytes around a pointer is RAM that the core may use without telling
// anyone. It has an inline cache: the range of pointers that it last found to be so. Only a pointer outside
// that range is looked up, by runtime/refill.ts.

import { CacheField, GuardField, type Layout, MAX_GUARDS, type Tlb } from "./layout.ts";
import { i32, type Value, wordAt } from "./wasm/assembler.ts";

/** The bytes from `low` up to `high`, counted from the pointer. */
export interface Span {
  tlb: Tlb;
  low: number;
  high: number;
}

export class GuardTable {
  /** The address of the next guard's cache, which is its name. */
  next: number;

  constructor(private readonly layout: Layout) {
    this.next = layout.guards;
  }

  get room(): number {
    return MAX_GUARDS - (this.next - this.layout.guards) / CacheField.size;
  }

  add(): number {
    return (this.next += CacheField.size) - CacheField.size;
  }

  describe(cache: number, { tlb, low, high }: Span): void {
    const { layout } = this;
    layout.set(cache + GuardField.low, low);
    layout.set(cache + GuardField.span, high - low);
    layout.set(cache + GuardField.tlb, tlb);
  }
}

export function missesCache(pointer: Value, cache: number): Value {
  const place = i32.sub(pointer, wordAt(cache + CacheField.start));
  return i32.geU(place, wordAt(cache + CacheField.limit));
}

/** For an address in the span of a guard that has passed. */
export function physicalOf(address: Value, cache: number): Value {
  return i32.add(address, wordAt(cache + CacheField.shift));
}
