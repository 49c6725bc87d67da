// From cc's command line to the compiler's options.

import type { CompileOptions } from "../../core/toolchain/cc/compile.ts";
import { parseDefine } from "../as/sources.ts";
import type { ParsedLine } from "../cli/flags.ts";
import type { FLAGS } from "./flags.ts";

export type CommandLine = ParsedLine<typeof FLAGS>;

export function compileOptions({ flags, tokens }: CommandLine): CompileOptions {
  // Of a -D and a -U for one name, the later counts.
  const defines = new Map<string, string>();
  const undefines = new Set<string>();
  for (const { flag, value } of tokens) {
    if (flag === "undefine") undefines.add(value!);
    if (flag !== "define") continue;
    const [name, body] = parseDefine(value!);
    defines.set(name, body);
    undefines.delete(name.replace(/\(.*/s, ""));
  }
  return {
    ...flags.optimize,
    std: flags.std,
    debug: flags["debug-info"],
    freestanding: flags.freestanding,
    builtins: !flags["plain-calls"] && !flags.freestanding,
    warnings: [...flags.warning, ...flags.silent ? ["none"] : []],
    defines: Object.fromEntries(defines),
    undefines: [...undefines],
    includeFolders: flags["include-folder"],
    quoteFolders: flags["quote-folder"],
    systemFolders: flags["system-folder"],
    forcedIncludes: flags["forced-include"],
    nostdinc: flags.nostdinc,
  };
}
