// Building and finding elements. Text goes in as text nodes only: nothing in the page parses HTML.

/// <reference lib="dom" />

import { attempt } from "./mistakes.ts";

type Tags = HTMLElementTagNameMap;

export function element<Tag extends keyof Tags>(
  tag: Tag,
  properties: Partial<Omit<Tags[Tag], "innerHTML" | "outerHTML">> = {},
  ...children: (Node | string)[]
): Tags[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

/** One of index.html's symbols. */
export function icon(name: string): SVGElement {
  const [svg, use] = ["svg", "use"].map((tag) =>
    document.createElementNS("http://www.w3.org/2000/svg", tag)
  );
  use.setAttribute("href", `#icon-${name}`);
  svg.ariaHidden = "true";
  svg.append(use);
  return svg;
}

export function iconButton(name: string, title: string, act: () => unknown): HTMLElement {
  const onclick = (): Promise<void> => attempt(act);
  return element("button", { className: "icon", name: title, title, onclick }, icon(name));
}

const drawn = new WeakMap<HTMLElement, string>();

/**
 * Replaces a panel's content, unless it would look the same: then a click or an edit that is under
 * way survives. The focus passes to the new button of the same `name`.
 */
export function redraw(panel: HTMLElement, content: HTMLElement[]): void {
  const looks = content.map(({ outerHTML }) => outerHTML).join("");
  if (drawn.get(panel) === looks) return;
  drawn.set(panel, looks);
  const focused = panel.contains(document.activeElement) &&
    document.activeElement!.getAttribute("name");
  panel.replaceChildren(...content);
  if (focused) panel.querySelector<HTMLElement>(`[name="${CSS.escape(focused)}"]`)?.focus();
}

/** How many lines of its text fit in an element. None do if it is hidden. */
export function linesIn(box: HTMLElement): number {
  return Math.floor(box.clientHeight / parseFloat(getComputedStyle(box).lineHeight));
}

/** Leaves text that is right alone, so that it stays selected and is not read out again. */
export function setText(target: Element, text: string): void {
  if (target.textContent !== text) target.textContent = text;
}

/** A button that cannot be used keeps the keyboard's focus, which a `disabled` one would drop. */
export function setEnabled(button: HTMLElement, isEnabled: boolean): void {
  button.ariaDisabled = String(!isEnabled);
}

export function onPress(id: string, act: () => unknown): void {
  const button = byId(id);
  button.addEventListener("click", () => button.ariaDisabled !== "true" && attempt(act));
}

/** Makes a list one stop of the Tab key, within which arrows pick an item. */
export function pickByArrows(list: HTMLElement): void {
  list.addEventListener("keydown", (event) => {
    const items = [...list.querySelectorAll<HTMLElement>("button:not([hidden])")];
    const at = items.indexOf(event.target as HTMLElement);
    const arrows = { ArrowLeft: at - 1, ArrowUp: at - 1, ArrowRight: at + 1, ArrowDown: at + 1 };
    const index = { ...arrows, Home: 0, End: -1 }[event.key];
    if (index === undefined) return;
    event.preventDefault();
    const item = items.at(index % items.length)!;
    item.focus();
    item.click();
  });
}

export function download(name: string, content: Uint8Array | string): void {
  const href = URL.createObjectURL(
    new Blob([content as BlobPart], { type: "application/octet-stream" }),
  );
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function chooseFiles({ multiple }: { multiple: boolean }): Promise<File[]> {
  return new Promise((resolve) => {
    const input = element("input", { type: "file", multiple });
    input.onchange = input.oncancel = () => resolve([...input.files!]);
    input.click();
  });
}
