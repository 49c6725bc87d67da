// The commands that show and change values, memory and page tables.

import { DuckyError } from "../../../core/common/error.ts";
import { parseInteger } from "../../../core/common/text/numbers.ts";
import { FORMATS } from "../../../core/debug/c/format.ts";
import { spell, spellInFull } from "../../../core/debug/c/types.ts";
import { describeWalk } from "../../../core/debug/page_tables.ts";
import type { Width } from "../../../core/machine/memory/memory.ts";
import { countOf, MAX_SHOWN, splitArguments } from "../arguments.ts";
import { showCode, showMemory, showRegisters, showString } from "../memory_views.ts";
import type { Display } from "../target.ts";
import { showDisplay } from "../views.ts";
import { type Command, yielding } from "./command.ts";

const WIDTHS: Record<string, Width> = { b: 1, h: 2, w: 4 };

export const DATA_COMMANDS: Command[] = [
  {
    names: ["print", "p"],
    args: "[/FORMAT] EXPRESSION",
    help: "show a value; the formats are x, d, u, o, t and c",
    run({ dbg }, text): string[] {
      const { expression, format } = formatted(text);
      return [dbg.show(dbg.value(expression), dbg.frame, format)];
    },
  },
  {
    names: ["set"],
    args: "[var] TARGET = VALUE",
    help: "change a variable, a register or memory, and discard the future",
    run({ dbg }, text): string[] {
      const [, target, value] = /^(?:var(?:iable)?\s+(?!=))?([^=]+)=(.+)$/s.exec(text) ??
        /^(\S+)\s+(.+)$/s.exec(text) ?? [];
      if (!value) throw new DuckyError("write, say, `set var p->key = 5` or `set r0 = 'x'`");
      dbg.assign(target, value);
      return dbg.machine.reason ? ["The machine stays stopped; to run on, go `back` first"] : [];
    },
  },
  { names: ["regs", "r"], help: "show the registers", run: ({ dbg }) => showRegisters(dbg) },
  {
    names: ["x"],
    args: "[/w|/h|/b|/s|/i] ADDRESS [COUNT]",
    help: "show words, shorts, bytes, a string or code",
    run({ dbg }, text): string[] {
      const [, digits, letters = "", rest] = /^(?:\/(\d*)(\S*)\s*)?(.*)$/s.exec(text)!;
      const [radix = "x"] = /[xduc]/.exec(letters) ?? [];
      const unit = letters.replace(radix, "") || (radix === "c" ? "b" : "w");
      const [place = "", amount = digits] = splitArguments(rest, 2);
      const start = dbg.addressOf(place);
      if (unit === "s") return showString(dbg, start);
      const count = countOf(dbg, amount, unit === "b" ? 32 : 8, MAX_SHOWN);
      if (unit === "i") return showCode(dbg, start, count);
      if (!Object.hasOwn(WIDTHS, unit)) {
        throw new DuckyError("the formats are /w, /h and /b, each with x, d or u; and /s and /i");
      }
      return showMemory(dbg, start, count, WIDTHS[unit], radix);
    },
  },
  ...yielding({
    names: ["display"],
    args: "[/FORMAT] [EXPRESSION]",
    help: "show a value at every stop",
    run(target, text): string[] {
      const { dbg, displays } = target;
      if (!text) return [...displays.keys()].flatMap((id) => showDisplay(target, id));
      const display = formatted(text);
      dbg.typeOf(display.expression);
      const id = Math.max(0, ...displays.keys()) + 1;
      displays.set(id, display);
      return showDisplay(target, id);
    },
  }, {
    names: ["undisplay"],
    args: "[N...]",
    help: "stop showing these values, or all",
    run({ displays }, text): void {
      for (const id of text.match(/[^\s,]+/g)?.map(parseInteger) ?? [...displays.keys()]) {
        if (!displays.delete(id)) throw new DuckyError(`there is no display ${id}`);
      }
    },
  }, {
    names: ["ptype"],
    args: "EXPRESSION|TYPE",
    help: "show a type in full",
    run({ dbg }, text): string[] {
      const [first, ...rest] = spellInFull(dbg.typeOf(text));
      return [`type = ${first}`, ...rest];
    },
  }, {
    names: ["whatis"],
    args: "EXPRESSION",
    help: "name a type",
    run: ({ dbg }, text) => [`type = ${spell(dbg.typeOf(text))}`],
  }, {
    names: ["walk"],
    args: "ADDRESS [ROOT]",
    help: "show how an address is translated, by this core's table or another",
    run({ dbg }, text): string[] {
      const [address = "", root] = splitArguments(text, 2);
      const table = root === undefined ? undefined : dbg.evaluate(root);
      return describeWalk(dbg.core, dbg.evaluate(address), table);
    },
  }),
];

function formatted(text: string): Display {
  const [, format, expression] = /^(?:\/(\w*)\s*)?(.*)$/s.exec(text)!;
  if (format !== undefined && (format.length !== 1 || !FORMATS.includes(format))) {
    throw new DuckyError(`the formats are ${[...FORMATS].map((it) => `/${it}`).join(", ")}`);
  }
  return { expression, format };
}
