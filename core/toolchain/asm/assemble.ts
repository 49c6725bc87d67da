// Source to an object, in one pass. A statement is a label, a directive or an instruction, and it
// ends where its operands do. After an error, reading goes on at the next line.

import type { Diagnostic } from "../../common/error.ts";
import { didYouMean } from "../../common/text/suggest.ts";
import { DEBUG_SECTION, type ObjectFile, SECTION_FLAGS } from "../../object/model.ts";
import { isProvided } from "../link/layout.ts";
import { openAssembly } from "../preprocess/assembly.ts";
import { Log, unexpected } from "../preprocess/diagnostics.ts";
import type { PreprocessOptions } from "../preprocess/preprocessor.ts";
import { explainUnknown } from "./advice.ts";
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

/** The original's directives, which it also takes without their dot. */
const DOTLESS =
  /^(?:byte|short|word|ascii|string|space|text|data|section|align|type|global|file|set)$/;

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
  for (const section of options.writable ? object.sections : []) {
    if (section.name !== DEBUG_SECTION) section.flags |= SECTION_FLAGS.write;
  }
  return { object, warnings };
}

function statement(assembly: Assembly): void {
  const first = assembly.cursor.take();
  if (first.kind === "quoted") {
    assembly.cursor.expect(":");
    return assembly.names.defineLabel(first);
  }
  if (first.kind !== "name") throw unexpected(first, "an instruction, a directive or a label");
  if (assembly.cursor.accept(":")) return assembly.names.defineLabel(first);
  const keyword = first.text.toLowerCase();
  const act = MNEMONICS[assembly.set].get(keyword) ?? DIRECTIVES.get(keyword) ??
    (DOTLESS.test(keyword) ? DIRECTIVES.get(`.${keyword}`) : undefined);
  if (!act) throw explainUnknown(assembly, first);
  act(assembly, first);
}

function isKeyword(name: string): boolean {
  const keyword = name.toLowerCase();
  return DIRECTIVES.has(keyword) || MNEMONICS.some((set) => set.has(keyword));
}

function reportUndefined({ slots, names, sections, log }: Assembly): void {
  const reported = new Set<string>();
  for (const { relocation: { symbol }, token } of slots.relocations) {
    if (names.has(symbol) || sections.has(symbol) || reported.has(symbol)) continue;
    if (names.isWeak(symbol) || isProvided(symbol)) continue;
    reported.add(symbol);
    const candidates = names.labels.size <= MAX_CANDIDATES ? names.labels.keys() : [];
    log.error(token, `${symbol} is not defined${didYouMean(symbol, candidates)}`);
  }
}
