// What the editor knows of a file's language. The colours are in editor.css.

import { StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { classHighlighter, tagHighlighter, tags } from "@lezer/highlight";
import { languageNamed } from "../../../core/toolchain/language.ts";
import { isC, isConfiguration, type Project } from "../project.ts";
import { assembly, literal } from "./assembly.ts";

const FINER_CLASSES = tagHighlighter([
  { tag: tags.function(tags.definition(tags.variableName)), class: "tok-labelName" },
  { tag: tags.special(tags.name), class: "tok-meta" },
]);

export const HIGHLIGHTING: Extension = [classHighlighter, FINER_CLASSES]
  .map((highlighter) => syntaxHighlighting(highlighter));

const configuration = StreamLanguage.define({
  languageData: { commentTokens: { line: "#" } },
  token(stream): string | null {
    if (stream.match(/^#.*/)) return "comment";
    if (stream.match(/^[\w-]+(?=\s*[:=])/)) return "keyword";
    return stream.match(/^[A-Za-z][\w-]*/) ? null : literal(stream);
  },
});

/** C's parser is large, so it is loaded with the first file that needs it. */
export async function languageOf(path: string, project: Project): Promise<Extension> {
  if (isConfiguration(path)) return configuration;
  const isHeader = path.endsWith(".h");
  if (isHeader ? project.files.some((file) => isC(file.path)) : isC(path)) {
    return (await import("./c.ts")).c(project);
  }
  return languageNamed(path) || path === project.main ? assembly(project) : [];
}
