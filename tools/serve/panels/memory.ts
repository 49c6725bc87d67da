// Memory as bytes or words, from the value of an expression, which it follows as the machine moves.

import { hex } from "../../../core/common/text/numbers.ts";
import { printable } from "../../../core/common/text/printable.ts";
import { byId, element, linesIn, onPress, redraw, setText } from "../dom.ts";
import { editInPlace } from "../editing.ts";
import type { Runner } from "../runner.ts";
import type { Dump } from "../view.ts";

const HINT = "Such as &n or sp+8";
/** In pixels: what a row of sixteen bytes takes. */
const WIDE = 560;

export function mountMemory(runner: Runner): void {
  const field = byId<HTMLInputElement>("address");
  const unit = byId<HTMLSelectElement>("unit");
  const rows = byId("bytes");
  const rowSize = (): number => rows.clientWidth >= WIDE ? 16 : 8;
  const ask = (): Promise<void> => {
    const length = linesIn(rows) * rowSize();
    return runner.ask({ memory: length > 0 ? { at: field.value, length } : undefined });
  };
  const turnPage = (direction: number): void => {
    const dump = runner.view.value?.memory;
    if (!dump?.bytes.length) return;
    const address = dump.address + direction * dump.bytes.length;
    if (address < 2 ** 32) field.value = spell(dump, Math.max(address, 0));
    ask();
  };
  field.oninput = unit.onchange = ask;
  new ResizeObserver(ask).observe(rows);
  onPress("memory-previous", () => turnPage(-1));
  onPress("memory-next", () => turnPage(1));

  const cellOf = (dump: Dump, address: number, size: number): HTMLElement => {
    const value = valueAt(dump, address, size);
    const old = valueAt(runner.earlier?.memory, address, size) ?? value;
    const className = old !== value ? "changed" : value ? "" : "zero";
    const digits = value?.toString(16).padStart(2 * size, "0") ?? "--".repeat(size);
    const cell = element("span", { className }, digits);
    const place = size === 1 ? `byte(${spell(dump, address)})` : `*${spell(dump, address)}`;
    if (value !== undefined) cell.onclick = () => editInPlace(cell, runner, place, `0x${digits}`);
    return cell;
  };
  const rowsOf = function* (dump: Dump): Generator<HTMLElement> {
    const [size, width] = [Number(unit.value), rowSize()];
    for (let start = 0; start < dump.bytes.length; start += width) {
      const address = dump.address + start;
      const row = element("div", {}, element("span", { className: "address" }, hex(address)));
      for (let at = 0; at < width; at += size) {
        row.append(at % 8 === 0 || size > 1 ? "  " : " ", cellOf(dump, address + at, size));
      }
      row.append("  ", dump.bytes.slice(start, start + width).map(characterOf).join(""));
      yield row;
    }
  };

  runner.view.on((view) => {
    const dump = view?.memory;
    const hint = byId("memory-hint");
    setText(hint, hint.title = printable(dump?.error ?? HINT));
    hint.classList.toggle("failed", dump?.error !== undefined);
    redraw(rows, dump ? [...rowsOf(dump)] : []);
  });
}

function spell({ isPhysical }: Dump, address: number): string {
  return isPhysical ? `physical(${hex(address)})` : hex(address);
}

/** Little-endian, and undefined unless the dump has all of its bytes. */
function valueAt(dump: Dump | undefined, address: number, size: number): number | undefined {
  let value = 0;
  for (let at = size - 1; at >= 0; at--) {
    const byte = dump?.bytes[address - dump.address + at];
    if (byte === undefined) return undefined;
    value = value * 256 + byte;
  }
  return value;
}

function characterOf(byte: number = 0): string {
  return byte >= 0x20 && byte < 0x7F ? String.fromCharCode(byte) : ".";
}
