// One look at a TLB, which vouches for a span of bytes. The span grows as the compiler comes to more
// accesses through the same pointer, so its bounds are blanks in the code until the region is done.

import { VIRTUAL_PAGE_SIZE } from "../../../isa/architecture.ts";
import type { Tested } from "../exits.ts";
import { type Layout, MAX_SPAN, type Tlb } from "../layout.ts";
import { placeInPage, type SpaceRef, translationOf, usableEnd } from "../lookups.ts";
import { Blank, i32, type Local, type Value } from "../wasm/assembler.ts";
import type { Step } from "./step.ts";

/** With translation a span must lie in one page, and a longer one would too often not. */
const MAX_TRANSLATED_SPAN = 128;

export class Guard implements Tested {
  readonly base: number;
  low: number;
  high: number;
  readonly members: Step[];
  /** With translation: the physical address of its own access. */
  physical?: Local = undefined;
  readonly #low = new Blank();
  readonly #limit = new Blank();

  /** Its origin is the value that the step's base register has. */
  constructor(readonly tlb: Tlb, step: Step, private readonly isTranslated: boolean) {
    const { base, offset, size } = step.access!;
    this.base = base;
    this.low = offset;
    this.high = offset + size;
    this.members = [step];
  }

  /** Makes the span take in these bytes too, if it can. */
  extend(low: number, high: number): boolean {
    low = Math.min(low, this.low);
    high = Math.max(high, this.high);
    if (high - low > (this.isTranslated ? MAX_TRANSLATED_SPAN : MAX_SPAN)) return false;
    [this.low, this.high] = [low, high];
    return true;
  }

  /** 1 if the span is not all usable. With translation, the TLB's entry is left in `entry`. */
  fails(layout: Layout, space: SpaceRef, origin: Local, entry: Local): Value {
    const start = (): Value => i32.add(origin.get(), this.#low.get());
    if (!this.isTranslated) {
      const last = i32.add(origin.get(), this.#limit.get());
      return i32.geU(last, usableEnd(layout, space, this.tlb, start()));
    }
    entry.set(translationOf(layout, space, this.tlb, start()));
    return i32.gtU(placeInPage(start(), entry), this.#limit.get());
  }

  finish(): void {
    const { low, high } = this;
    this.#low.fill(low);
    this.#limit.fill(this.isTranslated ? VIRTUAL_PAGE_SIZE - (high - low) : high - 1);
  }
}
