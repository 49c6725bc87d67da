// Bars under the header: work that is not being saved, and the last action that failed.

import { DuckyError } from "../../../core/common/error.ts";
import { printable } from "../../../core/common/text/printable.ts";
import { byId, element } from "../dom.ts";
import { fragmentNaming } from "../saved/link.ts";
import type { Trouble } from "../saved/store.ts";
import { watch } from "../signal.ts";
import type { Workbench } from "../workbench.ts";
import { downloadWork } from "./menu.ts";

const TROUBLES: Record<Trouble, string> = {
  full: "The browser has no room to save your changes. Download your work, or remove a disk.",
  conflict: "Another tab has changed the same work, so the changes here are not saved.",
  newer: "A newer workbench has saved work here. That is left alone, and changes are not saved.",
  unavailable: "This browser does not let the page save. Download your work before you leave.",
};

export function mountNotices(workbench: Workbench): void {
  const { work, work: { store } } = workbench;
  watch([store.status], () => {
    const status = store.status.value;
    if (status === "saved" || status === "saving") return byId("save-notice")?.remove();
    show("save-notice", TROUBLES[status], {
      ...status === "conflict" && { "Keep both": () => keepBoth(workbench) },
      ...status === "full" && { "Try again": () => store.retry() },
      "Download all work": () => downloadWork(work),
    });
  });
  for (const next of [workbench.project, workbench.runner.ordered]) {
    next.on(() => byId("error-notice")?.remove());
  }
  addEventListener("beforeunload", (event) => store.unsaved.length > 0 && event.preventDefault());
}

export function showError(error: unknown): void {
  const text = error instanceof DuckyError ? error.message : `Something went wrong: ${error}`;
  show("error-notice", printable(text), { Dismiss: () => byId("error-notice").remove() });
}

/** Reloading brings in the other tab's version, beside the copies. */
async function keepBoth({ work, project }: Workbench): Promise<void> {
  const copies = await work.keepBoth();
  if (work.store.status.value !== "saved") return;
  const copy = copies.get(project.value.name);
  if (copy) history.replaceState(null, "", fragmentNaming(copy));
  location.reload();
}

function show(id: string, text: string, actions: Record<string, () => unknown>): void {
  const buttons = Object.entries(actions).map(([label, onclick]) =>
    element("button", { onclick }, label)
  );
  byId(id)?.remove();
  const notice = element("div", { id, className: "bar" }, element("span", {}, text), ...buttons);
  byId("notices").append(notice);
}
