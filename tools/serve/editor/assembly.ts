// Assembly's highlighting, completion and help. The words come from the assembler's own tables.

import type { Completion } from "@codemirror/autocomplete";
import { StreamLanguage, type StringStream } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { registerName } from "../../../core/isa/disassemble.ts";
import { REFERENCE } from "../../../core/toolchain/asm/reference.ts";
import { controlRegisterNumber, registerNumber } from "../../../core/toolchain/asm/registers.ts";
import type { Project } from "../project.ts";
import { completing, explaining, machineMacros, namesIn } from "./words.ts";

const STRING = /^("([^"\\]|\\.)*"?|'([^'\\]|\\.)*'?)/;
const NUMBER = /^\d\w*/;
const WORD = /[\w.]+/;
const DEFINITION = /^[ \t]*([A-Za-z_.][\w.]*):|^[ \t]*#[ \t]*define[ \t]+(\w+)/gm;

const language = StreamLanguage.define({
  languageData: { commentTokens: { line: "//" } },
  startState: () => ({ isInComment: false }),
  token(stream, state): string | null {
    if (state.isInComment || stream.match("/*")) {
      state.isInComment = !stream.match(/^.*?\*\//);
      if (state.isInComment) stream.skipToEnd();
      return "comment";
    }
    if (stream.match(/^\/\/.*/)) return "comment";
    if (stream.match("##")) return null;
    if (stream.match(/^#\s*\w+/)) return "meta";
    if (stream.match(/^[\w.]+:/)) return "labelName";
    if (stream.match(/^[A-Za-z_.][\w.]*/)) return kindOfWord(stream.current());
    return literal(stream);
  },
});

const OWN_WORDS: Completion[] = [
  ...[...REFERENCE].map(([label, { syntax, meaning }]) => (
    { label, detail: syntax.slice(label.length), info: meaning, boost: 1 }
  )),
  ...Array.from({ length: 32 }, (_, number) => ({ label: registerName(number), boost: -1 })),
];

/** Without a project, it is for reading only. */
export function assembly(project?: Project): Extension {
  const help = explaining(WORD, (word) => {
    const entry = REFERENCE.get(word.toLowerCase());
    const macro = machineMacros().get(word);
    return entry ? [entry.syntax, entry.meaning] : macro && [macro.definition, macro.header];
  });
  if (!project) return [language, help];
  const macros = [...machineMacros()].map(([label, { header }]) => ({ label, detail: header }));
  const words = (): Completion[] => [...OWN_WORDS, ...namesIn(project, DEFINITION), ...macros];
  return [language, help, completing(WORD, words)];
}

export function literal(stream: StringStream): string | null {
  if (stream.match(STRING)) return "string";
  if (stream.match(NUMBER)) return "number";
  stream.next();
  return null;
}

function kindOfWord(word: string): string | null {
  const entry = REFERENCE.get(word.toLowerCase());
  if (entry) return entry.kind === "directive" ? "meta" : "keyword";
  return (registerNumber(word) ?? controlRegisterNumber(word)) === undefined ? null : "atom";
}
