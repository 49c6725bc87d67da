// A unit as assembly: its functions, and then its data, each in its section.

import { lineOf, originOf } from "../../preprocess/token.ts";
import type { Global } from "../ssa/ir.ts";
import type { Unit } from "../tree/tree.ts";
import { BRANCH_REACH, Listing } from "./listing.ts";
import type { MachineFunction } from "./machine.ts";
import { printCode } from "./print_code.ts";
import { isAllZeros, printData } from "./print_data.ts";
import { endOf, quotedText, symbol } from "./symbols.ts";

export interface Output {
  name: string;
  globals: Global[];
  functions: Map<Global, MachineFunction>;
  assembly: Unit["assembly"];
  quotesSource: boolean;
  /** Writes what follows all else. */
  epilogue?: (out: Listing) => void;
}

/** In the order in which the linker puts them. A name that goes on after one has its flags. */
const SECTION_FLAGS = new Map(
  Object.entries({ ".text": "rxl", ".rodata": "rl", ".data": "rwl", ".bss": "rwlb" }),
);

/** `codeSize` is never too small. */
export function print(output: Output): { text: string; codeSize: number } {
  const draft = new Listing(output.quotesSource);
  const codeSize = write(draft, output);
  if (draft.size < BRANCH_REACH) return { text: draft.text(), codeSize };
  const final = new Listing(output.quotesSource, draft);
  write(final, output);
  return { text: final.text(), codeSize };
}

function write(out: Listing, { name, globals, functions, assembly, epilogue }: Output): number {
  out.file(name);
  out.line("  .veneers");
  let current: string | undefined;
  const enter = (section: string, usual: string): void => {
    if (section === current) return;
    const flags = SECTION_FLAGS.get(/^\.\w+/.exec(section)?.[0] ?? "") ?? usual;
    const isPlain = section === ".text" || section === ".data";
    out.section(
      isPlain
        ? section
        : `.section ${symbol({ name: section })}${
          SECTION_FLAGS.has(section) ? "" : `, "${flags}"`
        }`,
    );
    current = section;
  };
  for (const { text, token } of assembly) {
    enter(".text", "");
    out.locate(token);
    out.verbatim(text, `# ${lineOf(originOf(token))} ${quotedText(originOf(token).source.name)}`);
    current = undefined;
  }
  for (const [global, machine] of functions) {
    enter(sectionOf(global), "rxl");
    begin(
      out,
      global,
      Math.max(global.variable!.attributes.aligned ?? 1, assembly.length > 0 ? 4 : 1),
    );
    printCode(out, machine);
    if (epilogue) out.label(endOf(global));
  }
  out.endCode();
  const codeSize = out.size;

  const rank = (global: Global): number => [...SECTION_FLAGS.keys()].indexOf(sectionOf(global));
  // Large arrays of zeros go last, where they put nothing else out of reach.
  const isBulky = (global: Global): number =>
    Number(sectionOf(global) === ".bss" && global.object!.size > 4096);
  for (
    const global of globals.filter(({ object }) => object).sort((a, b) =>
      rank(a) - rank(b) || isBulky(a) - isBulky(b)
    )
  ) {
    enter(sectionOf(global), "rwl");
    begin(out, global, global.object!.align);
    printData(out, global.object!);
  }
  for (const global of globals) {
    const { alias, procedure, object, isWeak, variable } = global;
    if (alias) out.line(`  .set ${symbol(global)}, ${symbol(alias)}`);
    if (alias || (isWeak && !procedure && !object)) declare(out, global);
    const { constructs, destructs } = variable?.attributes ?? {};
    for (
      const [table, priority] of [[".init_array", constructs], [".fini_array", destructs]] as const
    ) {
      if (priority === undefined || !procedure) continue;
      enter(`${table}.${String(priority).padStart(5, "0")}`, "rl");
      out.line(`  .word ${symbol(global)}`);
    }
  }
  epilogue?.(out);
  return codeSize;
}

function sectionOf({ variable, object }: Global): string {
  if (variable?.attributes.section) return variable.attributes.section;
  return !object ? ".text" : object.isReadOnly ? ".rodata" : isAllZeros(object) ? ".bss" : ".data";
}

function declare(out: Listing, global: Global): void {
  if (global.isExternal) out.line(`  ${global.isWeak ? ".weak" : ".global"} ${symbol(global)}`);
}

function begin(out: Listing, global: Global, align: number): void {
  out.line("");
  declare(out, global);
  if (align > 1) out.line(`  .align ${align}`);
  if (!global.name.startsWith(".L")) out.locate(global.token);
  out.define(global);
}
