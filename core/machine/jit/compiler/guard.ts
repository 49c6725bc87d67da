// A guard while it is compiled; see ../guards.ts. Its span grows as the compiler comes to more accesses
// through the same pointer.

import type { Tested } from "../exits.ts";
import type { Tlb } from "../layout.ts";
import type { Local } from "../wasm/assembler.ts";
import type { Step } from "./step.ts";

/** The longest span. With translation it must usually lie in one page, as a longer one often would not. */
const MAX_SPAN = 8192;
const MAX_TRANSLATED_SPAN = 128;

export class Guard implements Tested {
  readonly base: number;
  low: number;
  high: number;
  readonly members: Step[];
  /** With translation: the physical address of its own access. */
  physical?: Local = undefined;

  /** Its pointer is the value that the step's base register has. */
  constructor(readonly cache: number, readonly tlb: Tlb, step: Step) {
    const { base, offset, size } = step.access!;
    this.base = base;
    this.low = offset;
    this.high = offset + size;
    this.members = [step];
  }

  /** Makes the span take in these bytes too, if it can. */
  extend(low: number, high: number, isTranslated: boolean): boolean {
    low = Math.min(low, this.low);
    high = Math.max(high, this.high);
    if (high - low > (isTranslated ? MAX_TRANSLATED_SPAN : MAX_SPAN)) return false;
    this.low = low;
    this.high = high;
    return true;
  }
}
