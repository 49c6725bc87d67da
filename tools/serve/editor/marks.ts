// The debugger's marks in the editor: breakpoints in the gutter, and the current line. Both move
// with the text as it is edited.

import {
  type EditorState,
  type Extension,
  RangeSet,
  StateEffect,
  StateField,
} from "@codemirror/state";
import {
  Decoration,
  type DecorationSet,
  EditorView,
  gutter,
  GutterMarker,
  lineNumbers,
} from "@codemirror/view";

export interface Breakpoint {
  line: number;
  /** Whether the machine has no code for it. */
  isIdle?: boolean;
}

class Dot extends GutterMarker {
  constructor(override elementClass: string) {
    super();
  }
}

const DOT = new Dot("breakpoint");
const IDLE_DOT = new Dot("breakpoint idle");
const CURRENT = Decoration.line({ class: "current-line" });

export const setBreakpoints = StateEffect.define<Breakpoint[]>();
export const setCurrentLine = StateEffect.define<number | undefined>();

const dots = StateField.define<RangeSet<Dot>>({
  create: () => RangeSet.empty,
  update(old, { changes, effects, newDoc }): RangeSet<Dot> {
    const wanted = effects.find((effect) => effect.is(setBreakpoints))?.value;
    if (!wanted && changes.empty) return old;
    // A dot follows the text of its line, and stays at the start of whichever line that joins.
    const places: [number, Dot][] = [];
    for (const { line, isIdle } of wanted ?? []) {
      if (line <= newDoc.lines) places.push([newDoc.line(line).from, isIdle ? IDLE_DOT : DOT]);
    }
    for (const cursor = old.iter(); !wanted && cursor.value; cursor.next()) {
      places.push([newDoc.lineAt(changes.mapPos(cursor.from, 1)).from, cursor.value]);
    }
    return RangeSet.of([...new Map(places)].map(([at, dot]) => dot.range(at)), true);
  },
});

const currentLine = StateField.define({
  create: () => Decoration.none,
  update(old, { changes, effects, newDoc }): DecorationSet {
    const effect = effects.find((each) => each.is(setCurrentLine));
    if (!effect) return old.map(changes);
    const line = effect.value;
    if (!line || line > newDoc.lines) return Decoration.none;
    return Decoration.set(CURRENT.range(newDoc.line(line).from));
  },
  provide: (field) => EditorView.decorations.from(field),
});

/** `onToggle` is called for a click on a line's number, or beside it. */
export function marks(onToggle: (line: number) => void): Extension {
  const domEventHandlers = {
    mousedown({ state }: EditorView, { from }: { from: number }): boolean {
      onToggle(state.doc.lineAt(from).number);
      return true;
    },
  };
  return [
    dots,
    currentLine,
    gutter({
      class: "breakpoints",
      markers: ({ state }) => state.field(dots),
      renderEmptyElements: true,
      domEventHandlers,
    }),
    lineNumbers({ domEventHandlers }),
  ];
}

export function breakpointLines(state: EditorState): number[] {
  const lines: number[] = [];
  for (const cursor = state.field(dots).iter(); cursor.value; cursor.next()) {
    lines.push(state.doc.lineAt(cursor.from).number);
  }
  return lines;
}
