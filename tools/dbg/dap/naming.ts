// How the protocol names things: threads, frames, addresses, files and lines.

import type { DebugProtocol as Dap } from "@vscode/debugprotocol";
import { resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { DuckyError } from "../../../core/common/error.ts";
import { parseInteger } from "../../../core/common/text/numbers.ts";
import { MAX_FRAMES } from "../../../core/debug/inspect.ts";
import type { Core } from "../../../core/machine/cpu/core.ts";
import type { Target } from "../target.ts";

export class Naming {
  readonly firstColumn: number;
  readonly #firstLine: number;
  readonly #usesUris: boolean;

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

  /** The source and line of an address, if it has any. */
  placeOf(address: number): { source: Dap.Source; line: number } | undefined {
    const { dbg, sources } = this.target;
    const found = dbg.symbols.lineAt(address);
    if (!found) return undefined;
    const path = sources.pathOf(found.file);
    const source: Dap.Source = path
      ? { path: this.#usesUris ? pathToFileURL(path).href : resolve(path) }
      : { presentationHint: "deemphasize" };
    source.name = found.file.replace(/^.*[/\\]/, "");
    return { source, line: found.line - 1 + this.#firstLine };
  }

  /** The reverse of `placeOf`. */
  addressesOf({ path = "" }: Dap.Source, line: number): number[] {
    const { dbg, sources } = this.target;
    const wanted = this.#usesUris ? fileURLToPath(path) : path;
    const file = dbg.symbols.files.find((each) => resolve(sources.pathOf(each) ?? each) === wanted);
    return dbg.locate(`${file ?? wanted}:${line + 1 - this.#firstLine}`);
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
