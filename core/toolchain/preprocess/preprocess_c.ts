// `cc -E`: the preprocessor's output as text, which compiles to what the source does.

import type { Diagnostic } from "../../common/error.ts";
import { type COptions, openC } from "./c.ts";
import { Log } from "./diagnostics.ts";
import type { Macro } from "./macro.ts";
import { printTokens } from "./print.ts";
import { spell } from "./token.ts";

export interface PreprocessCOptions extends COptions {
  /** `plain` has no line markers (`-P`); `macros` is only the final definitions (`-dM`). */
  form?: "plain" | "macros";
}

export function preprocessC(
  source: Uint8Array | string,
  options: PreprocessCOptions = {},
): { text: string; warnings: Diagnostic[] } {
  const log = new Log();
  const { product, warnings } = log.run(() => {
    const { next, macros } = openC(source, options, log);
    const text = printTokens(next, options.form !== "plain");
    return options.form === "macros" ? macros.all().map(definitionOf).sort().join("") : text;
  });
  return { text: product, warnings };
}

function definitionOf({ name, parameters, variadic, body }: Macro): string {
  const names = [...parameters?.keys() ?? []];
  if (variadic) names.push(`${names.pop()!.replace(/^__VA_ARGS__$/, "")}...`);
  return `#define ${name.text}${parameters ? `(${names})` : ""} ${spell(body)}\n`;
}
