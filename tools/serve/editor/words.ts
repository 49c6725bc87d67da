// Completion and help on hover, for any language that can say what a word is and means.

import {
  acceptCompletion,
  autocompletion,
  type Completion,
  type CompletionContext,
  type CompletionResult,
  moveCompletionSelection,
} from "@codemirror/autocomplete";
import { syntaxTree } from "@codemirror/language";
import { type EditorState, type Extension, Prec } from "@codemirror/state";
import { type EditorView, hoverTooltip, keymap, type Tooltip } from "@codemirror/view";
import { languageNamed } from "../../../core/toolchain/language.ts";
import { builtInHeader, HEADER_NAMES } from "../../../core/toolchain/preprocess/headers.ts";
import { element } from "../dom.ts";
import type { Project } from "../project.ts";

export interface Declared {
  definition: string;
  header: string;
}

/** A line of code, and a sentence about it. */
export type Help = [code: string, sentence?: string] | undefined;

const MIN_TYPED = 2;

/** Tab takes the first offer. Enter takes only one that was picked, so it still ends a line. */
export function completing(word: RegExp, offers: () => Completion[]): Extension {
  const complete = (context: CompletionContext): CompletionResult | null => {
    const { from, text } = context.matchBefore(word) ?? { from: context.pos, text: "" };
    const isWanted = context.explicit || (text.length >= MIN_TYPED && !/^\d/.test(text));
    if (!isWanted || isProse(context.state, context.pos)) return null;
    // The project's names include the one that is being typed.
    const options = offers().filter(({ label, detail }) => label !== text || detail !== undefined);
    return { from, options, validFor: new RegExp(`^${word.source}$`) };
  };
  const takeFirst = (view: EditorView): boolean =>
    acceptCompletion(view) || (moveCompletionSelection(true)(view) && acceptCompletion(view));
  return [
    autocompletion({ override: [complete], selectOnOpen: false, icons: false }),
    Prec.high(keymap.of([{ key: "Tab", run: takeFirst }])),
  ];
}

/** `explain` gets the word under the pointer, and all of the line up to that word's end. */
export function explaining(
  word: RegExp,
  explain: (word: string, upToIt: string) => Help | Promise<Help>,
): Extension {
  return hoverTooltip(async ({ state }, at): Promise<Tooltip | null> => {
    const { from, text } = state.doc.lineAt(at);
    const found = text.matchAll(new RegExp(word, "g"))
      .find((match) => match.index <= at - from && at - from <= match.index + match[0].length);
    if (!found || isProse(state, from + found.index + 1)) return null;
    const end = found.index + found[0].length;
    const [code, sentence] = await explain(found[0], text.slice(0, end)) ?? [];
    if (!code) return null;
    const dom = element("div", { className: "help" }, element("code", {}, code), sentence ?? "");
    return { pos: from + found.index, end: from + end, above: true, create: () => ({ dom }) };
  });
}

/** What the groups of `pattern` find in a project's sources. */
export function namesIn({ files }: Project, pattern: RegExp): Completion[] {
  const names = files.filter(({ path }) => languageNamed(path))
    .flatMap(({ text }) => [...text.matchAll(pattern)].flatMap((match) => match.slice(1)));
  return [...new Set(names)].filter(Boolean).map((label) => ({ label }));
}

let macros: Map<string, Declared> | undefined;

/** Those of the arch/ headers. */
export function machineMacros(): Map<string, Declared> {
  return macros ??= new Map(
    HEADER_NAMES.flatMap((header) =>
      [...builtInHeader(header)!.matchAll(/^#define (\w+) +(.*)/gm)].map(([, name, value]) =>
        [name, { definition: `#define ${name} ${value}`, header }] as const
      )
    ),
  );
}

function isProse(state: EditorState, at: number): boolean {
  return /comment|string/i.test(syntaxTree(state).resolveInner(at, -1).name);
}
