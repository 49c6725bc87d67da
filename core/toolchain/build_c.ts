// C, assembly and objects to an executable, as `cc` makes it.

import { type Diagnostic, DuckyError } from "../common/error.ts";
import { decodeText } from "../common/text/decode.ts";
import type { ObjectFile } from "../object/model.ts";
import { assemble } from "./asm/assemble.ts";
import { compile, type CompileOptions } from "./cc/compile.ts";
import { languageNamed } from "./language.ts";
import type { LinkInput } from "./link/link.ts";
import { linkC, type LinkCOptions } from "./link_c.ts";
import type { ReadFile } from "./preprocess/file_finder.ts";

export interface SourceInput {
  name: string;
  source: Uint8Array | string;
  /** By default the name's extension says, and without a known one it is C. */
  language?: "c" | "assembly";
}

export type BuildCOptions = Omit<CompileOptions, "name"> & Omit<LinkCOptions, "lineText">;

/** Throws one `DuckyError` that holds the errors of every source, or else those of linking. */
export function buildC(
  inputs: (SourceInput | LinkInput)[],
  options: BuildCOptions = {},
): { program: ObjectFile; warnings: Diagnostic[] } {
  const messages: Diagnostic[] = [];
  const objects: LinkInput[] = [];
  const attempt = <T extends { warnings: Diagnostic[] }>(step: () => T): T | undefined => {
    try {
      const result = step();
      messages.push(...result.warnings);
      return result;
    } catch (error) {
      if (!(error instanceof DuckyError)) throw error;
      return void messages.push(...error.diagnostics);
    }
  };
  for (const input of inputs) {
    const made = "object" in input ? input : attempt(() => translate(input, options));
    if (made) objects.push({ name: input.name, object: made.object });
  }
  const lineText = lineReader((path) =>
    inputs.find((input): input is SourceInput => "source" in input && input.name === path)
      ?.source ?? options.readFile?.(path)
  );
  const linked = objects.length === inputs.length &&
    attempt(() => linkC(objects, { ...options, lineText }));
  if (!linked) throw new DuckyError(messages);
  return { program: linked.program, warnings: messages };
}

/** One source to an object. */
export function translate(
  { name, source, language = languageNamed(name) }: SourceInput,
  options: CompileOptions,
): { object: ObjectFile; warnings: Diagnostic[] } {
  return language === "assembly"
    ? assemble(source, { ...options, name, lines: options.debug })
    : compile(source, { ...options, name });
}

/** The linker's `lineText`. A file that cannot be read only leaves its line out of the message. */
export function lineReader(readFile: ReadFile): (file: string, line: number) => string | undefined {
  return (file, line) => {
    try {
      const content = readFile(file);
      return content && decodeText(content).split("\n", line)[line - 1];
    } catch (error) {
      if (error instanceof DuckyError) return undefined;
      throw error;
    }
  };
}
