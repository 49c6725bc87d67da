// Highlighting. The words come from the assembler's own tables, and the colours from editor.css.

import { StreamLanguage, type StringStream, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { classHighlighter } from "@lezer/highlight";
import { DIRECTIVES } from "../../../core/toolchain/asm/directives.ts";
import { MNEMONICS } from "../../../core/toolchain/asm/instructions.ts";
import { registerNumber } from "../../../core/toolchain/asm/registers.ts";
import { isConfiguration } from "../project.ts";

const STRING = /^("([^"\\]|\\.)*"?|'([^'\\]|\\.)*'?)/;
const NUMBER = /^\d\w*/;

const assembly = StreamLanguage.define({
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

const configuration = StreamLanguage.define({
  languageData: { commentTokens: { line: "#" } },
  token(stream): string | null {
    if (stream.match(/^#.*/)) return "comment";
    if (stream.match(/^[\w-]+(?=\s*[:=])/)) return "keyword";
    return stream.match(/^[A-Za-z][\w-]*/) ? null : literal(stream);
  },
});

export function languageOf(path: string): Extension {
  const language = isConfiguration(path) ? configuration : /\.txt$/.test(path) ? [] : assembly;
  return [language, syntaxHighlighting(classHighlighter)];
}

function kindOfWord(word: string): string | null {
  if (MNEMONICS.some((set) => set.has(word))) return "keyword";
  if (DIRECTIVES.has(word)) return "meta";
  return registerNumber(word) === undefined ? null : "atom";
}

function literal(stream: StringStream): string | null {
  if (stream.match(STRING)) return "string";
  if (stream.match(NUMBER)) return "number";
  stream.next();
  return null;
}
