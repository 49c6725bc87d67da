// The selected core's page table as ranges, and the walk for one address.

import { formatSize, hex, plural } from "../../../core/common/text/numbers.ts";
import { printable } from "../../../core/common/text/printable.ts";
import { byId, element, redraw, setText } from "../dom.ts";
import type { Runner } from "../runner.ts";
import { watch } from "../signal.ts";
import type { Tabs } from "../tabs.ts";
import type { Pages } from "../view.ts";

const NO_TABLE =
  "This core has no pages mapped: paging and translation are off, or its table is empty.";

export function mountPages(runner: Runner, tabs: Tabs): void {
  const field = byId<HTMLInputElement>("page-address");
  const ask = (): Promise<void> =>
    runner.ask({ pages: tabs.value === "pages" ? { at: field.value.trim() } : undefined });
  watch([tabs], ask);
  field.oninput = ask;

  const tableOf = ({ mappings, count }: Pages): HTMLElement => {
    if (count === 0) return element("p", { className: "empty" }, NO_TABLE);
    const rows = mappings.map(({ start, size, physical, rights }) => {
      const onclick = (): Promise<void> => (field.value = hex(start), ask());
      const range = element("code", {}, `${hex(start)}–${hex(start + size - 1)}`);
      const cells = [
        element("button", { className: "link", name: hex(start), onclick }, range),
        element("code", {}, hex(physical)),
        formatSize(size),
        element("code", {}, rights),
      ];
      return element("tr", {}, ...cells.map((cell) => element("td", {}, cell)));
    });
    const heads = ["Virtual", "Physical", "Size", "Rights"].map((name) => element("th", {}, name));
    const cut = `The first ${mappings.length} of ${plural(count, "range")}`;
    const caption = count > mappings.length ? element("caption", {}, cut) : "";
    return element("table", {}, caption, element("tr", {}, ...heads), ...rows);
  };

  runner.view.on((view) => {
    setText(byId("walk"), view?.pages?.walk.map(printable).join("\n") ?? "");
    redraw(byId("mappings"), view?.pages ? [tableOf(view.pages)] : []);
  });
}
