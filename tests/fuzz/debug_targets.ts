// The debug table, and the debugger's expressions.

import { spellInFull } from "../../core/debug/c/types.ts";
import { describeCall } from "../../core/debug/describe.ts";
import { childrenOf, globalsOf, localsOf } from "../../core/debug/variables.ts";
import { readDebugTable } from "../../core/object/debug_table.ts";
import { debugProgram } from "../core/debug/support.ts";
import { V1, withDebugTable, withUnit } from "../core/object/debug_support.ts";
import type { Random } from "../support/programs.ts";
import { mutateBytes } from "./mutate.ts";
import { tolerate } from "./use.ts";

/** The program is then in the loop of `total`. */
const STEPS = 45;
const VALUES = [
  0,
  1,
  2,
  3,
  5,
  8,
  64,
  -4,
  2 ** 31,
  2 ** 32 - 1,
  "",
  "struct",
  "array",
  null,
  [],
  {},
];
const TOKENS = `( ) ( ) [ ] * * & - ~ ! + / % << >> < == && ? : @ . -> :: sizeof physical byte short
  struct node node_t enum colour unsigned long char double void const list next name mark squares
  first either real calls count total GREEN $pc r1 cr8 0 1 0x7fffffff 1e308 99999999999 '\\n' .`
  .split(/\s+/);

function stopped(program) {
  const { dbg } = debugProgram(program, { memory: { size: "256K" } }, "interpreter");
  dbg.machine.run(STEPS);
  return dbg;
}

/** Changes one value, somewhere in a tree of them. */
function spoil(random: Random, node) {
  const key = random.pick(Object.keys(node));
  const child = node[key];
  const goesOn = typeof child === "object" && child && Object.keys(child).length > 0;
  if (goesOn && !random.chance(10)) spoil(random, child);
  else node[key] = structuredClone(random.pick(VALUES));
}

export const DEBUG_TARGETS = {
  debugTable(random: Random) {
    const dbg = stopped(
      random.chance(20)
        ? withDebugTable((bytes) => mutateBytes(random, bytes))
        : withUnit((unit) => spoil(random, unit)),
    );
    for (const frame of dbg.frames()) {
      describeCall(dbg, frame);
      for (const { expression } of [...localsOf(dbg, frame), ...globalsOf(dbg, frame)]) {
        tolerate(() => spellInFull(dbg.typeOf(expression, frame)));
        tolerate(() => childrenOf(dbg, expression, frame, 0, 5));
      }
    }
    readDebugTable(dbg.symbols.programs[0].file);
  },

  expression(random: Random) {
    const dbg = stopped(V1);
    const text = () =>
      Array.from({ length: random.pick([1, 2, 3, 4, 6]) }, () => random.pick(TOKENS)).join(" ");
    for (let count = 0; count < 20; count++) {
      const [first, second] = [text(), text()];
      tolerate(() => dbg.show(dbg.value(first), dbg.frame, random.pick(["", "x", "c"])));
      tolerate(() => spellInFull(dbg.typeOf(first)));
      tolerate(() => dbg.watch("write", first, { condition: second }));
      tolerate(() => dbg.locate(first));
      tolerate(() => dbg.assign(first, second));
    }
    dbg.value(text());
  },
};
