// `as -E`: the preprocessor's output as text, which assembles to what the source does.

import type { Diagnostic } from "../../common/error.ts";
import { openAssembly } from "./assembly.ts";
import { Log } from "./diagnostics.ts";
import type { PreprocessOptions } from "./preprocessor.ts";
import { printTokens } from "./print.ts";

export function preprocess(
  source: Uint8Array | string,
  options: PreprocessOptions = {},
): { text: string; warnings: Diagnostic[] } {
  const log = new Log();
  const { product, warnings } = log.run(() => printTokens(openAssembly(source, options, log).next));
  return { text: product, warnings };
}
