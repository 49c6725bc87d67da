// Atomic operations, over the machine's one `cas` of a word.

import type { Value } from "../ssa/ir.ts";
import { isSigned, sizeOf, UINT, ULLONG, VOLATILE } from "../tree/types.ts";
import { narrow } from "./arithmetic.ts";
import type { Lowering, Place, Words } from "./lowering.ts";
import { load, placeAt, SEQUENTIAL, store } from "./memory.ts";
import { compareWide } from "./wide.ts";

/** Returns what the place held. If that is `expected`, it now holds `desired`. */
export function compareAndSwap(to: Lowering, place: Place, expected: Words, desired: Words): Words {
  const address = to.addressOf(place);
  const size = place.isWidened ? 4 : sizeOf(place.type);
  if (size === 4) return [to.emit("cas", address, expected[0], desired[0])];
  if (size === 8) {
    const found = to.temporary(ULLONG);
    store(to, found, expected);
    to.callRuntime("__atomic_compare_exchange_8", [
      address,
      found.base,
      ...desired,
      SEQUENTIAL,
      SEQUENTIAL,
    ], 0);
    return load(to, found);
  }
  // Its neighbours in the word may change meanwhile, which is no reason to fail.
  const word = placeAt(to.emit("and", address, -4), { ...UINT, qualifiers: VOLATILE });
  const shift = to.emit("shl", to.emit("and", address, 3), 3);
  const part = (whole: Value): Value =>
    narrow(to, to.emit("shr", whole, shift), 8 * size, isSigned(place.type));
  const change = to.emit(
    "shl",
    narrow(to, to.emit("xor", expected[0], desired[0]), 8 * size, false),
    shift,
  );
  const { old } = updateAtomically(to, word, ([whole]) => [
    to.emit(
      "select",
      to.emit("eq", part(whole), expected[0]),
      to.emit("xor", whole, change),
      whole,
    ),
  ]);
  return [part(old[0])];
}

export function updateAtomically(
  to: Lowering,
  place: Place,
  compute: (old: Words) => Words,
): { old: Words; next: Words } {
  const [again, done] = [to.newBlock(), to.newBlock()];
  to.enter(again);
  const old = load(to, place);
  const next = compute(old);
  const found = compareAndSwap(to, place, old, next);
  to.branch(
    old.length === 2 ? compareWide(to, "eq", found, old) : to.emit("eq", found[0], old[0]),
    done,
    again,
  );
  to.enter(done);
  return { old, next };
}
