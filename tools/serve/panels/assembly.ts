// The assembly that a C source compiles to, beside it. The lines that come from the cursor's line
// are marked, and a click on one leads back to its source.

import { EditorState, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView } from "@codemirror/view";
import { recall, remember } from "../choice.ts";
import { byId, onPress } from "../dom.ts";
import { isC } from "../project.ts";
import type { AssemblyLine } from "../protocol.ts";
import { Signal, watch } from "../signal.ts";
import type { Workbench } from "../workbench.ts";
import { assembly } from "../editor/assembly.ts";
import { HIGHLIGHTING } from "../editor/language.ts";

const RELATED = Decoration.line({ class: "related-line" });
const setRelated = StateEffect.define<DecorationSet>();
const related = StateField.define({
  create: () => Decoration.none,
  update: (old, { effects, changes }) =>
    effects.find((effect) => effect.is(setRelated))?.value ?? old.map(changes),
  provide: (field) => EditorView.decorations.from(field),
});

export function mountAssembly(workbench: Workbench): void {
  const { file, project, runner, cursorLine } = workbench;
  const [pane, toggle] = [byId("assembly"), byId("show-assembly")];
  const isWanted = new Signal(recall().showsAssembly ?? false);
  let lines: AssemblyLine[] = [];

  const view = new EditorView({
    parent: pane,
    extensions: [
      assembly(),
      HIGHLIGHTING,
      related,
      EditorState.readOnly.of(true),
      EditorView.contentAttributes.of({ "aria-label": "Assembly" }),
      EditorView.updateListener.of(({ state, transactions }) => {
        if (!transactions.some((each) => each.isUserEvent("select"))) return;
        const line = lines[state.doc.lineAt(state.selection.main.head).number - 1]?.line;
        if (line) workbench.reveal({ file: file.value.path, line });
      }),
    ],
  });

  const mark = (): void => {
    const starts = lines.flatMap(({ line }, index) =>
      line === cursorLine.value ? [view.state.doc.line(index + 1).from] : []
    );
    const effects: StateEffect<unknown>[] = [
      setRelated.of(Decoration.set(starts.map((at) => RELATED.range(at)))),
    ];
    if (starts.length > 0 && !view.hasFocus) {
      effects.push(EditorView.scrollIntoView(starts[0], { y: "center" }));
    }
    view.dispatch({ effects });
  };
  cursorLine.on(() => queueMicrotask(mark));

  let shownFile = file.value;
  // Each build ends with new diagnostics, so the listing keeps pace with the compiler, not the keys.
  watch([file, isWanted, runner.diagnostics], async () => {
    const source = file.value;
    toggle.hidden = !isC(source.path) || !project.value.files.includes(source);
    toggle.ariaPressed = String(isWanted.value);
    pane.hidden = toggle.hidden || !isWanted.value;
    if (pane.hidden) return;
    const made = await runner.remote.call("assemblyOf", {
      project: project.value,
      path: source.path,
    });
    if (source !== file.value) return;
    pane.classList.toggle("outdated", !made);
    lines = made ?? (source === shownFile ? lines : []);
    shownFile = source;
    const insert = lines.map(({ text }) => text).join("\n");
    if (insert !== view.state.doc.toString()) {
      view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert } });
    }
    mark();
  });
  onPress("show-assembly", () => remember({ showsAssembly: isWanted.value = !isWanted.value }));
}
