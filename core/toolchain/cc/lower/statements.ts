// Statements, to blocks and the jumps between them.

import type { Block } from "../ssa/ir.ts";
import type { Expression, Statement, StatementOf } from "../tree/tree.ts";
import { asm } from "./asm.ts";
import { branch } from "./conditions.ts";
import type { Lowering } from "./lowering.ts";
import { placeAt, store } from "./memory.ts";
import { dispatch } from "./switch.ts";
import { declare } from "./variables.ts";

export function statement(to: Lowering, node: Statement): void {
  if (node.kind !== "block" && node.kind !== "label") to.token = node.token;
  switch (node.kind) {
    case "expression":
      return void to.value(node.value);
    case "declaration":
      return declare(to, node);
    case "block":
      for (const inner of node.statements) statement(to, inner);
      return;
    case "if":
      return ifStatement(to, node);
    case "loop":
      return loop(to, node);
    case "switch":
      dispatch(to, node);
      return statement(to, node.body);
    case "label":
      return to.enter(to.blockOf(node.label));
    case "goto":
      markLine(to);
      return to.jump(to.blockOf(node.label));
    case "computed goto":
      to.dispatch ??= { block: to.newBlock(), target: to.temporary() };
      store(to, to.dispatch.target, to.value(node.target));
      return to.jump(to.dispatch.block);
    case "return":
      return returnStatement(to, node.value);
    case "asm":
      return asm(to, node);
  }
}

/** Gives a debugger somewhere to stop on a line that may come to no instruction. */
function markLine(to: Lowering): void {
  if (to.settings.pinsVariables) to.emit("nop");
}

function test(to: Lowering, condition: Expression, yes: Block, no: Block): void {
  to.token = condition.token;
  branch(to, condition, yes, no);
}

function ifStatement(to: Lowering, { arms, otherwise }: StatementOf<"if">): void {
  const join = to.newBlock();
  for (const arm of arms) {
    const [yes, no] = [to.newBlock(), to.newBlock()];
    test(to, arm.test, yes, no);
    to.enter(yes);
    statement(to, arm.body);
    to.jump(join);
    to.enter(no);
  }
  if (otherwise) statement(to, otherwise);
  to.enter(join);
}

function loop(to: Lowering, node: StatementOf<"loop">): void {
  const [top, body, exit] = [to.newBlock(), to.newBlock(), to.blockOf(node.exit)];
  if (!node.testsFirst) to.jump(body);
  to.enter(top);
  if (node.test) test(to, node.test, body, exit);
  to.enter(body);
  statement(to, node.body);
  to.enter(to.blockOf(node.next));
  if (node.step) {
    to.token = node.step.token;
    to.value(node.step);
  }
  to.jump(top);
  to.enter(exit);
}

function returnStatement(to: Lowering, value: Expression | undefined): void {
  const words = value ? to.value(value) : [];
  const { resultAddress } = to;
  if (!resultAddress) return void to.end("return", words);
  if (value) store(to, placeAt(resultAddress, { ...value.type, qualifiers: 0 }), words);
  to.end("return", [resultAddress]);
}
