// The call stack. The frame that is picked is the one whose variables, code and line are shown.

import { printable } from "../../../core/common/text/printable.ts";
import { byId, element, pickByArrows, redraw } from "../dom.ts";
import { baseName } from "../project.ts";
import type { Runner } from "../runner.ts";
import type { StackFrame } from "../view.ts";

export function mountStack(runner: Runner): void {
  const list = byId("stack");
  pickByArrows(list);

  const rowsOf = (frame: StackFrame, depth: number, selected: number): HTMLElement[] => {
    const { call, source, isLibrary, leftBy } = frame;
    const [name, rest = ""] = printable(call).split(/(\(.*)/);
    const line = source ? printable(`${baseName(source.file)}:${source.line}`) : "";
    const button = element(
      "button",
      {
        className: isLibrary ? "library" : "",
        name: `frame ${depth}`,
        title: printable(call),
        ariaCurrent: String(depth === selected),
        tabIndex: depth === selected ? 0 : -1,
        onclick: () => runner.select({ depth }),
      },
      element("code", {}, element("b", {}, name), rest),
      element("span", {}, isLibrary ? "library" : line),
    );
    return leftBy ? [element("p", {}, leftBy), button] : [button];
  };

  runner.view.on((view) => {
    list.inert = !view?.stack;
    if (runner.isRunning) return;
    redraw(list, view?.stack?.flatMap((frame, depth) => rowsOf(frame, depth, view.depth)) ?? []);
  });
}
