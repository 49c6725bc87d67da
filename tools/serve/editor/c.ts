// C's highlighting and indentation, with completion and help from the library's own headers.

import { cpp } from "@codemirror/lang-cpp";
import type { Extension } from "@codemirror/state";
import { libraryHeaders } from "../../../core/toolchain/library/headers.ts";
import type { Project } from "../project.ts";
import { completing, type Declared, explaining, machineMacros, namesIn } from "./words.ts";

const WORD = /\w+/;
/** A name, where it is not part of a comment or a string. */
const NAME = /\/\/.*|\/\*[^]*?(?:\*\/|$)|"(?:[^"\\\n]|\\.)*"?|\b([A-Za-z_]\w{2,})/g;
const PROTOTYPE = /^(?:__\w+(?:\([^)]*\))? )*(?!typedef)(\w[\w *]*?\b([a-z]\w*)\(.*\));/gm;

const KEYWORDS = `break case char const continue default double else enum extern float goto inline
  int long return short signed sizeof static struct switch typedef union unsigned void volatile
  while`.split(/\s+/);

const DECLARED = new Map<string, Declared>(machineMacros());
for (const [header, text] of libraryHeaders()) {
  for (const [, definition, name] of text.matchAll(PROTOTYPE)) {
    DECLARED.set(name, { definition, header });
  }
}

const KNOWN = [
  ...KEYWORDS.map((label) => ({ label })),
  ...[...DECLARED].map(([label, { definition, header }]) => (
    { label, detail: header, info: definition, boost: -1 }
  )),
];

export function c(project: Project): Extension {
  const isOwn = ({ label }: { label: string }): boolean =>
    !DECLARED.has(label) && !KEYWORDS.includes(label);
  return [
    cpp(),
    completing(WORD, () => [...namesIn(project, NAME).filter(isOwn), ...KNOWN]),
    explaining(WORD, (word) => {
      const { definition, header } = DECLARED.get(word) ?? {};
      return definition ? [definition, `#include <${header}>`] : undefined;
    }),
  ];
}
