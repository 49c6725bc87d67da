// The editor. Each file keeps its own CodeMirror state: text, cursor, undo history and breakpoints.

import { defaultKeymap, history, historyKeymap, indentWithTab } from "@codemirror/commands";
import { bracketMatching, indentOnInput } from "@codemirror/language";
import { type Diagnostic as Lint, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { Compartment, EditorState, type Text } from "@codemirror/state";
import { EditorView, highlightActiveLine, highlightSpecialChars, keymap } from "@codemirror/view";
import type { Diagnostic, Place } from "../../../core/common/error.ts";
import { printable } from "../../../core/common/text/printable.ts";
import { byId } from "../dom.ts";
import { HIGHLIGHTING, languageOf } from "../editor/language.ts";
import { breakpointLines, marks, setBreakpoints, setCurrentLine } from "../editor/marks.ts";
import { explaining, type Help } from "../editor/words.ts";
import type { SourceFile } from "../project.ts";
import { watch } from "../signal.ts";
import type { Workbench } from "../workbench.ts";

/** Such as `list->items[i].key`, at the end of a text. */
const MEMBER_CHAIN = /\b[A-Za-z_]\w*(?:(?:\[\w+\])*(?:\.|->)\w+)*$/;
const MAX_CHAIN = 200;

export function mountEditor(workbench: Workbench): void {
  new Editor(workbench);
}

class Editor {
  readonly #view = new EditorView({ parent: byId("editor") });
  readonly #states = new WeakMap<SourceFile, EditorState>();
  /** What depends on a file's name. */
  readonly #language = new Compartment();

  constructor(private readonly workbench: Workbench) {
    const { file, revealed, runner } = workbench;
    watch([file], () => this.#open(file.value));
    watch([file, runner.diagnostics], () => this.#markProblems());
    watch(
      [file, runner.idleBreakpoints],
      () => this.#markBreakpoints(breakpointLines(this.#view.state)),
    );
    watch([file, runner.view, runner.isStale], () => this.#markCurrentLine());
    // The list of problems, or a phone's keyboard, must not hide the line of the cursor or the stop.
    new ResizeObserver(() => {
      if (!this.#view.hasFocus && runner.view.value?.phase !== "paused") return;
      const { main } = this.#view.state.selection;
      this.#view.dispatch({ effects: EditorView.scrollIntoView(main, { yMargin: 40 }) });
    }).observe(byId("editor"));
    revealed.on((place) => place.line && this.#moveTo(place));
    runner.rested.on(() => {
      const { phase, trouble, line } = runner.view.value ?? {};
      if (line && (phase === "paused" || trouble)) workbench.reveal(line);
    });
  }

  async #open(file: SourceFile): Promise<void> {
    const state = this.#states.get(file) ?? this.#newState(file);
    this.#view.setState(state);
    this.#view.dispatch({
      effects: EditorView.scrollIntoView(state.selection.main, { y: "center" }),
    });
    this.#sendBreakpoints();
    const language = await languageOf(file.path, this.workbench.project.value);
    if (file !== this.workbench.file.value) return;
    const label = EditorView.contentAttributes.of({ "aria-label": file.path });
    this.#view.dispatch({ effects: this.#language.reconfigure([language, label]) });
  }

  #newState(file: SourceFile): EditorState {
    const toggleAtCursor = ({ state }: EditorView): boolean => {
      this.#toggleBreakpoint(state.doc.lineAt(state.selection.main.head).number);
      return true;
    };
    const keys = [...defaultKeymap, ...historyKeymap, ...searchKeymap, indentWithTab];
    return EditorState.create({
      doc: file.text,
      extensions: [
        marks((line) => this.#toggleBreakpoint(line)),
        this.#language.of([]),
        HIGHLIGHTING,
        explaining(/\w+/, (_, upToIt) => this.#valueAtEndOf(upToIt)),
        EditorState.readOnly.of(this.workbench.libraryFiles.get(file.path) === file),
        indentOnInput(),
        bracketMatching(),
        EditorView.lineWrapping,
        history(),
        highlightActiveLine(),
        highlightSpecialChars(),
        keymap.of([{ key: "F9", run: toggleAtCursor }, ...keys]),
        EditorView.updateListener.of(({ state, docChanged }) => {
          this.#states.set(file, state);
          this.workbench.cursorLine.value = state.doc.lineAt(state.selection.main.head).number;
          if (!docChanged) return;
          this.workbench.edit(file, state.doc.toString());
          this.#sendBreakpoints();
        }),
      ],
    });
  }

  async #valueAtEndOf(text: string): Promise<Help> {
    const { remote, isStale, isRunning, view } = this.workbench.runner;
    const [expression] = MEMBER_CHAIN.exec(text.slice(-MAX_CHAIN)) ?? [];
    if (!expression || isRunning || isStale.value || !view.value?.instructions) return undefined;
    const value = await remote.call("evaluate", expression);
    return value && [printable(`${expression} = ${value.text}`), printable(value.type ?? "")];
  }

  #toggleBreakpoint(line: number): void {
    this.#markBreakpoints([
      ...new Set(breakpointLines(this.#view.state)).symmetricDifference(new Set([line])),
    ]);
    this.#sendBreakpoints();
  }

  #sendBreakpoints(): void {
    const { project, libraryFiles, runner } = this.workbench;
    runner.setBreakpoints([...project.value.files, ...libraryFiles.values()].flatMap((file) => {
      const state = this.#states.get(file);
      return state ? breakpointLines(state).map((line) => ({ file: file.path, line })) : [];
    }));
  }

  #markBreakpoints(lines: number[]): void {
    const idle = this.workbench.runner.idleBreakpoints.value.filter((each) => this.#isShown(each));
    const breakpoints = lines.map((line) => ({
      line,
      isIdle: idle.some((each) => each.line === line),
    }));
    this.#view.dispatch({ effects: setBreakpoints.of(breakpoints) });
  }

  #markCurrentLine(): void {
    const { view, isStale } = this.workbench.runner;
    const { phase, trouble, line: place } = view.value ?? {};
    const isMarked = !isStale.value && (phase === "paused" || trouble);
    const line = isMarked && this.#isShown(place) ? place!.line : undefined;
    this.#view.dispatch({ effects: setCurrentLine.of(line) });
  }

  #markProblems(): void {
    const { state } = this.#view;
    const problems = this.workbench.runner.diagnostics.value
      .flatMap((each) => [each, ...each.notes ?? []])
      .filter(({ place }) => this.#isShown(place) && place?.line);
    this.#view.dispatch(setDiagnostics(state, problems.map((each) => toLint(each, state.doc))));
  }

  #moveTo(place: Place): void {
    const anchor = positionOf(place, this.#view.state.doc);
    const isNear = this.#view.visibleRanges.some(({ from, to }) => from <= anchor && anchor <= to);
    const effects = EditorView.scrollIntoView(anchor, {
      y: isNear ? "nearest" : "center",
      yMargin: 100,
    });
    this.#view.dispatch({ selection: { anchor }, effects });
  }

  #isShown(place: Place | undefined): boolean {
    return place?.file === this.workbench.file.value.path;
  }
}

/** The text may have changed since the place was noted. */
function positionOf({ line = 1, column = 1 }: Place, doc: Text): number {
  const { from, to } = doc.line(Math.min(Math.max(line, 1), doc.lines));
  return Math.min(from + column - 1, to);
}

/** Underlines the word at the diagnostic's place. */
function toLint({ severity, message, place }: Diagnostic, doc: Text): Lint {
  const from = positionOf(place!, doc);
  const rest = doc.sliceString(from, doc.lineAt(from).to);
  const length = place!.column ? /^([\w.]+|.?)/.exec(rest)![0].length : rest.length;
  return { from, to: from + length, message, severity: severity === "note" ? "info" : severity };
}
