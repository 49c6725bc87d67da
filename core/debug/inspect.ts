// Stacks and code of a machine at rest, as plain data. Looking has no effect on the machine.

import { disassemble, setAfter } from "../isa/disassemble.ts";
import { BASE_SET } from "../isa/instructions.ts";
import type { Core } from "../machine/cpu/core.ts";
import { peek, type StackFrame, unwind } from "../machine/stack.ts";
import { isLibrary, type SourceLine } from "../object/symbols.ts";
import type { Symbols } from "../machine/symbols.ts";

export interface Location {
  address: number;
  /** `main+8`. */
  name?: string;
  source?: SourceLine;
}

/** One call of a function. Its `name` is the function's. */
export interface Frame extends Location, StackFrame {
  core: Core;
  /** 0 for the innermost. */
  depth: number;
  isLibrary: boolean;
}

export interface Disassembled extends Location {
  /** Of a symbol at exactly this address. */
  label?: string;
  /** Both are absent outside RAM. */
  word?: number;
  text?: string;
}

export const MAX_FRAMES = 1000;
/** A `sis` is looked for this many instructions before the first that is shown. */
const LOOK_BACK = 32;

function locationOf(address: number, symbols: Symbols): Location {
  return { address, name: symbols.describe(address), source: symbols.lineAt(address) };
}

/** Where the core is, and then the call that made each open frame. */
export function framesOf(core: Core, all: Symbols, limit: number = MAX_FRAMES): Frame[] {
  const symbols = all.seenBy(core);
  return unwind(core, limit).map((frame, depth) => {
    const table = symbols.programAt(frame.address)?.table;
    const [name, source] = [table?.functionAt(frame.address)?.name, table?.lineAt(frame.address)];
    return { ...frame, core, depth, name, source, isLibrary: isLibrary(source) };
  });
}

export function codeAt(core: Core, all: Symbols, start: number, count: number): Disassembled[] {
  const symbols = all.seenBy(core);
  const rows: Disassembled[] = [];
  // The compiler's labels within a function are not kept.
  const labelAt = (address: number): string | undefined =>
    symbols.holdsCode(address) ? symbols.describe(address) : symbols.labelAt(address);
  let set = BASE_SET;
  for (let address = start - 4 * LOOK_BACK; rows.length < count; address += 4) {
    const word = peek(core, address);
    if (address === core.ip) set = core.instructionSet;
    if (address >= start) {
      const text = word === undefined ? word : disassemble(word, address, set, labelAt);
      rows.push({ ...locationOf(address, symbols), label: symbols.labelAt(address), word, text });
    }
    const isCode = symbols.functionAt(address) || !symbols.symbolAt(address);
    set = word !== undefined && isCode ? setAfter(word, set) : BASE_SET;
  }
  return rows;
}
