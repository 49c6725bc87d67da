import { hex } from "../../common/text/numbers.ts";
import { printable } from "../../common/text/printable.ts";
import { flagLetters } from "../../object/model.ts";
import type { Piece } from "./layout.ts";
import type { Linked } from "./link.ts";

/** `ld --map`: each output section, the input sections in it, and the symbols in those. */
export function formatMap({ layout }: Linked): string {
  const lines = [`${"Address".padEnd(10)}  ${"Size".padStart(10)}  Section, input or symbol`];
  const add = (address: number, size: number | "", depth: number, text: string): void => {
    lines.push(
      `${hex(address)}  ${`${size}`.padStart(10)}  ${"  ".repeat(depth)}${printable(text)}`,
    );
  };
  const addPiece = ({ input, section, address, size }: Piece): void => {
    add(address, section.size, 1, `${section.name} of ${input.name}`);
    const index = input.object.sections.indexOf(section);
    const symbols = input.object.symbols.filter((symbol) =>
      symbol.section === index && !symbol.temporary
    );
    for (const symbol of symbols.sort((a, b) => a.address - b.address)) {
      const name = symbol.global
        ? `${symbol.name} (${symbol.weak ? "weak" : "global"})`
        : symbol.name;
      add(symbol.address - section.base + address, symbol.size || "", 2, name);
    }
    if (size > section.size) add(address + section.size, size - section.size, 2, "(veneers)");
  };
  for (const { name, base, size, pieces } of layout.toSorted((a, b) => a.base - b.base)) {
    if (pieces.length === 0) continue;
    add(base, size, 0, `${name} "${flagLetters(pieces[0].section.flags)}"`);
    pieces.forEach(addPiece);
  }
  return `${lines.join("\n")}\n`;
}
