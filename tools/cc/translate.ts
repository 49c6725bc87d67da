// Takes one source as far as the command line asks.

import type { Diagnostic } from "../../core/common/error.ts";
import { readInclude } from "../../core/host/includes.ts";
import type { ObjectFile } from "../../core/object/model.ts";
import { translate } from "../../core/toolchain/build_c.ts";
import {
  type CompileOptions,
  compileToAssembly,
  dumpSsa,
} from "../../core/toolchain/cc/compile.ts";
import { ATTRIBUTE_NAMES } from "../../core/toolchain/cc/parse/attributes.ts";
import { builtinNames } from "../../core/toolchain/cc/parse/builtins.ts";
import { preprocess } from "../../core/toolchain/preprocess/preprocess.ts";
import { preprocessC } from "../../core/toolchain/preprocess/preprocess_c.ts";
import { inputsRead } from "../cli/io.ts";
import type { Messages } from "../cli/messages.ts";
import type { File } from "./inputs.ts";
import { type CommandLine, compileOptions } from "./options.ts";

export type Stage = "rules" | "preprocess" | "check" | "ssa" | "assembly" | "object" | "link";

export interface Translation {
  product: ObjectFile | string;
  /** The files that it includes, as a rule for make should list them. */
  headers: string[];
}

/** Of several flags, the one that stops earliest counts. */
export function stageOf({ flags }: CommandLine): Stage {
  if (flags.rules || flags["own-rules"]) return "rules";
  if (flags.preprocess) return "preprocess";
  if (flags["syntax-only"]) return "check";
  if (flags["dump-ssa"]) return "ssa";
  return flags.assembly ? "assembly" : flags.compile ? "object" : "link";
}

export function translateFile(file: File, line: CommandLine, messages: Messages): Translation {
  const { flags } = line;
  const headers = new Set<string>();
  const wantsSystem = !flags["own-rules"] && !flags["own-rule-files"];
  const { product, warnings } = produce(file, line, {
    ...compileOptions(line),
    name: file.name,
    onProgress: (done, total) => messages.progress(`compiling ${file.name}`, done, total),
    onInclude: (path, isSystem) => void ((wantsSystem || !isSystem) && headers.add(path)),
    readFile(path): Uint8Array | undefined {
      const bytes = readInclude(path);
      if (bytes) inputsRead.set(path, bytes);
      if (bytes && file.language === "assembly") headers.add(path);
      return bytes;
    },
  });
  if (!flags.silent) warnings.forEach((warning) => messages.report(warning));
  return { product, headers: [...headers] };
}

function produce(
  { name, bytes, language }: File,
  line: CommandLine,
  options: CompileOptions,
): { product: ObjectFile | string; warnings: Diagnostic[] } {
  const stage = stageOf(line);
  if (stage === "rules" || stage === "preprocess") {
    const form = line.flags.macros ? "macros" : line.flags.plain ? "plain" : undefined;
    const { text, warnings } = language === "c"
      ? preprocessC(bytes, {
        ...options,
        form,
        // A rule for make is wanted even of a source that -Werror will refuse.
        warnings: stage === "rules" ? ["none"] : options.warnings,
        attributeNames: ATTRIBUTE_NAMES,
        builtinNames: builtinNames(),
      })
      : preprocess(bytes, options);
    return { product: text, warnings };
  }
  if (stage === "ssa") {
    const { text, warnings } = dumpSsa(bytes, options);
    return { product: text, warnings };
  }
  if (stage === "assembly") {
    const { assembly, warnings } = compileToAssembly(bytes, options);
    return { product: assembly, warnings };
  }
  const { object, warnings } = translate({ name, source: bytes, language }, options);
  return { product: object, warnings };
}
