// A hex dump from the value of an expression, which it follows as the machine moves.

import { hex } from "../../../core/common/text/numbers.ts";
import { printable } from "../../../core/common/text/printable.ts";
import { byId, element, onPress, setText } from "../dom.ts";
import type { Dump } from "../protocol.ts";
import type { Runner } from "../runner.ts";

const ROW_BYTES = 16;
const HINT = "Such as 0x100, main or sp+8";

export function mountMemory(runner: Runner): void {
  const field = byId<HTMLInputElement>("address");
  const rows = byId("bytes");
  const ask = (): Promise<void> => {
    const count = Math.floor(rows.clientHeight / parseFloat(getComputedStyle(rows).lineHeight));
    runner.query.memory = count > 0 ? { at: field.value, length: count * ROW_BYTES } : undefined;
    return runner.look();
  };
  const turnPage = (direction: number): void => {
    const dump = runner.view.value?.memory;
    if (!dump?.bytes.length) return;
    field.value = hex(Math.max(dump.address + direction * dump.bytes.length, 0));
    ask();
  };
  field.oninput = ask;
  new ResizeObserver(ask).observe(rows);
  onPress("memory-previous", () => turnPage(-1));
  onPress("memory-next", () => turnPage(1));

  runner.view.on((view) => {
    const dump = view?.memory;
    const hint = byId("memory-hint");
    setText(hint, hint.title = printable(dump?.error ?? HINT));
    hint.classList.toggle("failed", dump?.error !== undefined);
    rows.replaceChildren(...dump ? draw(dump, runner.earlier?.memory) : []);
  });
}

function* draw({ address, bytes }: Dump, earlier: Dump | undefined): Generator<HTMLElement> {
  for (let start = 0; start < bytes.length; start += ROW_BYTES) {
    const values = bytes.slice(start, start + ROW_BYTES);
    const row = element("div", {}, element("span", { className: "address" }, hex(address + start)));
    values.forEach((byte, index) => {
      const old = earlier?.bytes[address + start + index - earlier.address] ?? byte;
      const className = old !== byte ? "changed" : byte ? "" : "zero";
      const digits = byte?.toString(16).padStart(2, "0") ?? "--";
      row.append(index % 8 === 0 ? "  " : " ", element("span", { className }, digits));
    });
    row.append("  ", values.map(characterOf).join(""));
    yield row;
  }
}

function characterOf(byte: number = 0): string {
  return byte >= 0x20 && byte < 0x7F ? String.fromCharCode(byte) : ".";
}
