// How the protocol names things: threads, frames, addresses, files and lines.

import type { DebugProtocol as Dap } from "@vscode/debugprotocol";
import { resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { DuckyError } from "../../../core/common/error.ts";
import { parseInteger } from "../../../core/common/text/numbers.ts";
import { type Frame, MAX_FRAMES } from "../../../core/debug/inspect.ts";
import { type Place, placesOfLine } from "../../../core/debug/places.ts";
import { isSameFile } from "../../../core/host/files.ts";
import type { Core } from "../../../core/machine/cpu/core.ts";
import type { Program } from "../../../core/machine/symbols.ts";
import { isLibrary, isSamePath, type SourceLine } from "../../../core/object/symbols.ts";
import { builtInSource } from "../../../core/toolchain/library/sources.ts";
import type { Target } from "../target.ts";

export class Naming {
  readonly firstColumn: number;
  readonly #firstLine: number;
  readonly #usesUris: boolean;
  /** Sources as the editor has named them. By another name, it would open one a second time. */
  readonly #opened = new Set<string>();
  /** The library's sources, by their `sourceReference` less 1. */
  readonly #builtIn: string[] = [];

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

  idOf({ core, depth }: Frame): number {
    return this.threadOf(core) * MAX_FRAMES + depth;
  }

  /** With no id, it is the selected one. */
  frameWith(id: number | undefined): Frame {
    const { dbg } = this.target;
    if (!id) return dbg.frame;
    const depth = id % MAX_FRAMES;
    const frame = dbg.frames(this.coreOf(Math.floor(id / MAX_FRAMES)), depth + 1)[depth];
    if (!frame) throw new DuckyError(`there is no frame ${id}`);
    return frame;
  }

  /** The source and line of an address, if it has any. */
  placeOf(
    address: number,
    program: Program | undefined,
  ): { source: Dap.Source; line: number } | undefined {
    const found = program?.table.lineAt(address);
    if (!found) return undefined;
    const source = { ...this.#sourceOf(found, program!), name: found.file.replace(/^.*[/\\]/, "") };
    return { source, line: found.line - 1 + this.#firstLine };
  }

  /** The text of one of the library's sources. */
  source({ sourceReference, source }: Dap.SourceArguments): Dap.SourceResponse["body"] {
    const file = this.#builtIn[(source?.sourceReference ?? sourceReference) - 1];
    const content = file && builtInSource(file);
    if (!content) throw new DuckyError("this source cannot be found");
    return { content };
  }

  /** An editor passes over a source without emphasis, to show the user's own line. */
  #sourceOf(found: SourceLine, program: Program): Dap.Source {
    if (isLibrary(found)) {
      const sourceReference = this.#builtIn.indexOf(found.file) + 1 ||
        this.#builtIn.push(found.file);
      const isWanted = this.target.dbg.entersLibrary;
      return {
        sourceReference,
        origin: "C library",
        presentationHint: isWanted ? "normal" : "deemphasize",
      };
    }
    const own = this.target.sources.pathOf(found.file, program);
    const path = own && (this.#opened.values().find((each) => isSameFile(each, own)) ?? own);
    if (!path) return { presentationHint: "deemphasize" };
    return { path: this.#usesUris ? pathToFileURL(path).href : resolve(path) };
  }

  /** The reverse of `placeOf`. A line with no code stands for the next that has some. */
  placesOf({ path = "", sourceReference = 0 }: Dap.Source, line: number): Place[] {
    const { dbg: { symbols: { programs } }, sources } = this.target;
    const builtIn = this.#builtIn[sourceReference - 1];
    const wanted = builtIn ?? (this.#usesUris ? fileURLToPath(path) : path);
    // Only a source that we cannot find ourselves is known by the end of its path.
    const isFile = (file: string, program: Program): boolean => {
      if (builtIn || isLibrary({ file, line })) return file === builtIn;
      const own = sources.pathOf(file, program);
      return own ? isSameFile(own, wanted) : isSamePath(file, wanted);
    };
    const first = line + 1 - this.#firstLine;
    const places = placesOfLine(programs, isFile, first);
    if (places.length === 0) {
      throw new DuckyError(
        placesOfLine(programs, isFile, 0).length > 0
          ? `${wanted} has no code at or after line ${first}`
          : `no lines of ${wanted} are known; build it with -g, and load its symbols`,
      );
    }
    if (!builtIn) this.#opened.add(wanted);
    return places;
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
