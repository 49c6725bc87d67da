// Tells the user where a machine stopped, and why. Looking has no effect on the machine.

import type { Diagnostic, Place } from "../common/error.ts";
import { hex, plural } from "../common/text/numbers.ts";
import { FLAGS } from "../isa/architecture.ts";
import { disassemble } from "../isa/disassemble.ts";
import { SP } from "../isa/instructions.ts";
import { isLibrary, type SymbolTable } from "../object/symbols.ts";
import type { Core } from "./cpu/core.ts";
import type { Processor } from "./cpu/processor.ts";
import { diagnose, failedVector, isPushing } from "./diagnose.ts";
import { peek, type StackFrame, unwind } from "./stack.ts";
import type { Symbols } from "./symbols.ts";

const WORD_SIZE = 4;
/** More than the largest stack of a C program can hold. */
const MAX_DEPTH = 1 << 21;
/** A longer backtrace loses its middle. */
const INNER_FRAMES = 10;
const OUTER_FRAMES = 3;
const START_UP_FRAMES = 3;
/** The user's line is looked for in this many. */
const LIBRARY_FRAMES = 30;
/** This many zeros in a row, which are `nop`s, are taken for memory that holds no program. */
const EMPTY_WORDS = 16;

const LEAVINGS = {
  "call": "called from",
  "system call": "entered by the system call at",
  "fault": "entered by a fault at",
  "trap": "entered by a trap at",
  "interrupt": "entered by an interrupt before",
};

/** What gives addresses their names and lines. */
export type Names = Pick<SymbolTable, "describe" | "labelAt" | "lineAt">;

/** The instruction that took a core out of its program; see wild_jump.ts. */
export interface Jump {
  from: number;
  to: number;
  /** Memory may have changed since. */
  text: string;
}

/** The mistake, the user's line, the core and its instruction, and a backtrace. */
export function explainFault(
  { fault }: Processor,
  all?: Symbols,
  jump?: Jump,
): Diagnostic {
  const { cause, core } = fault!;
  const symbols = all?.seenBy(core);
  const frames = unwind(core, MAX_DEPTH);
  const mistake = diagnose(cause, core, frames, symbols?.programs ?? []);
  const own = frames.slice(0, LIBRARY_FRAMES).map((it) => symbols?.lineAt(it.address))
    .find((source, depth) => source ? !isLibrary(source) : depth === 0 && !mistake);
  const place = own ?? symbols?.lineAt(core.ip);
  // To a C program, the library's guards and their vectors are no news.
  const isGuarded = !core.translating && symbols?.addressOf("__raise_guards") !== undefined;
  const isPlain = !mistake || !isGuarded && cause.startsWith(mistake);
  const where = `core ${nameOf(core)} at ${locate(core.ip, symbols)}`;
  return {
    severity: "error",
    message: `machine fault: ${isPlain ? cause : mistake}`,
    place: place ?? (jump && symbols?.lineAt(jump.from)),
    notes: [
      ...isPlain || isGuarded ? [] : [note(cause)],
      note(`${where}: ${instructionAt(core, symbols)}`, own && libraryLine(core.ip, symbols)),
      ...jump && !mistake?.startsWith("stack overflow") ? [jumpNote(jump, symbols)] : [],
      ...backtrace(withoutStartUp(frames, symbols).slice(1), symbols),
      ...mistake || jump ? [] : hints(cause, core, symbols),
    ],
  };
}

function libraryLine(address: number, symbols?: Names): Place | undefined {
  const source = symbols?.lineAt(address);
  return isLibrary(source) ? source : undefined;
}

function jumpNote({ from, to, text }: Jump, symbols?: Names): Diagnostic {
  const advice = text === "ret"
    ? "; is a push not popped, or has the return address been overwritten?"
    : "";
  const message = `\`${text}\` at ${locate(from, symbols)} went to ${hex(to)}, which holds no code`;
  return note(message + advice, symbols?.lineAt(from));
}

/** Leaves out what the C library does before main. */
export function withoutStartUp<T extends StackFrame>(frames: T[], symbols?: Names): T[] {
  const at = frames.slice(-START_UP_FRAMES).findIndex(({ address }) =>
    symbols?.describe(address)?.startsWith("__start_main+")
  );
  return at < 0 ? frames : frames.slice(0, Math.max(frames.length - START_UP_FRAMES, 0) + at || 1);
}

/** With a recursion as one line. */
function backtrace(callers: StackFrame[], symbols?: Names): Diagnostic[] {
  const runs: (StackFrame & { count: number })[] = [];
  for (const frame of callers) {
    if (runs.at(-1)?.address === frame.address) runs.at(-1)!.count++;
    else runs.push({ ...frame, count: 1 });
  }
  const show = ({ address, leftBy, count }: typeof runs[number]): Diagnostic =>
    note(
      `${LEAVINGS[leftBy ?? "call"]} ${locate(address, symbols)}${
        count > 1 ? `, ${count} times` : ""
      }`,
      symbols?.lineAt(address),
    );
  if (runs.length <= INNER_FRAMES + OUTER_FRAMES + 1) return runs.map(show);
  const hidden = runs.slice(INNER_FRAMES, -OUTER_FRAMES).reduce((sum, { count }) => sum + count, 0);
  return [
    ...runs.slice(0, INNER_FRAMES).map(show),
    note(`and from ${plural(hidden, "more frame")}`),
    ...runs.slice(-OUTER_FRAMES).map(show),
  ];
}

/** Guesses at a beginner's commonest mistakes. */
function hints(cause: string, core: Core, symbols?: Names): Diagnostic[] {
  const vector = failedVector(cause);
  if (vector !== undefined) {
    const entry = hex(core.vectorTable + 8 * vector + WORD_SIZE, 1);
    return [note(
      `this instruction is not to blame: vector ${vector} needs the top of a stack for its ` +
        `handler, in the word at ${entry}`,
    )];
  }
  if (isPushing(core) && core.register(SP) === 0) {
    return [note("sp is 0, so it may never have been set; start with, say, `li sp, 0x10000`")];
  }
  const empty = emptyWordsBefore(core);
  if (empty < EMPTY_WORDS || peek(core, core.ip)) return [];
  const last = core.ip - WORD_SIZE * (empty + 1);
  const where = last < 0 ? "" : ` after ${locate(last, symbols)}`;
  const message = `the core got here through empty memory${where}, where each zero is a nop; ` +
    "is a `hlt` missing at the end of the program, or did a jump go astray?";
  return [note(message, symbols?.lineAt(last))];
}

export function emptyWordsBefore(core: Core): number {
  let count = 0;
  while (peek(core, core.ip - WORD_SIZE * (count + 1)) === 0) count++;
  return count;
}

export function explainDeadlock({ cores }: Processor, all?: Symbols): Diagnostic {
  const notes = cores.filter(({ activity }) => activity === "idle").map((core) => {
    const [address, symbols] = [
      core.ip - WORD_SIZE,
      all?.seenBy(core),
    ];
    const why = core.flags & FLAGS.interrupts
      ? "no device will raise an interrupt that has a handler"
      : "interrupts are off";
    const message = `core ${nameOf(core)} is idle at ${locate(address, symbols)}, and ${why}`;
    return note(message, symbols?.lineAt(address));
  });
  const message = "deadlock: every live core is idle, and nothing can wake one";
  return { severity: "error", message, notes };
}

/** `#0:#1`, as configurations write it. */
export function nameOf(core: Core): string {
  return `#${core.cpu}:#${core.index}`;
}

/** The text of the instruction at the core's ip. */
export function instructionAt(core: Core, symbols?: Names): string {
  const word = peek(core, core.ip);
  if (word === undefined) return "no instruction can be read there";
  return disassemble(word, core.ip, core.instructionSet, symbols?.labelAt);
}

/** `0x00020008 <main+8>`. */
export function locate(address: number, symbols?: Names): string {
  const name = symbols?.describe(address);
  return name ? `${hex(address)} <${name}>` : hex(address);
}

function note(message: string, place?: Place): Diagnostic {
  return { severity: "note", message, place };
}
