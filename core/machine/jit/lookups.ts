// The code that reads a space's tables, for regions and for the runtime. spaces/ fills them.

import { PAGE_SHIFT, VIRTUAL_PAGE_SHIFT } from "../../isa/architecture.ts";
import {
  type Layout,
  LINK_PAGE_SHIFT,
  ROUTE_SHIFT,
  type Tlb,
  TRANSLATED_ENTRIES,
  TRANSLATED_ENTRY_SIZE,
} from "./layout.ts";
import { i32, i64, type Local, select, type Value, wordAt } from "./wasm/assembler.ts";

/** A space at a fixed address, or the one whose address is in a shared word. */
export type SpaceRef = { fixed: number } | { word: number };

/** The address that `within` has in the space, less `offsetOf(space)`. */
function inSpace(within: Value, space: SpaceRef): Value {
  return "word" in space ? i32.add(within, wordAt(space.word)) : within;
}

function offsetOf(space: SpaceRef): number {
  return "fixed" in space ? space.fixed : 0;
}

/** The link at a known offset. */
export function linkAt(space: SpaceRef, offset: number): Value {
  return i32.load("word" in space ? wordAt(space.word) : i32.const(0), offsetOf(space) + offset);
}

/** The link for the address in `ip`, which is 0 if no region can be entered there. */
export function linkFor(layout: Layout, space: SpaceRef, ip: Local): Value {
  const index = i32.shl(i32.shrU(ip.get(), i32.const(LINK_PAGE_SHIFT)), i32.const(1));
  const page = i32.shl(i32.load16(index, layout.directory), i32.const(LINK_PAGE_SHIFT));
  const within = i32.or(page, i32.and(ip.get(), i32.const((1 << LINK_PAGE_SHIFT) - 1)));
  const link = i32.load(inSpace(within, space), offsetOf(space));
  return select(link, i32.const(0), i32.eqz(i32.and(ip.get(), i32.const(3))));
}

export function routeOf(link: Value): Value {
  return i32.shrU(link, i32.const(ROUTE_SHIFT));
}

export function slotOf(link: Value): Value {
  return i32.and(link, i32.const((1 << ROUTE_SHIFT) - 1));
}

/**
 * Without translation, a page's entry is the address at which the run of usable pages from it ends.
 * An address beyond memory finds some other page's entry, and is beyond that end too.
 */
export function usableEnd(layout: Layout, space: SpaceRef, tlb: Tlb, address: Value): Value {
  const index = i32.shrU(address, i32.const(PAGE_SHIFT - 2));
  const within = i32.and(index, i32.const(4 * (layout.flatEntries - 1)));
  return i32.load(inSpace(within, space), offsetOf(space) + layout.tlb(false, tlb));
}

/** With translation, the entry for an address, as an i64. It may be another page's. */
export function translationOf(layout: Layout, space: SpaceRef, tlb: Tlb, address: Value): Value {
  const index = i32.shrU(address, i32.const(VIRTUAL_PAGE_SHIFT - Math.log2(TRANSLATED_ENTRY_SIZE)));
  const within = i32.and(index, i32.const(TRANSLATED_ENTRY_SIZE * (TRANSLATED_ENTRIES - 1)));
  return i64.load(inSpace(within, space), offsetOf(space) + layout.tlb(true, tlb));
}

/** How far an address is past the start of such an entry's page. */
export function placeInPage(address: Value, entry: Local): Value {
  return i32.sub(address, i32.wrap(entry.get()));
}

export function physicalOf(address: Value, entry: Local): Value {
  return i32.add(address, i32.wrap(i64.shrU(entry.get(), i64.const(32))));
}
