// A guest with the system coprocessor, whose tables the test sets up.

import { PTE } from "../../core/isa/architecture.ts";
import { guest } from "./processor.ts";

export const ROOT = 0x50000;
const SECOND = 0x51000;
export const { read: R, write: W, execute: X, user: U, valid: V, accessed: A, dirty: D } = PTE;

/** Where the entry is for an address from 4 to 8 MiB. */
export const leafOf = (address: number) => SECOND + 4 * (address >> 12 & 1023);

/**
 * The first 4 MiB are mapped to themselves with every right. `pages` gives entries for the next 4.
 * `source` starts with translation on, and a page fault goes to its label `caught`.
 */
export function systemGuest(source: string, engine, pages: Record<number, number> = {}, options?) {
  const made = guest(
    `HANDLE(26, caught, 0x7000)  li r28, ${ROOT}  ctw r4, r28  li r28, 8  ctw r3, r28\n${source}`,
    engine,
    { systemCoprocessor: true, ...options },
  );
  const { memory } = made.processor;
  memory.store(ROOT, 4, V | PTE.large | R | W | X | U);
  memory.store(ROOT + 4, 4, SECOND | V);
  for (const [address, entry] of Object.entries(pages)) memory.store(leafOf(+address), 4, entry);
  return made;
}
