// A value of the machine's that a click turns into a field.

import { element } from "./dom.ts";
import { attempt } from "./mistakes.ts";
import type { Runner } from "./runner.ts";

/** Enter assigns what is typed to `expression`. Esc, or leaving the field, changes nothing. */
export function editInPlace(
  cell: HTMLElement,
  runner: Runner,
  expression: string,
  start: string,
): void {
  if (runner.isRunning || !runner.view.value || cell.hidden) return;
  const field = element("input", {
    className: "editing",
    value: start,
    ariaLabel: `A new value for ${expression}`,
    spellcheck: false,
    autocapitalize: "off",
  });
  field.style.width = `${cell.offsetWidth}px`;
  field.onblur = () => {
    field.onblur = null;
    field.remove();
    cell.hidden = false;
  };
  field.onkeydown = (event) => {
    if (event.key !== "Enter" && event.key !== "Escape") return;
    event.preventDefault();
    const value = field.value.trim();
    field.blur();
    cell.focus();
    if (event.key === "Enter" && value) {
      attempt(() => runner.change("assign", { expression, value }));
    }
  };
  cell.after(field);
  cell.hidden = true;
  field.focus();
  field.select();
}
