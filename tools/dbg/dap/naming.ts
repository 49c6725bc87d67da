// How the protocol names things: threads, frames, addresses, files and lines.

import type { DebugProtocol as Dap } from "@vscode/debugprotocol";
import { resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { DuckyError } from "../../../core/common/error.ts";
import { parseInteger } from "../../../core/common/text/numbers.ts";
import { MAX_FRAMES } from "../../../core/debug/inspect.ts";
import { isSameFile } from "../../../core/host/files.ts";
import type { Core } from "../../../core/machine/cpu/core.ts";
import type { LineRange } from "../../../core/object/model.ts";
import { isSamePath } from "../../../core/object/symbols.ts";
import type { Target } from "../target.ts";

const SCOPES = 2;

/** A core's registers, or the programs' data. */
export interface Scope {
  core: Core;
  isData: boolean;
}

export class Naming {
  readonly firstColumn: number;
  readonly #firstLine: number;
  readonly #usesUris: boolean;
  /** Sources as the editor has named them. By another name, it would open one a second time. */
  readonly #opened = new Set<string>();

  constructor(private readonly target: Target, client: Partial<Dap.InitializeRequestArguments>) {
    this.firstColumn = client.columnsStartAt1 === false ? 0 : 1;
    this.#firstLine = client.linesStartAt1 === false ? 0 : 1;
    this.#usesUris = client.pathFormat === "uri";
  }

  threadOf(core: Core): number {
    return this.target.dbg.machine.processor.cores.indexOf(core) + 1;
  }

  coreOf(threadId: number): Core {
    const core = this.target.dbg.machine.processor.cores[threadId - 1];
    if (!core) throw new DuckyError(`there is no thread ${threadId}`);
    return core;
  }

  frameOf(core: Core, depth: number): number {
    return this.threadOf(core) * MAX_FRAMES + depth;
  }

  /** Only a core has registers, so all its frames stand for it. With no frame, it is the selected one. */
  coreOfFrame(frameId: number | undefined): Core {
    return frameId ? this.coreOf(Math.floor(frameId / MAX_FRAMES)) : this.target.dbg.core;
  }

  /** A `variablesReference` is twice a thread's id for its registers, and one more for the data. */
  referenceOf({ core, isData }: Scope): number {
    return SCOPES * this.threadOf(core) + Number(isData);
  }

  scopeOf(reference: number): Scope {
    if (!(reference >= SCOPES)) throw new DuckyError(`there are no variables ${reference}`);
    return { core: this.coreOf(Math.floor(reference / SCOPES)), isData: reference % SCOPES === 1 };
  }

  /** The source and line of an address, if it has any. */
  placeOf(address: number): { source: Dap.Source; line: number } | undefined {
    const { sources } = this.target;
    const program = sources.programs.find(({ table }) => table.lineAt(address));
    const found = program?.table.lineAt(address);
    if (!found) return undefined;
    const own = sources.pathOf(found.file, program);
    const path = own && (this.#opened.values().find((each) => isSameFile(each, own)) ?? own);
    const source: Dap.Source = path
      ? { path: this.#usesUris ? pathToFileURL(path).href : resolve(path) }
      : { presentationHint: "deemphasize" };
    source.name = found.file.replace(/^.*[/\\]/, "");
    return { source, line: found.line - 1 + this.#firstLine };
  }

  /** The reverse of `placeOf`. A line with no code stands for the next that has some. */
  addressesOf({ path = "" }: Dap.Source, line: number): number[] {
    const wanted = this.#usesUris ? fileURLToPath(path) : path;
    const ranges = this.#rangesIn(wanted);
    if (ranges.length === 0) {
      throw new DuckyError(
        `no lines of ${wanted} are known; assemble it with -g, and load its symbols`,
      );
    }
    this.#opened.add(wanted);
    const first = line + 1 - this.#firstLine;
    const next = ranges.reduce(
      (least, { line }) => line >= first ? Math.min(least, line) : least,
      Infinity,
    );
    if (next === Infinity) throw new DuckyError(`${wanted} has no code at or after line ${first}`);
    return ranges.filter(({ line }) => line === next).map(({ address }) => address);
  }

  /** Only a source that we cannot find ourselves is known by the end of its path. */
  #rangesIn(path: string): LineRange[] {
    const { sources } = this.target;
    return sources.programs.flatMap((program) => {
      const names = [...program.files].filter((file) => {
        const own = sources.pathOf(file, program);
        return own ? isSameFile(own, path) : isSamePath(file, path);
      });
      return program.table.lines.filter(({ file }) => names.includes(file));
    });
  }
}

/** It may be negative, or beyond memory. */
export function addressOf(reference: string, offset: number = 0): number {
  return parseInteger(reference) + integer(offset, -(2 ** 32), 2 ** 32);
}

export function integer(value: number, least: number, most: number): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw new DuckyError(`${value} is not an integer from ${least} to ${most}`);
}
