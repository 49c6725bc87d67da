import { byId, pickByArrows } from "./dom.ts";
import { Signal, watch } from "./signal.ts";

/** The tabs of a section. The value is the id of the panel that is shown. */
export class Tabs extends Signal<string> {
  readonly #tabs: HTMLButtonElement[];

  constructor(section: string) {
    const list = byId(section).querySelector<HTMLElement>("[role=tablist]")!;
    const tabs = [...list.querySelectorAll("button")];
    super(panelOf(tabs[0]));
    this.#tabs = tabs;
    pickByArrows(list);
    for (const tab of tabs) {
      tab.onclick = () => this.value = panelOf(tab);
      const panel = byId(panelOf(tab));
      panel.ariaLabel = tab.textContent!.trim();
      watch([this], () => {
        panel.hidden = this.value !== panel.id;
        tab.ariaSelected = String(!panel.hidden);
        tab.tabIndex = panel.hidden ? -1 : 0;
      });
    }
  }

  /** Takes away a tab that would have nothing to show, or brings it back. */
  offer(panel: string, isOffered: boolean): void {
    this.#tabs.find((tab) => panelOf(tab) === panel)!.hidden = !isOffered;
    if (!isOffered && this.value === panel) this.value = panelOf(this.#tabs[0]);
  }
}

function panelOf(tab: HTMLElement): string {
  return tab.getAttribute("aria-controls")!;
}
