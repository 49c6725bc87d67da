// cc's flags, under gcc's spellings. scan.ts reads them.

import { DuckyError } from "../../core/common/error.ts";
import { parseStandard } from "../../core/toolchain/preprocess/c_macros.ts";
import { parseDefine } from "../as/sources.ts";
import type { Flags } from "../cli/flags.ts";
import { OUTPUT_FLAGS } from "../cli/io.ts";
import { LINK_FLAGS } from "../ld/linking.ts";

const toggle = (help: string, ...spellings: string[]): { help: string; spellings: string[] } => (
  { help, spellings }
);
const many = (value: string, help: string, ...spellings: string[]): Many => (
  { value, help, spellings, repeat: true }
);
type Many = { value: string; help: string; spellings: string[]; repeat: true };

export const FLAGS = {
  output: { ...OUTPUT_FLAGS.output, spellings: ["-o"] },
  force: OUTPUT_FLAGS.force,
  compile: toggle("make an object of each source, and do not link", "-c"),
  assembly: toggle("make assembly of each source", "-S"),
  preprocess: toggle("only preprocess", "-E"),
  "syntax-only": toggle("only check the sources", "-fsyntax-only"),
  "dump-ssa": toggle("print the intermediate form, after optimising", "-fdump-ssa"),
  language: {
    ...many("LANGUAGE", "the language of the files that follow", "-x"),
    choices: ["c", "assembler", "assembler-with-cpp", "none"],
  },

  optimize: {
    value: "LEVEL",
    spellings: ["-O"],
    joined: true,
    parse: parseLevel,
    help: "optimise: 0 (the default), 1, 2, 3, or s for size",
  },
  "debug-info": toggle("keep lines, types and variables for the debugger", "-g"),
  std: {
    value: "STANDARD",
    spellings: ["-std="],
    joined: true,
    parse: (text: string): string => parseStandard(text) && text,
    help: "c89, c99, c11, c17, or gnu17 (the default) and so on",
  },
  warning: {
    ...many("NAME", "warnings: all, extra, error, NAME, no-NAME or error=NAME", "-W"),
    joined: true,
  },
  silent: toggle("give no warning", "-w"),
  freestanding: toggle("assume no C library", "-ffreestanding"),
  "plain-calls": toggle("give no function a built-in meaning", "-fno-builtin"),

  define: {
    ...many("NAME[=VALUE]", "define a macro, as 1 if no value is given", "-D"),
    parse: parseDefine,
  },
  undefine: many("NAME", "undefine a macro", "-U"),
  "include-folder": many("DIR", "look for includes in DIR", "-I"),
  "quote-folder": many("DIR", 'look there first, for "quotes" only', "-iquote"),
  "system-folder": many("DIR", "look there last, and give no warning in it", "-isystem"),
  "forced-include": many("FILE", "include FILE before each source", "-include"),
  nostdinc: toggle("hide the C library's headers, but not arch/*.h", "-nostdinc"),
  plain: toggle("with -E: print no line markers", "-P"),
  macros: toggle("with -E: print only the macros' definitions", "-dM"),

  rules: toggle("only print a rule for make, with the files that are included", "-M"),
  "own-rules": toggle("the same, without -isystem headers", "-MM"),
  "rule-files": toggle("write that rule to a .d file while compiling", "-MD"),
  "own-rule-files": toggle("the same, without -isystem headers", "-MMD"),
  "rule-file": { value: "FILE", spellings: ["-MF"], help: "write the rule to FILE" },
  "rule-target": many("TARGET", "the rule's target", "-MT"),
  "phony-rules": toggle("add an empty rule for each header", "-MP"),

  ...LINK_FLAGS,
  library: { ...LINK_FLAGS.library, spellings: ["-l"] },
  "library-path": { ...LINK_FLAGS["library-path"], spellings: ["-L"] },
  script: { ...LINK_FLAGS.script, spellings: ["-T", "--script"] },
  nostartfiles: toggle("start at the first input's first byte, not at main", "-nostartfiles"),
  nodefaultlibs: toggle("link no C library", "-nodefaultlibs"),
  nostdlib: toggle("both of those", "-nostdlib"),
} as const satisfies Flags;

function parseLevel(text: string): { optimize: 0 | 1 | 2; forSize: boolean } {
  if (!/^(\d+|s|z|g|fast)$/.test(text)) {
    throw new DuckyError(`write 0, 1, 2, 3 or s, not "${text}"`);
  }
  const optimize = Number(text) === 0 || text === "g" ? 0 : Number(text) === 1 ? 1 : 2;
  return { optimize, forSize: text === "s" || text === "z" };
}
