// Source to an object, in one pass. A statement is a label, a directive or an instruction, and it
// ends where its operands do. After an error, reading goes on at the next line.

import type { Diagnostic } from "../../common/error.ts";
import { didYouMean } from "../../common/text/suggest.ts";
import { BASE_SET } from "../../isa/instructions.ts";
import { type ObjectFile, SECTION_FLAGS } from "../../object/model.ts";
import { openAssembly } from "../preprocess/assembly.ts";
import { errorAt, Log, quote, unexpected } from "../preprocess/diagnostics.ts";
import type { PreprocessOptions } from "../preprocess/preprocessor.ts";
import type { Token } from "../preprocess/token.ts";
import { Assembly } from "./assembly.ts";
import { DIRECTIVES } from "./directives.ts";
import { MNEMONICS } from "./instructions.ts";

export interface AssembleOptions extends PreprocessOptions {
  /** Keep the line that each instruction came from, as `-g` does. */
  lines?: boolean;
  /** Make every section writable, as `-w` does. */
  writable?: boolean;
  /** Nothing will be linked with it, so a label that it does not define is an error now. */
  standalone?: boolean;
}

/** What other assemblers call our directives. */
const FOREIGN_DIRECTIVES = new Map(Object.entries({
  ".asciz": ".string",
  ".long": ".word",
  ".int": ".word",
  ".half": ".short",
  ".zero": ".space",
  ".skip": ".space",
  ".equ": ".set",
  ".bss": ".section .bss",
  ".rodata": ".section .rodata",
  ".include": "#include",
  ".macro": "#define",
}));

/** Beyond this many labels, the search for a likely one costs more than it helps. */
const MAX_CANDIDATES = 2000;

/** Throws one `DuckyError` that holds every error found, and the warnings among them. */
export function assemble(
  source: Uint8Array | string,
  options: AssembleOptions = {},
): { object: ObjectFile; warnings: Diagnostic[] } {
  const log = new Log();
  const { product: object, warnings } = log.run(() => {
    const preprocessor = openAssembly(source, options, log);
    const assembly = new Assembly(preprocessor, log, options.lines ?? false, isKeyword);
    const step = (): void => statement(assembly);
    while (assembly.cursor.next.kind !== "end") {
      if (!log.attempt(step)) assembly.cursor.skipLine();
    }
    const object = assembly.finish();
    // A label on a line that was skipped would be reported as undefined.
    if (options.standalone && !log.hasErrors) reportUndefined(assembly);
    return object;
  });
  if (options.writable) object.sections.forEach((each) => each.flags |= SECTION_FLAGS.write);
  return { object, warnings };
}

function statement(assembly: Assembly): void {
  const first = assembly.cursor.take();
  if (first.kind !== "name") throw unexpected(first, "an instruction, a directive or a label");
  if (assembly.cursor.accept(":")) return assembly.names.defineLabel(first);
  const keyword = first.text.toLowerCase();
  const act = MNEMONICS[assembly.set].get(keyword) ?? DIRECTIVES.get(keyword);
  if (!act) throw explainUnknown(assembly, first);
  act(assembly, first);
}

function isKeyword(name: string): boolean {
  const keyword = name.toLowerCase();
  return DIRECTIVES.has(keyword) || MNEMONICS.some((set) => set.has(keyword));
}

function explainUnknown({ cursor, set }: Assembly, token: Token): Error {
  // The name was cut short by a character that cannot be in one.
  if (!cursor.next.spaced && cursor.next.text > "\x7F") return unexpected(cursor.next, "a name");
  const keyword = token.text.toLowerCase();
  const home = MNEMONICS.findIndex((mnemonics) => mnemonics.has(keyword));
  if (home >= 0) {
    const which = home === BASE_SET ? "base" : "math";
    return errorAt(
      token,
      `${keyword} is in the ${which} instruction set; \`sis ${home}\` selects that`,
    );
  }
  const isDirective = keyword.startsWith(".");
  const ours = FOREIGN_DIRECTIVES.get(keyword);
  const advice = (ours && `; here it is ${ours}`) ||
    didYouMean(keyword, (isDirective ? DIRECTIVES : MNEMONICS[set]).keys()) ||
    (cursor.next.text === "(" ? ", and no macro has that name" : "; a label ends with a colon");
  return errorAt(
    token,
    `unknown ${isDirective ? "directive" : "instruction"} ${quote(token)}${advice}`,
  );
}

function reportUndefined({ slots, names, sections, log }: Assembly): void {
  const reported = new Set<string>();
  for (const { relocation: { symbol }, token } of slots.relocations) {
    if (names.has(symbol) || sections.has(symbol) || reported.has(symbol)) continue;
    reported.add(symbol);
    const candidates = names.labels.size <= MAX_CANDIDATES ? names.labels.keys() : [];
    log.error(token, `${symbol} is not defined${didYouMean(symbol, candidates)}`);
  }
}
