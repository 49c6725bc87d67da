// `PROGRAM[@ADDRESS]`: a program that a guest loads by itself, given to a tool for its symbols.

import { parseInteger } from "../../core/common/text/numbers.ts";
import type { ObjectFile } from "../../core/object/model.ts";
import type { Messages } from "../cli/messages.ts";
import { readProgram } from "./program.ts";

export interface Placed {
  path: string;
  program: ObjectFile;
  base?: number;
}

export async function readPlaced(text: string, messages: Messages): Promise<Placed> {
  const [, path = text, address] = /^(.+)@(\d\w*)$/s.exec(text) ?? [];
  const base = address === undefined ? undefined : parseInteger(address);
  return { path, program: await readProgram(path, messages), base };
}
