// Messages that point at a token, and the log that gathers those of one run.

import { type Diagnostic, DuckyError } from "../../common/error.ts";
import { explainCharacter } from "../../common/text/decode.ts";
import {
  CHARACTERS_PER_TOKEN,
  MAX_EXPANSION,
  MAX_KEPT_TOKENS,
  MAX_MESSAGES,
  MAX_TOKENS,
} from "./limits.ts";
import { originOf, placeOf, type Token } from "./token.ts";

const MAX_NOTES = 6;
const MAX_QUOTED = 40;
const TOKENS_A_REPORT = 1 << 16;

/** Ends the run at once. It is no `DuckyError`, so that nothing recovers from it. */
class Stop extends Error {}

export class Log {
  readonly #diagnostics: Diagnostic[] = [];
  readonly #counts = { error: 0, warning: 0 };
  #fatalWarnings = 0;
  #tokens = 0;
  #kept = 0;
  #untilReport = TOKENS_A_REPORT;
  /** Called each time that a good deal more work has been spent. */
  onBusy?: () => void;

  /** A fatal warning does not count: the source was understood, so checking can go on. */
  get hasErrors(): boolean {
    return this.#counts.error > this.#fatalWarnings;
  }

  /** Returns what `work` makes, with the warnings; or throws one error that holds every message. */
  run<T>(work: () => T): { product: T; warnings: Diagnostic[] } {
    try {
      const product = work();
      if (this.#counts.error === 0) return { product, warnings: inOrder(this.#diagnostics) };
    } catch (error) {
      if (!(error instanceof Stop)) throw error;
    }
    throw new DuckyError(inOrder(this.#diagnostics));
  }

  /** Runs one step, and logs its error so that the next step can be tried. Says if it went well. */
  attempt(step: () => void): boolean {
    try {
      step();
      return true;
    } catch (error) {
      if (!(error instanceof DuckyError)) throw error;
      for (const diagnostic of error.diagnostics) this.#addError(diagnostic);
      return false;
    }
  }

  error(token: Token, message: string): void {
    this.#addError(diagnose("error", token, message));
  }

  warn(token: Token, message: string): void {
    const count = ++this.#counts.warning;
    if (count <= MAX_MESSAGES) this.#diagnostics.push(diagnose("warning", token, message));
    if (count === MAX_MESSAGES + 1) {
      this.#diagnostics.push({ severity: "warning", message: "further warnings are not shown" });
    }
  }

  /** A warning that fails the run, as `-Werror` asks. */
  warnFatally(token: Token, message: string): void {
    this.#fatalWarnings++;
    this.error(token, message);
  }

  /** For an error after which every other would be noise, and for a limit. */
  stop(token: Token, message: string): never {
    this.error(token, message);
    throw new Stop();
  }

  /** Counts work against `MAX_TOKENS`, and returns how many tokens it counted as. */
  spend(token: Token, characters: number = token.text.length): number {
    const cost = 1 + Math.floor(characters / CHARACTERS_PER_TOKEN);
    if ((this.#tokens += cost) > MAX_TOKENS) {
      this.stop(token, `with its includes and macros, the source grows past ${MAX_TOKENS} tokens`);
    }
    this.advance(cost);
    return cost;
  }

  /** Counts work for `onBusy` alone. */
  advance(tokens: number): void {
    if ((this.#untilReport -= tokens) > 0) return;
    this.#untilReport = TOKENS_A_REPORT;
    this.onBusy?.();
  }

  /** Counts a token that stays in memory against `MAX_KEPT_TOKENS`. */
  keep(token: Token): void {
    if ((this.#kept += 1 + (token.expansion?.depth ?? 0)) <= MAX_KEPT_TOKENS) return;
    const kept = "labels, references to them and macros";
    this.stop(token, `${kept} may take ${MAX_KEPT_TOKENS} tokens in all; split the source`);
  }

  /** A preprocessor line is held whole, so it is checked as it grows. */
  limitLine(at: Token, tokens: Token[]): void {
    if (tokens.length <= MAX_EXPANSION) return;
    this.stop(at, `a preprocessor line may have ${MAX_EXPANSION} tokens`);
  }

  #addError(diagnostic: Diagnostic): void {
    this.#diagnostics.push(diagnostic);
    if (++this.#counts.error < MAX_MESSAGES) return;
    this.#diagnostics.push({ severity: "note", message: `stopped after ${MAX_MESSAGES} errors` });
    throw new Stop();
  }
}

/** By file and line, since what needs a label is checked only at the end of the source. */
function inOrder(diagnostics: Diagnostic[]): Diagnostic[] {
  const files = [...new Set(diagnostics.map(({ place }) => place?.file))];
  const rank = ({ place }: Diagnostic): number => place ? files.indexOf(place.file) : files.length;
  return diagnostics.sort((a, b) =>
    rank(a) - rank(b) || (a.place?.line ?? 0) - (b.place?.line ?? 0)
  );
}

/** An error to throw. `earlier` is the first definition of whatever `token` defines again. */
export function errorAt(token: Token, message: string, earlier?: Token): DuckyError {
  const diagnostic = diagnose("error", token, message);
  if (earlier) diagnostic.notes!.push(note(originOf(earlier), "the first definition is here"));
  return new DuckyError([diagnostic]);
}

/** An error for a token that is not the `wanted` one. `previous` is the token before it. */
export function unexpected(token: Token, wanted: string, previous?: Token): DuckyError {
  if (previous && (token.startsLine || token.kind === "end")) {
    const end = { ...previous, offset: previous.offset + previous.text.length };
    return errorAt(end, `expected ${wanted} after ${quote(previous)}`);
  }
  const cause = token.kind === "mark" ? explainMark(token) : undefined;
  return errorAt(token, cause ?? `expected ${wanted}, not ${quote(token)}`);
}

export function quote({ kind, text }: Token): string {
  if (kind === "quoted") text = text.slice(1, -1);
  return `\`${text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED)}...` : text}\``;
}

function explainMark({ text, source }: Token): string | undefined {
  const lookalike = explainCharacter(text);
  if (/^\w*["']/.test(text)) {
    return `this quote is not closed on its line${lookalike ? `, which holds ${lookalike}` : ""}`;
  }
  if (lookalike) return `this is ${lookalike}`;
  if (source.language === "c") return undefined;
  if (text === ";") {
    return "`;` means nothing here: comments start with //, and statements need no separator";
  }
  if (text === "#") {
    return "`#` means nothing here: comments start with //, and numbers need no prefix";
  }
  if (text > "\x7F") return `\`${text}\` cannot be part of a name; use A-Z, a-z, 0-9, _ and .`;
  return undefined;
}

/** Points at the line in a file, with notes on the macros below it and the includes above it. */
function diagnose(severity: "error" | "warning", token: Token, message: string): Diagnostic {
  const macros: Diagnostic[] = [];
  for (; token.expansion; token = token.expansion.name) {
    if (macros.length === MAX_NOTES) continue;
    macros.unshift(note(token, `in the expansion of ${token.expansion.name.text}`));
  }
  const includes: Diagnostic[] = [];
  for (let at = token.source.includedAt; at; at = at.source.includedAt) {
    if (includes.length < MAX_NOTES) includes.push(note(at, "included from here"));
  }
  return { severity, message, place: placeOf(token), notes: [...macros, ...includes] };
}

function note(token: Token, message: string): Diagnostic {
  return { severity: "note", message, place: placeOf(token) };
}
