import { hex } from "../../core/common/text/numbers.ts";
import { printable } from "../../core/common/text/printable.ts";
import type { Entry } from "./report.ts";

const ADDRESS_KEYS = ["address", "base"];

/** The entries in columns, under their keys. */
export function* formatTable(entries: Entry[]): Generator<string> {
  if (entries.length === 0) return yield "  (none)";
  const keys = Object.keys(entries[0]);
  const rows = [keys, ...entries.map((entry) => keys.map((key) => cell(key, entry[key])))];
  const widths = keys.map((_, at) => rows.reduce((most, row) => Math.max(most, row[at].length), 0));
  const isCount = keys.map((key) =>
    typeof entries[0][key] === "number" && !ADDRESS_KEYS.includes(key)
  );
  for (const row of rows) {
    const cells = row.map((text, at) =>
      isCount[at] ? text.padStart(widths[at]) : text.padEnd(widths[at])
    );
    yield `  ${cells.join("  ")}`.trimEnd();
  }
}

function cell(key: string, value: Entry[string]): string {
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (typeof value === "string") return printable(value);
  return ADDRESS_KEYS.includes(key) ? hex(value) : String(value);
}
