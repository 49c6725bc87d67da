// Where a breakpoint goes: `main`, `ls:main`, `list.c:12`, `12`, `*0x20008`, or any expression.

import { DuckyError } from "../common/error.ts";
import type { Program, Symbols } from "../machine/symbols.ts";
import type { LineRange } from "../object/model.ts";
import { isLibrary, isSamePath, type SourceLine } from "../object/symbols.ts";
import { infoOf, isCompiled } from "./c/info.ts";

export interface Place {
  address: number;
  /** Without one, it is the address in any program. */
  program?: Program;
}

/** Below this, a number that is neither code nor a line is a mistake, and not an address. */
const MAX_LINE = 1 << 16;

/** The name of its source. */
const ROM = "<boot ROM>";

interface Surroundings {
  symbols: Symbols;
  /** The file that a bare line is in. */
  file?: string;
  evaluate(text: string): number;
}

export function findPlaces(text: string, { symbols, file, evaluate }: Surroundings): Place[] {
  const { programs } = symbols;
  const [, owner, rest] = /^([^?]+):(\d+|[A-Za-z_.][\w.$]*)$/.exec(text) ?? [];
  if (owner && !owner.endsWith(":")) {
    return /^\d/.test(rest) ? atLine(programs, owner, Number(rest)) : within(programs, owner, rest);
  }
  if (/^[1-9]\d*$/.test(text) && file && !symbols.holdsCode(Number(text))) {
    if (Number(text) < MAX_LINE) return atLine(programs, file, Number(text));
  }
  const functions = programs.flatMap((program) => named(program, text))
    .filter(({ address, program }) => isCompiled(program, address));
  if (functions.length > 0) return functions;
  const address = evaluate(text.replace(/^\*/, ""));
  const [name = ""] = /[\w.$]+/.exec(text) ?? [];
  const program = symbols.byPresence.find((each) =>
    each.holds(address) && (name.startsWith("$") || each.table.symbolNamed(name))
  );
  return [{ address, program }];
}

/**
 * Where the first line from `line` on that has code starts, in the files that `isFile` picks. In C,
 * that is once in each function, and after its prologue.
 */
export function placesOfLine(
  programs: Program[],
  isFile: (file: string, program: Program) => boolean,
  line: number,
): Place[] {
  return programs.flatMap((program) => {
    const files = program.table.files.filter((file) => isFile(file, program));
    if (files.length === 0) return [];
    const later = program.table.lines.filter((it) => it.line >= line && files.includes(it.file));
    const first = later.reduce((least, { line }) => Math.min(least, line), Infinity);
    const ranges = later.filter(({ line }) => line === first);
    const unit = ({ address }: LineRange): unknown =>
      isCompiled(program, address) ? program.table.functionAt(address) : address;
    return [...Map.groupBy(ranges, unit).values()].map(([{ address }]) =>
      afterPrologue(program, address)
    );
  });
}

/** Where the program's own code starts, or on a disk the kernel's: at `main`, if it has one. */
export function mainOf({ programs }: Symbols): Place & { source?: SourceLine } | undefined {
  const program = programs.findLast(({ table }) => table.files[0] !== ROM);
  const entry = program?.table.symbols.find(({ address }) => program.holdsCode(address));
  if (!program || !entry) return undefined;
  const [{ address } = entry] = named(program, "main");
  return { address, program, source: program.table.lineAt(address) };
}

function atLine(programs: Program[], file: string, line: number): Place[] {
  const has = (isIt: (name: string) => boolean): boolean =>
    programs.some(({ table }) => table.files.some(isIt));
  // The user's own `string.c` hides the library's.
  const isOwn = (name: string): boolean =>
    isSamePath(name, file) && !isLibrary({ file: name, line });
  const isFile = has(isOwn) ? isOwn : (name: string): boolean => isSamePath(name, file);
  if (!has(isFile)) {
    throw new DuckyError(`no lines of ${file} are known; build it with -g, and load its symbols`);
  }
  const places = placesOfLine(programs, isFile, line);
  if (places.length === 0) throw new DuckyError(`${file} has no code at or after line ${line}`);
  return places;
}

/** `owner` is a program, or a source file. */
function within(programs: Program[], owner: string, name: string): Place[] {
  const isOwner = ({ address, program }: Place): boolean =>
    isSamePath(program!.path, owner) ||
    isSamePath(program!.table.lineAt(address)?.file ?? "", owner);
  const places = programs.flatMap((program) => named(program, name)).filter(isOwner);
  if (places.length > 0) return places;
  const isKnown = programs.some(({ path, table }) =>
    [path, ...table.files].some((each) => isSamePath(each, owner))
  );
  throw new DuckyError(
    isKnown
      ? `${owner} has no function or label ${name}`
      : `no program or source named ${owner} is known; load its symbols`,
  );
}

function named(program: Program, name: string): Place[] {
  if (!program.table.symbolNamed(name)) return [];
  return program.table.symbols.filter((each) =>
    each.name === name && program.holdsCode(each.address)
  )
    .map(({ address }) => afterPrologue(program, address));
}

function afterPrologue(program: Program, address: number): Place {
  return { address: Math.max(address, infoOf(program).functionAt(address)?.body ?? 0), program };
}
