// The code that finds the region for an address. cache.ts keeps the tables.

import { type Layout, LINK_PAGE_SHIFT, ROUTE_SHIFT, Shared } from "./layout.ts";
import { i32, type Local, select, type Value, wordAt } from "./wasm/assembler.ts";

/** The link for the address in `ip`, which is 0 if no region can be entered there. */
export function linkFor(layout: Layout, ip: Local): Value {
  const index = i32.shl(i32.shrU(ip.get(), i32.const(LINK_PAGE_SHIFT)), i32.const(1));
  const page = i32.shl(i32.load16(index, layout.directory), i32.const(LINK_PAGE_SHIFT));
  const within = i32.or(page, i32.and(ip.get(), i32.const((1 << LINK_PAGE_SHIFT) - 1)));
  const link = i32.load(i32.add(within, wordAt(Shared.space)));
  return select(link, i32.const(0), i32.eqz(i32.and(ip.get(), i32.const(3))));
}

export function routeOf(link: Value): Value {
  return i32.shrU(link, i32.const(ROUTE_SHIFT));
}

export function slotOf(link: Value): Value {
  return i32.and(link, i32.const((1 << ROUTE_SHIFT) - 1));
}
