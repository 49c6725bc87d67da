// Puts values into immediates and data. A number goes in at once. What needs a label waits for the
// end of the source, and then goes in too, or becomes a relocation for the linker.

import { DuckyError } from "../../common/error.ts";
import { FORMS } from "../../isa/encoding.ts";
import type { Relocation, Site } from "../../object/model.ts";
import { patch, storeBits } from "../../object/patch.ts";
import { RELOCATION_FLAGS } from "../../object/records.ts";
import { errorAt, type Log } from "../preprocess/diagnostics.ts";
import { type Expression, forEachToken, type Value } from "../preprocess/expression.ts";
import type { Token } from "../preprocess/token.ts";
import type { Names } from "./names.ts";
import type { OpenSection, Sections } from "./sections.ts";

/** How the CPU reads an immediate: sign-extended, zero-extended, or only its low 16 bits. */
export type Reading = "signed" | "unsigned" | "half";

/** A site in the current section. Data has no `reading`. */
export interface Slot extends Site {
  reading?: Reading;
}

const { relative, inWords, low, high, veneer, weak } = RELOCATION_FLAGS;

export class Slots {
  readonly relocations: { relocation: Relocation; token: Token }[] = [];
  /** The source says `.veneers`. */
  allowsVeneers = false;
  readonly #waiting: { section: OpenSection; slot: Slot; expression: Expression }[] = [];

  constructor(
    private readonly sections: Sections,
    private readonly names: Names,
    private readonly log: Log,
  ) {}

  fill(slot: Slot, expression: Expression, section: OpenSection = this.sections.current): void {
    const value = this.names.evaluate(expression);
    const { token } = expression;
    if (value && !value.label) return this.#storeNumber(section, slot, value.number, token);
    forEachToken(expression, (each) => this.log.keep(each));
    this.#waiting.push({ section, slot, expression });
  }

  /** Call once the names are complete. */
  complete(): void {
    for (const { section, slot, expression } of this.#waiting) {
      this.log.attempt(() => {
        const { token } = expression;
        const value = this.names.evaluate(expression);
        if (value?.label) {
          this.#storeAddress(section, slot, this.names.resolve(value, token), token);
        } else if (value) this.#storeNumber(section, slot, value.number, token);
      });
    }
  }

  #storeNumber(section: OpenSection, slot: Slot, exact: bigint, at: Token): void {
    const unit = slot.flags & inWords ? 4 : 1;
    const isHalf = slot.flags & (low | high);
    // Of the two halves of one `lc`, the low one speaks for both.
    if (!(slot.flags & high)) checkRange(exact, isHalf ? 32 : slot.bitCount, unit, at);
    const number = Number(exact);
    if (number % unit !== 0) {
      throw errorAt(at, `a number here is a distance in bytes, and ${number} is no multiple of 4`);
    }
    if (number === 0 || !this.sections.canStore(at, section)) return;
    if (isHalf) return void patch(section, slot, number);
    storeBits(section, slot, number / unit);
    const read = slot.reading ? unit * asRead(number / unit, slot.bitCount, slot.reading) : number;
    if (read !== number) this.log.warn(at, `the CPU will read ${number} as ${read}`);
  }

  #storeAddress(section: OpenSection, slot: Slot, value: Value, at: Token): void {
    const [label, offset] = [value.label!, value.number];
    checkRange(offset, 32, 1, at);
    if (!this.sections.canStore(at, section)) return;
    const addend = Number(offset) | 0;
    const target = this.names.labels.get(label)?.symbol;
    if (!(slot.flags & relative) || target?.section !== section.index || target.weak) {
      const { address, firstBit, bitCount } = slot;
      // Of the relative instructions, a conditional branch has the shorter field.
      const takesVeneer = this.allowsVeneers && slot.flags & relative &&
        bitCount === FORMS.I.imm![1];
      const flags = slot.flags | (takesVeneer ? veneer : 0) |
        (!target && this.names.isWeak(label) ? weak : 0);
      const site = { section: slot.section, address, firstBit, bitCount, flags };
      return void this.relocations.push({
        relocation: { symbol: label, addend, ...site },
        token: at,
      });
    }
    try {
      patch(section, slot, target.address + addend);
    } catch (error) {
      if (!(error instanceof DuckyError)) throw error;
      throw errorAt(at, `cannot reach ${label}: ${error.message}`);
    }
  }
}

/** A field takes whatever fits it as a signed or as an unsigned number. */
function checkRange(value: bigint, bitCount: number, unit: number, at: Token): void {
  const [min, max] = [unit * -(2 ** (bitCount - 1)), unit * (2 ** bitCount - 1)];
  if (value >= min && value <= max) return;
  const isImmediate = bitCount % 8 !== 0 && unit === 1;
  const advice = isImmediate ? "; `lc` loads any 32-bit constant into a register" : "";
  throw errorAt(at, `${value} does not fit in ${bitCount} bits (${min} to ${max})${advice}`);
}

function asRead(value: number, bitCount: number, reading: Reading): number {
  if (reading === "half") return value >= -0x8000 && value < 0 ? value : value & 0xFFFF;
  const spare = 32 - bitCount;
  return reading === "signed" ? value << spare >> spare : value << spare >>> spare;
}
