// Everything that a tool says to its user. It all goes to stderr.

import { type Diagnostic, type Place, prefix, type Warn } from "../../core/common/error.ts";
import { printable } from "../../core/common/text/printable.ts";
import { writeAll } from "../../core/host/files.ts";

const COLOURS = { error: "1;31", warning: "1;35", note: "1;36", place: "1", caret: "1;32" };
const EXCERPT_WIDTH = 160;
const PROGRESS_DELAY_MS = 1000;
const PROGRESS_INTERVAL_MS = 100;

export class Messages {
  level: "quiet" | "normal" | "verbose" = "normal";
  #nextProgress = performance.now() + PROGRESS_DELAY_MS;
  #showsProgress = false;

  constructor(private readonly tool: string) {}

  report({ severity, message, place, notes = [] }: Diagnostic): void {
    if (this.level === "quiet" && severity === "warning") return;
    const where = paint("place", printable(prefix(place)) || `${this.tool}: `);
    this.say(`${where}${paint(severity, `${severity}:`)} ${printable(message)}${excerpt(place)}`);
    for (const note of notes) this.report(note);
  }

  readonly warn: Warn = (message, place) => this.report({ severity: "warning", message, place });

  /** Shown with -v. */
  readonly detail = (message: string): void => {
    if (this.level === "verbose") this.say(`${this.tool}: ${printable(message)}`);
  };

  /** Prints `text` as it is, so whatever came from outside must have been through `printable`. */
  say(text: string): void {
    this.endProgress();
    write(`${text}\n`);
  }

  /** Call as often as is handy. It shows on a terminal, once the tool has run for a second. */
  progress(label: string, done: number, total: number): void {
    if (performance.now() < this.#nextProgress) return;
    this.#nextProgress = performance.now() + PROGRESS_INTERVAL_MS;
    if (this.level === "quiet" || !Deno.stderr.isTerminal()) return;
    this.#showsProgress = true;
    write(`\r\x1b[K${printable(label)} ${Math.floor(100 * done / (total || 1))}%`);
  }

  endProgress(): void {
    if (this.#showsProgress) write("\r\x1b[K");
    this.#showsProgress = false;
  }
}

function excerpt({ text, column }: Place = {}): string {
  if (text === undefined) return "";
  const caret = (column ?? 1) - 1;
  const start = caret < EXCERPT_WIDTH ? 0 : caret - EXCERPT_WIDTH / 2;
  const shown = (end: number): string => printable(text.slice(start, end).replaceAll("\t", "    "));
  const line = `\n  ${shown(start + EXCERPT_WIDTH)}`;
  if (column === undefined) return line;
  return `${line}\n  ${" ".repeat([...shown(caret)].length)}${paint("caret", "^")}`;
}

function paint(role: keyof typeof COLOURS, text: string): string {
  return Deno.noColor || !Deno.stderr.isTerminal() ? text : `\x1b[${COLOURS[role]}m${text}\x1b[0m`;
}

function write(text: string): void {
  try {
    writeAll(Deno.stderr, new TextEncoder().encode(text));
  } catch { /* With stderr gone, there is nowhere left to complain. */ }
}
