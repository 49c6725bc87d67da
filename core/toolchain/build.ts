import { type Diagnostic, DuckyError } from "../common/error.ts";
import type { ObjectFile } from "../object/model.ts";
import { assemble } from "./asm/assemble.ts";
import { link } from "./link/link.ts";
import type { PreprocessOptions } from "./preprocess/preprocessor.ts";

export type BuildOptions = PreprocessOptions;

/** One source to an executable with line information, as `as -g | ld` makes it. */
export function buildProgram(
  source: Uint8Array | string,
  options: BuildOptions = {},
): { program: ObjectFile; warnings: Diagnostic[] } {
  const name = options.name ?? "<source>";
  const assembled = assemble(source, { ...options, name, lines: true, standalone: true });
  if (assembled.object.sections.every(({ size }) => size === 0)) {
    throw new DuckyError("the source is empty: it has no instruction and no data", { file: name });
  }
  const { program, warnings } = link([{ name, object: assembled.object }]);
  return { program, warnings: [...assembled.warnings, ...warnings] };
}
