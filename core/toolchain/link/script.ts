// A linker script is a Python literal, which is parsed here and never evaluated.
//
//   script = sequence of item
//   item   = address | ( name, sequence of pattern )
//
// A sequence is a tuple or a list.

import { DuckyError, inFile } from "../../common/error.ts";
import { decodeText } from "../../common/text/decode.ts";
import { formatSize } from "../../common/text/numbers.ts";
import { MAX_SECTIONS, TABLE_NAMES } from "../../object/records.ts";
import { Patterns } from "./patterns.ts";
import { ScriptReader } from "./script_reader.ts";

export interface Script {
  /** The output sections in order, each with its base if an address came before it. */
  outputs: { name: string; base?: number }[];
  /** The output section of the first pattern that matches the whole of an input section's name. */
  outputFor(sectionName: string): string | undefined;
}

export const MAX_SCRIPT_SIZE = 1 << 20;

/** `name` is for messages. */
export function parseScript(script: Uint8Array | string, name: string = "<script>"): Script {
  if (script.length > MAX_SCRIPT_SIZE) {
    const limit = formatSize(MAX_SCRIPT_SIZE);
    throw new DuckyError(`this is larger than a script may be, which is ${limit}`, { file: name });
  }
  const reader = new ScriptReader(inFile(name, () => decodeText(script)), name);
  if (reader.atEnd) throw new DuckyError("the script is empty", { file: name });
  const outputs: Script["outputs"] = [];
  const patterns = new Patterns<string>();
  let base: number | undefined;

  reader.sequence("a tuple like (0, ('.text', [r'\\.text']))", () => {
    if (reader.atNumber) return void (base = reader.address());
    const close = reader.open("an address, or a pair like ('.text', [r'\\.text'])");
    const output = reader.string("the output section's name", (text) => checkName(text, outputs));
    reader.expect(",");
    reader.sequence("a list of regular expressions", () => {
      reader.string("a regular expression in quotes", (pattern) => patterns.add(pattern, output));
    });
    reader.accept(",");
    reader.expect(close);
    outputs.push({ name: output, base });
    base = undefined;
  });
  if (!reader.atEnd) reader.refuse("the end of the script");
  return { outputs, outputFor: (section) => inFile(name, () => patterns.firstMatch(section)) };
}

function checkName(name: string, outputs: Script["outputs"]): void {
  if (outputs.some((output) => output.name === name)) {
    throw new DuckyError(`${name} is already an output section; list all its patterns there`);
  }
  if (Object.values<string>(TABLE_NAMES).includes(name)) {
    throw new DuckyError(`the name ${name} is kept for a table of the executable`);
  }
  if (outputs.length === MAX_SECTIONS) {
    throw new DuckyError(`a file may have ${MAX_SECTIONS} sections`);
  }
}
