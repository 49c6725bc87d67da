// Where code came from: the assembly's own lines, or those that a compiler gives with `.loc`.

import { type LineRange, MAX_RECORDS } from "../../object/model.ts";
import type { SourceLine } from "../../object/symbols.ts";
import { errorAt, type Log } from "../preprocess/diagnostics.ts";
import { numberValue } from "../preprocess/literals.ts";
import { lineOf, originOf, type Source, type Token } from "../preprocess/token.ts";

export class Lines {
  /** Their addresses count from the start of their section. */
  ranges: LineRange[] = [];
  /** What the last `.loc` of this stretch of a section said. */
  location?: SourceLine;
  readonly #numberedFiles = new Map<number, string>();
  /** What `.file "name"` calls each source. */
  readonly #sourceNames = new Map<string, string>();
  #lastSource?: Source;

  /** With `keepsOwn`, the assembly's own lines are kept, unless it gives others. */
  constructor(private readonly keepsOwn: boolean, private readonly log: Log) {}

  /** The source numbers its files, so its lines come from `.loc` alone. */
  get areGiven(): boolean {
    return this.#numberedFiles.size > 0;
  }

  renameSource(at: Token, name: string): void {
    this.#sourceNames.set(originOf(at).source.name, name);
  }

  numberFile(number: Token, name: string): void {
    this.log.keep(number);
    if (!this.areGiven) this.ranges = [];
    this.#numberedFiles.set(valueOf(number), name);
  }

  /** Line 0 is for code that comes from no line. */
  locate(fileNumber: Token, lineNumber: Token): void {
    const file = this.#numberedFiles.get(valueOf(fileNumber));
    if (file === undefined) {
      throw errorAt(fileNumber, `name this file first: .file ${fileNumber.text} "NAME"`);
    }
    const line = valueOf(lineNumber);
    this.location = line > 0 ? { file, line } : undefined;
  }

  /** What a symbol records of the place of its label. */
  placeOf(label: Token): SourceLine {
    if (this.areGiven) {
      return this.location ?? { file: this.#numberedFiles.values().next().value!, line: 0 };
    }
    const origin = originOf(label);
    const { name } = origin.source;
    return { file: this.#sourceNames.get(name) ?? name, line: lineOf(origin) };
  }

  /** Notes that the instruction at `address` came from `mnemonic`. */
  add(mnemonic: Token, section: number, address: number): void {
    if (this.areGiven ? !this.location : !this.keepsOwn) return;
    const origin = originOf(mnemonic);
    const { file, line } = this.location ?? { file: origin.source.name, line: lineOf(origin) };
    const last = this.ranges.at(-1);
    const continues = this.#lastSource === origin.source && last?.line === line &&
      last.file === file && last.section === section && last.address + last.size === address;
    if (continues) last.size += 4;
    else this.ranges.push({ section, address, size: 4, file, line });
    this.#lastSource = origin.source;
    if (this.ranges.length > MAX_RECORDS) {
      this.log.stop(mnemonic, `line numbers are kept for at most ${MAX_RECORDS} lines`);
    }
  }
}

function valueOf(number: Token): number {
  const value = Number(numberValue(number));
  if (value >= 2 ** 32) throw errorAt(number, `${number.text} does not fit in 32 bits`);
  return value;
}
