// Keys that work wherever the focus is, even in the editor and the console, which take all others.

import { byId } from "./dom.ts";

/** Where the focus lands in each part of the page, in the order in which F6 visits them. */
const PARTS = {
  "header": "#run",
  "#files": "[aria-current=true]",
  "#editor": ".cm-content",
  "#problems": "button",
  "#screens":
    ":is(#console:not([hidden]) textarea, [role=tabpanel]:not([hidden]) [tabindex='0']:not([hidden]), #readme:not([hidden]))",
  "#inspector": "[aria-selected=true]",
};

const press = (id: string) => (): void => byId(id).click();

const SHORTCUTS: Record<string, () => void> = {
  "F8": press("run"),
  "Ctrl+Enter": press("run"),
  "F10": press("step"),
  "Shift+F10": press("over"),
  "Shift+F11": press("out"),
  "F7": press("back"),
  "Shift+F8": press("rewind"),
  "F4": press("reset"),
  "F6": () => moveFocus(1),
  "Shift+F6": () => moveFocus(-1),
};

export function listenForShortcuts(): void {
  addEventListener("keydown", (event) => {
    const { ctrlKey, metaKey, altKey, shiftKey, key } = event;
    const name = [(ctrlKey || metaKey) && "Ctrl", altKey && "Alt", shiftKey && "Shift", key];
    const act = SHORTCUTS[name.filter(Boolean).join("+")];
    if (!act || document.querySelector("dialog[open]")) return;
    event.preventDefault();
    event.stopPropagation();
    act();
  }, { capture: true });
}

function moveFocus(direction: number): void {
  const parts = Object.entries(PARTS)
    .map(([part, target]) => ({
      part,
      target: document.querySelector<HTMLElement>(`${part} ${target}`),
    }))
    .filter(({ target }) => target?.checkVisibility());
  const at = parts.findIndex(({ part }) => document.activeElement?.closest(part));
  // From outside all parts, forward is the first and backward the last.
  const from = at < 0 && direction < 0 ? 0 : at;
  parts.at((from + direction) % parts.length)!.target!.focus();
}
