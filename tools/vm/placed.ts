// `PATH[@ADDRESS]`: programs that a guest loads by itself, given to a tool for their symbols.

import { DuckyError, inFile } from "../../core/common/error.ts";
import { parseInteger } from "../../core/common/text/numbers.ts";
import { onFile, readStart, statIfPossible } from "../../core/host/files.ts";
import { ADDRESSES } from "../../core/isa/architecture.ts";
import type { Program, Symbols } from "../../core/machine/symbols.ts";
import { isObject, type ObjectFile, parseObject } from "../../core/object/object_file.ts";
import { isStdin, readInput } from "../cli/io.ts";
import type { Messages } from "../cli/messages.ts";
import { readProgram } from "./program.ts";

/** Enough to know an object by. */
const HEADER_SIZE = 16;

export interface Placed {
  path: string;
  program: ObjectFile;
  base?: number;
}

/** A program, or all the executables in a folder. */
export async function readPlaced(text: string, messages: Messages): Promise<Placed[]> {
  const [, path = text, address] = /^(.+)@(\d\w*)$/s.exec(text) ?? [];
  const base = address === undefined ? undefined : parseInteger(address);
  if (isStdin(path) || !statIfPossible(path)?.isDirectory) {
    return [{ path, program: await readProgram(path, messages), base }];
  }
  const found = onFile(path, "read", () => [...Deno.readDirSync(path)])
    .map(({ name }) => `${path.replace(/\/$/, "")}/${name}`).sort()
    .filter((path) => statIfPossible(path)?.isFile)
    .filter((path) => isObject(readStart(path, HEADER_SIZE) ?? new Uint8Array()))
    .map((path) => ({
      path,
      program: inFile(path, () => parseObject(readInput(path).bytes)),
      base,
    }))
    .filter(({ program }) => program.kind === "executable");
  if (found.length === 0) throw new DuckyError("this folder holds no executable", { file: path });
  return found;
}

/** The default address is where the boot ROM puts a disk's kernel. */
export function addPlaced(symbols: Symbols, placed: Placed[]): Program[] {
  return placed.map(({ path, program, base = ADDRESSES.image }) =>
    inFile(path, () => symbols.add(program, base, path))
  );
}
