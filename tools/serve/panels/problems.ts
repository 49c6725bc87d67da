// Under the editor: the toolchain's errors and warnings, and why the machine failed.

import { type Diagnostic, prefix } from "../../../core/common/error.ts";
import { printable } from "../../../core/common/text/printable.ts";
import { byId, element } from "../dom.ts";
import { Signal, watch } from "../signal.ts";
import type { Workbench } from "../workbench.ts";

export function mountProblems(workbench: Workbench): void {
  const { diagnostics, view, isStale } = workbench.runner;
  const trouble = new Signal<Diagnostic | undefined>(undefined);
  watch([view, isStale], () => trouble.value = isStale.value ? undefined : view.value?.trouble);

  const row = ({ severity, message, place }: Diagnostic): HTMLElement => {
    const onclick = async (): Promise<void> => {
      await workbench.reveal(place ?? {});
      byId("editor").querySelector<HTMLElement>(".cm-content")!.focus();
    };
    const button = element(
      "button",
      { onclick },
      element("b", {}, severity),
      element("span", {}, printable(message)),
      element("code", {}, printable(prefix(place).replace(/: $/, ""))),
    );
    return element("li", { className: severity }, button);
  };
  watch([diagnostics, trouble], () => {
    const all = trouble.value ? [trouble.value, ...diagnostics.value] : diagnostics.value;
    byId("problems").replaceChildren(
      ...all.flatMap((each) => [each, ...each.notes ?? []]).map(row),
    );
  });
}
