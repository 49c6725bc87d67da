// An expression whose only use is to choose between two blocks.

import { isComparison, truthOf } from "../check/build.ts";
import type { Block, Compare } from "../ssa/ir.ts";
import type { Expression } from "../tree/tree.ts";
import { isBool, sizeOf } from "../tree/types.ts";
import { anyBits, compareOf } from "./arithmetic.ts";
import type { Lowering, Words } from "./lowering.ts";
import { unsigned } from "./wide.ts";

export function branch(to: Lowering, test: Expression, yes: Block, no: Block): void {
  const truth = truthOf(test);
  if (truth !== undefined) return to.jump(truth ? yes : no);
  switch (test.kind) {
    case "logical": {
      // A chain may be thousands long, so it is followed with a loop.
      const { operator } = test;
      const rest: Expression[] = [];
      let first: Expression = test;
      for (; first.kind === "logical" && first.operator === operator; first = first.left) {
        rest.push(first.right);
      }
      for (let next; (next = rest.pop()); first = next) {
        const more = to.newBlock();
        branch(to, first, operator === "&&" ? more : yes, operator === "&&" ? no : more);
        to.enter(more);
      }
      return branch(to, first, yes, no);
    }
    case "binary": {
      const { operator, left, right } = test;
      if ((operator === "==" || operator === "!=") && truthOf(right) === false) {
        return operator === "!=" ? branch(to, left, yes, no) : branch(to, left, no, yes);
      }
      if (!isComparison(operator) || left.type.kind === "real") break;
      return branchOnCompare(
        to,
        compareOf(operator, left.type),
        to.value(left),
        to.value(right),
        yes,
        no,
      );
    }
    case "cast": {
      const { type, operand } = test;
      const widens = type.kind !== "real" && operand.type.kind !== "real" &&
        sizeOf(type) >= sizeOf(operand.type);
      if (!widens && !isBool(type)) break;
      return branch(to, operand, yes, no);
    }
    case "intrinsic": {
      if (test.name !== "likely" && test.name !== "unlikely") break;
      const rare = to.newBlock();
      const isLikely = test.name === "likely";
      branch(to, test.args[0], isLikely ? yes : rare, isLikely ? rare : no);
      for (const from of rare.predecessors) {
        from.terminator.imm = from.successors[0] === rare ? -1 : 1;
      }
      to.enter(rare);
      return to.jump(isLikely ? no : yes);
    }
  }
  to.branch(to.emit("ne", anyBits(to, test.type, to.value(test)), 0), yes, no);
}

export function branchOnCompare(
  to: Lowering,
  op: Compare,
  a: Words,
  b: Words,
  yes: Block,
  no: Block,
): void {
  if (a.length === 1) return to.branch(to.emit(op, a[0], b[0]), yes, no);
  if (b[0].is(0) && /^(lt|ge)/.test(op)) return to.branch(to.emit(op, a[1], b[1]), yes, no);
  const [lows, highs] = [to.newBlock(), to.newBlock()];
  to.branch(to.emit("ne", a[1], b[1]), highs, lows);
  to.block = lows;
  to.branch(to.emit(unsigned(op), a[0], b[0]), yes, no);
  to.block = highs;
  to.branch(
    op === "eq" || op === "ne" ? to.word(Number(op === "ne")) : to.emit(op, a[1], b[1]),
    yes,
    no,
  );
  // Most 64-bit numbers are small.
  highs.predecessors[0].terminator.imm = -1;
}
