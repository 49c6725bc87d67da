// The Hardware Description Table, as the guest found it at boot.

import { formatSize, hex, plural } from "../../../core/common/text/numbers.ts";
import { printable } from "../../../core/common/text/printable.ts";
import type { HdtEntry } from "../../../core/config/config.ts";
import { byId, element } from "../dom.ts";
import type { Runner } from "../runner.ts";

export function mountHdt({ machine }: Runner): void {
  machine.on((loaded) => {
    if (!loaded) {
      return byId("hdt").replaceChildren(element("p", { className: "empty" }, "No machine"));
    }
    const rows = loaded.hdt.map((entry) => {
      const cells = describe(entry).map((text) =>
        element("td", {}, element("code", {}, printable(text)))
      );
      return element("tr", {}, element("th", { scope: "row" }, `${entry.type}`), ...cells);
    });
    const caption = `The Hardware Description Table at ${
      hex(loaded.hdtAddress)
    }, as it was at boot`;
    byId("hdt").replaceChildren(element("table", {}, element("caption", {}, caption), ...rows));
  });
}

function describe(entry: HdtEntry): [name: string, value: string, address: string] {
  switch (entry.type) {
    case "memory":
      return ["", formatSize(entry.size), ""];
    case "cpu":
      return ["", `${plural(entry.cpus, "CPU")} of ${plural(entry.cores, "core")}`, ""];
    case "argument":
      return [entry.name, JSON.stringify(entry.value), ""];
    case "device": {
      const { name, ident, data = "", mmioAddress } = entry;
      return [name, `${ident} ${data}`, mmioAddress === undefined ? "" : hex(mmioAddress)];
    }
    default:
      return ["", entry.data ?? "", ""];
  }
}
