// `switch`: jump tables where the cases are dense, and a binary search among the rest.

import type { Block } from "../ssa/ir.ts";
import type { Case, StatementOf } from "../tree/tree.ts";
import { binary, compareOf } from "./arithmetic.ts";
import { branchOnCompare } from "./conditions.ts";
import { constant } from "./expressions.ts";
import type { Lowering } from "./lowering.ts";

/** A table costs eight instructions, which a search among fewer cases beats. */
const MIN_TABLE_CASES = 7;
const MAX_ENTRIES_PER_CASE = { forSpeed: 12, forSize: 3 };
const MAX_TABLE_ENTRIES = 1 << 14;
const MAX_LINEAR_CASES = 3;

export function dispatch(
  to: Lowering,
  { value, cases: given, otherwise }: StatementOf<"switch">,
): void {
  const { type } = value;
  const words = to.value(value);
  const fallback = to.blockOf(otherwise);

  /** Goes to `yes` if the value is in the range, and else goes on. */
  const test = ({ low, high }: Omit<Case, "label">, yes: Block, no: Block): void => {
    if (low === high) return branchOnCompare(to, "eq", words, constant(to, low, type), yes, no);
    const offset = binary(to, "-", type, words, constant(to, low, type));
    branchOnCompare(to, "leu", offset, constant(to, high - low, type), yes, no);
  };

  const table = (cases: Case[]): void => {
    const [{ low }, { high }, inside] = [cases[0], cases.at(-1)!, to.newBlock()];
    // A few entries more are cheaper than a subtraction.
    const first = low > 0n && low <= 8n ? 0n : low;
    test({ low: first, high }, inside, fallback);
    inside.predecessors[0].terminator.imm = 1;
    to.enter(inside);
    const targets = Array<Block>(Number(high - first) + 1).fill(fallback);
    for (const each of cases) {
      targets.fill(to.blockOf(each.label), Number(each.low - first), Number(each.high - first) + 1);
    }
    const numbers = new Map([...new Set(targets)].map((block, index) => [block, index]));
    const index = to.emit("sub", words[0], constant(to, first, type)[0]);
    to.end("table", [index], [...numbers.keys()]).entries = targets.map((block) =>
      numbers.get(block)!
    );
  };

  const search = (cases: Case[]): void => {
    if (words.length === 1 && isDense(to, cases)) return table(cases);
    if (cases.length === 0) return to.jump(fallback);
    const middle = cases.length <= MAX_LINEAR_CASES ? 0 : cases.length >> 1;
    const [other, below, above] = [to.newBlock(), to.newBlock(), to.newBlock()];
    test(cases[middle], to.blockOf(cases[middle].label), other);
    to.enter(other);
    if (middle > 0) {
      branchOnCompare(
        to,
        compareOf("<", type),
        words,
        constant(to, cases[middle].low, type),
        below,
        above,
      );
      to.enter(below);
      search(cases.slice(0, middle));
    }
    to.enter(above);
    search(cases.slice(middle + 1));
  };

  search(given);
}

function isDense({ settings }: Lowering, cases: Case[]): boolean {
  if (cases.length < MIN_TABLE_CASES) return false;
  const most = cases.length * MAX_ENTRIES_PER_CASE[settings.forSize ? "forSize" : "forSpeed"];
  return cases.at(-1)!.high - cases[0].low < Math.min(most, MAX_TABLE_ENTRIES);
}
