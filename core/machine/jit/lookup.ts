// The look-up table, which maps a guest address to the region and the label that run it.

import { Slot } from "../cpu/state.ts";
import {
  br,
  callSlot,
  type Code,
  i32,
  Label,
  Locals,
  loop,
  ONE,
  ret,
  when,
  wordAt,
} from "./wasm.ts";
import type { WasmFunction } from "./wasm_module.ts";
import { Exit, LOOKUP_ENTRIES, LOOKUP_SIZE, type Workspace } from "./workspace.ts";

/** Where in a look-up table the entry for `address` is. */
export function lookupOffset(address: number): number {
  return (address & 4 * (LOOKUP_ENTRIES - 1)) << 1;
}

/** The same, in WebAssembly. */
export function emitLookupOffset(address: Code): Code {
  return i32.shl(i32.and(address, i32.const(4 * (LOOKUP_ENTRIES - 1))), ONE);
}

/** `(lookupTables) => Exit`: runs region after region without going back to JavaScript. */
export function trampoline({ state }: Workspace): WasmFunction {
  const locals = new Locals();
  const tables = locals.add();
  const [ip, entry, slot, exit] = [locals.add(), locals.add(), locals.add(), locals.add()];
  const next = new Label();
  const table = i32.add(
    tables.get,
    i32.mul(wordAt(state + 4 * Slot.set).get, i32.const(LOOKUP_SIZE)),
  );
  const body = loop(
    next,
    ip.set(wordAt(state + 4 * Slot.ip).get),
    entry.set(i32.add(table, emitLookupOffset(ip.get))),
    slot.set(i32.load16(entry.get, 6)),
    when(i32.or(i32.ne(i32.load(entry.get), ip.get), i32.eqz(slot.get)), ret(i32.const(Exit.jump))),
    when(
      i32.ne(exit.tee(callSlot(slot.get, i32.load16(entry.get, 4))), i32.const(Exit.jump)),
      ret(exit.get),
    ),
    br(next),
  );
  return { parameters: 1, locals, body };
}
