// Tells the user where a machine stopped, and why. Looking has no effect on the machine.

import type { Diagnostic, Place } from "../common/error.ts";
import { hex } from "../common/text/numbers.ts";
import { FLAGS } from "../isa/architecture.ts";
import { disassemble } from "../isa/disassemble.ts";
import { OPCODE_MASK } from "../isa/encoding.ts";
import { BASE_SET, FP, Op, SP } from "../isa/instructions.ts";
import type { SymbolTable } from "../object/symbols.ts";
import type { Core } from "./cpu/core.ts";
import type { Processor } from "./cpu/processor.ts";
import type { Memory } from "./memory/memory.ts";

const WORD_SIZE = 4;
const MAX_FRAMES = 16;
/** This many zeros in a row, which are `nop`s, are taken for memory that holds no program. */
const EMPTY_WORDS = 16;

/** What gives addresses their names and lines. */
export type Names = Pick<SymbolTable, "describe" | "labelAt" | "lineAt">;

/** The cause, the core, the address and its source line, the instruction, and a backtrace. */
export function explainFault({ fault }: Processor, symbols?: Names): Diagnostic {
  const { cause, core } = fault!;
  const callers = backtrace(core, MAX_FRAMES + 1);
  const notes = callers.slice(0, MAX_FRAMES).map((address) =>
    note(`called from ${locate(address, symbols)}`, symbols?.lineAt(address))
  );
  if (callers.length > MAX_FRAMES) notes.push(note("and from further frames"));
  const where = `core ${nameOf(core)} at ${locate(core.ip, symbols)}`;
  return {
    severity: "error",
    message: `machine fault: ${cause}`,
    place: symbols?.lineAt(core.ip),
    notes: [note(`${where}: ${instructionAt(core, symbols)}`), ...notes, ...hints(core, symbols)],
  };
}

/** Guesses at a beginner's commonest mistakes. */
function hints(core: Core, symbols?: Names): Diagnostic[] {
  const opcode = (peek(core.memory, core.ip) ?? Op.nop) & OPCODE_MASK;
  const pushes = core.instructionSet === BASE_SET && (opcode === Op.push || opcode === Op.call);
  if (pushes && core.register(SP) === 0) {
    return [note("sp is 0, so it may never have been set; start with, say, `li sp, 0x10000`")];
  }
  let start = core.ip;
  while (peek(core.memory, start - WORD_SIZE) === 0) start -= WORD_SIZE;
  if (core.ip - start < EMPTY_WORDS * WORD_SIZE || peek(core.memory, core.ip)) return [];
  const last = start - WORD_SIZE;
  const where = last < 0 ? "" : ` after ${locate(last, symbols)}`;
  const message = `the core got here through empty memory${where}, where each zero is a nop; ` +
    "is a `hlt` missing at the end of the program, or did a jump go astray?";
  return [note(message, symbols?.lineAt(last))];
}

export function explainDeadlock({ cores }: Processor, symbols?: Names): Diagnostic {
  const notes = cores.filter(({ activity }) => activity === "idle").map((core) => {
    const address = core.ip - WORD_SIZE;
    const why = core.flags & FLAGS.interrupts
      ? "no device will raise an interrupt that has a handler"
      : "interrupts are off";
    const message = `core ${nameOf(core)} is idle at ${locate(address, symbols)}, and ${why}`;
    return note(message, symbols?.lineAt(address));
  });
  const message = "deadlock: every live core is idle, and nothing can wake one";
  return { severity: "error", message, notes };
}

/** The address of each open frame's `call`, or of what a handler interrupted, innermost first. */
export function backtrace(core: Core, limit: number): number[] {
  const callers: number[] = [];
  const seen = new Set<number>();
  for (let fp = core.register(FP); fp !== 0 && !seen.has(fp) && callers.length < limit;) {
    const [outer, returnAddress] = [peek(core.memory, fp), peek(core.memory, fp + WORD_SIZE)];
    if (outer === undefined || !returnAddress) break;
    callers.push(returnAddress - WORD_SIZE >>> 0);
    seen.add(fp);
    fp = outer;
  }
  return callers;
}

/** `#0:#1`, as configurations write it. */
export function nameOf(core: Core): string {
  return `#${core.cpu}:#${core.index}`;
}

/** The text of the instruction at the core's ip. */
export function instructionAt(core: Core, symbols?: Names): string {
  const word = peek(core.memory, core.ip);
  if (word === undefined) return "no instruction can be read there";
  return disassemble(word, core.ip, core.instructionSet, symbols?.labelAt);
}

/** `0x00020008 <main+8>`. */
export function locate(address: number, symbols?: Names): string {
  const name = symbols?.describe(address);
  return name ? `${hex(address)} <${name}>` : hex(address);
}

/** The word at `address`, if that is RAM. */
export function peek(memory: Memory, address: number): number | undefined {
  if (!memory.isRam(address) || !memory.isRam(address + WORD_SIZE - 1)) return undefined;
  if (address % WORD_SIZE === 0) return memory.words[address / WORD_SIZE] >>> 0;
  return memory.fetch(address) >>> 0;
}

function note(message: string, place?: Place): Diagnostic {
  return { severity: "note", message, place };
}
