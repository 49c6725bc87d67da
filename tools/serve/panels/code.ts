// The instructions in memory, around the selected frame's place or from an address.

import { hex } from "../../../core/common/text/numbers.ts";
import { printable } from "../../../core/common/text/printable.ts";
import type { Disassembled } from "../../../core/debug/inspect.ts";
import { byId, element, linesIn, redraw } from "../dom.ts";
import { attempt } from "../mistakes.ts";
import { baseName } from "../project.ts";
import type { View } from "../view.ts";
import type { Workbench } from "../workbench.ts";

export function mountCode(workbench: Workbench): void {
  const { runner } = workbench;
  const field = byId<HTMLInputElement>("code-address");
  const list = byId("instructions");
  const ask = (): Promise<void> => {
    const count = linesIn(list);
    return runner.ask({ code: count > 0 ? { at: field.value.trim(), count } : undefined });
  };
  field.oninput = ask;
  new ResizeObserver(ask).observe(list);

  const rowOf = (each: Disassembled, before: Disassembled | undefined, view: View): HTMLElement => {
    const { address, name = "", text = "--", source } = each;
    const point = view.points.find((it) => it.kind === "break" && it.address === address);
    const expression = hex(address);
    const dot = element("button", {
      className: "dot",
      name: expression,
      ariaLabel: `Breakpoint at ${expression}`,
      ariaPressed: String(point !== undefined),
      onclick: () =>
        point
          ? runner.change("removePoint", point.id)
          : attempt(() => runner.change("addPoint", { kind: "break", expression })),
    });
    const startsLine = source && source.line !== before?.source?.line;
    return element(
      "div",
      { className: address === view.code!.current ? "current-line" : "" },
      dot,
      element("span", { className: "address" }, expression),
      element("span", { className: "symbol", title: printable(name) }, printable(name)),
      element("span", { className: "text" }, printable(text)),
      startsLine
        ? element(
          "button",
          { className: "place", onclick: () => workbench.reveal(source) },
          printable(`${baseName(source.file)}:${source.line}`),
        )
        : "",
    );
  };

  runner.view.on((view) => {
    const { instructions = [], error } = view?.code ?? {};
    const rows = instructions.map((each, index) => rowOf(each, instructions[index - 1], view!));
    redraw(list, error ? [element("p", { className: "empty" }, printable(error))] : rows);
  });
}
