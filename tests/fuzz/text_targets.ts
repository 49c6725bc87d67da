// The parsers of what people write.

import { assertEquals } from "@std/assert";
import { validateConfig } from "../../core/config/validate_config.ts";
import { recognise } from "../../core/formats/recognise.ts";
import { formatMap } from "../../core/toolchain/link/map.ts";
import { preprocess } from "../../core/toolchain/preprocess/preprocess.ts";
import {
  assemble,
  buildHdt,
  buildProgram,
  compile,
  createMachine,
  link,
  parseConfig,
  parseHdt,
  parseObject,
  parseScript,
  writeObject,
} from "../../mod.ts";
import { fileOf, PRELUDE } from "../support/machine.ts";
import type { Random } from "../support/programs.ts";
import { FILES, textsLike } from "./corpus.ts";
import { mutateText } from "./mutate.ts";
import { tolerate, useMachine, useObject } from "./use.ts";

const MACROS = `${PRELUDE}
#define TEXT(x) #x
#define JOIN(a, b...) a ## b
#define ALL(first, ...) .byte first, ## __VA_ARGS__
#if defined(TEXT) && (1 << 4) % 3 ? !0 : 'a'
  JOIN(la, bel): .string TEXT("q\\n" 1)  ALL(1)  ALL(__LINE__, __COUNTER__)
#elif 1 / 0
#error no
#else
#undef ALL
#endif
# 12 "other.s"
SAY('x')  hlt 0
`;
const DIRECTIVES = ["if", "ifdef A", "else", "endif", "define A", "define A(x)", "include", "line"]
  .map((directive) => `\n#${directive} `).concat("defined", "__VA_ARGS__", "__FILE__");
const STATEMENTS = ".align .space .set .section .incbin .file .global .short . sis lc".split(" ");
const C_WORDS =
  ("void char double long unsigned struct union enum typedef static extern const volatile _Atomic " +
    'sizeof typeof return goto case default: break; while(1) switch(0) asm("") ({ }) ... -> && ? : = [] [0] () {} * & 0.5 ' +
    "__builtin_alloca(9) __builtin_unreachable() __attribute__((packed))").split(" ").map((word) =>
      ` ${word} `
    );
const YAML_WORDS = ["&a ", "*a", "<<: *a", "!!map ", "- ", "? ", "|\n", "---\n", "~", "16 MiB"];
const INI_WORDS = ["[DEFAULT]\n", "%(size)s", "%%", "%(", "\n  ", "[device-0]\n", "yes"];
const PATTERN_WORDS = ["(?:", "[^a-", "{2,999}", "+", "\\d", "$", "^", "r'", "'''", "(a*)*"];

const SOURCES = textsLike(/\.s$/);
const C_SOURCES = textsLike(/\.c$/);
const SCRIPTS = textsLike(/\.ld$/);
const LINKED = ["linked.o", "linked-library.o"]
  .map((name) => ({ name, object: parseObject(FILES.get(name)!) }));
const { program } = buildProgram("hlt 0");
const options = { name: "a.s", lines: true, readFile: (path: string) => FILES.get(path) };

function configuration(corpus: string[], words: string[]) {
  return async (random: Random) => {
    const bytes = mutateText(random, corpus, words);
    recognise(bytes);
    const config = await parseConfig(bytes, { file: "machine" });
    tolerate(() => {
      validateConfig(JSON.parse(JSON.stringify(config)));
      parseHdt(buildHdt(config));
      const openMapping = () => fileOf(new Uint8Array(1000));
      useMachine(createMachine({ config, program, openMapping, engine: "interpreter" }));
    });
  };
}

export const TEXT_TARGETS = {
  preprocessor(random: Random) {
    preprocess(mutateText(random, [MACROS, random.pick(SOURCES)], DIRECTIVES), options);
  },

  assembler(random: Random) {
    const source = mutateText(random, SOURCES, STATEMENTS);
    recognise(source);
    const { object } = assemble(source, options);
    const stored = parseObject(writeObject(object));
    assertEquals(stored.symbols.length, object.symbols.length);
    useObject(stored);
  },

  c(random: Random) {
    // One function at a time leaves more of the mutants fit for the optimiser.
    const [head, ...pieces] = random.pick(C_SOURCES).split(
      /\n(?=(?:static void|int main)\b.*\{\n)/,
    );
    const source = mutateText(random, [head + random.pick(pieces)], C_WORDS);
    const levels = [{}, { debug: true }, { optimize: 2 }, { optimize: 2, forSize: true }] as const;
    const { object } = compile(source, {
      ...options,
      name: "a.c",
      warnings: ["all"],
      ...random.pick([...levels]),
    });
    parseObject(writeObject(object));
  },

  ini: configuration(textsLike(/\.conf$/), INI_WORDS),
  yaml: configuration(textsLike(/\.yaml$/), YAML_WORDS),

  script(random: Random) {
    const script = parseScript(mutateText(random, SCRIPTS, PATTERN_WORDS));
    tolerate(() => {
      const linked = link(LINKED, { script });
      formatMap(linked);
      useObject(linked.program);
    });
  },
};
