// Every operation overwrites an operand, so one that is still needed must first be copied. In
// `*p++ = x` the store needs the old `p` after the addition. This orders and rewrites each block so
// that an old value dies where its successor is made.

import type { Block, Procedure, Value } from "../ssa/ir.ts";
import { isCompare, isSpeculable } from "../ssa/ops.ts";

/** How many operations may be put off at once, which bounds the recursion. */
const MAX_DELAYED = 32;

export function schedule(procedure: Procedure): void {
  for (const block of procedure.blocks) {
    for (const phi of block.phis) stepAfterJoin(procedure, block, phi);
  }
  for (const block of procedure.blocks) {
    delaySteps(block);
    keepFlags(block);
    useSuccessors(procedure, block);
  }
  procedure.sweep();
}

/** In `while (n-- > 0)`, each way in tests the old `n`, so the step is better taken once they meet. */
function stepAfterJoin(procedure: Procedure, block: Block, phi: Value): void {
  const { args } = phi;
  const step = args[0].args[1];
  const isTestedBefore = (arg: Value, at: number): boolean =>
    isSmallAddition(arg) && arg.uses === 1 && arg.args[1] === step &&
    block.predecessors[at].terminator.args[0]?.args[0] === arg.args[0];
  if (!args.every(isTestedBefore)) return;
  // The phi keeps its users, and becomes the step.
  const before = procedure.make("phi", args.map((arg) => arg.args[0]));
  before.block = block;
  block.phis[block.phis.indexOf(phi)] = before;
  block.code.unshift(Object.assign(phi, { op: "add", args: [before, step], token: args[0].token }));
}

/** An operation with a constant needs one register before and after, so it can wait at no cost. */
function delaySteps(block: Block): void {
  const waiting = new Set<Value>();
  const code = block.code.splice(0);
  const place = (value: Value): void => {
    for (const arg of value.args) if (waiting.delete(arg)) place(arg);
    block.code.push(value);
  };
  for (const value of code) {
    const isStep = isSpeculable(value) && !isCompare(value.op) &&
      value.args.at(-1)!.op === "const" && value.op !== "select";
    if (value === code.at(-1) || waiting.size === MAX_DELAYED) {
      // What the terminator tests comes last, so that it leaves the flags.
      const tested = value.args[0]?.args[0];
      const ready = [...waiting].sort((a, b) => Number(a === tested) - Number(b === tested));
      for (const each of ready) if (waiting.delete(each)) place(each);
    }
    if (isStep) waiting.add(value);
    else place(value);
  }
}

/** A step between a value and its test against zero would spoil the flags, so it goes before both. */
function keepFlags(block: Block): void {
  const { code, terminator: { op, args: [test] } } = block;
  if (op !== "branch" || !test.args[1]?.is(0) || !/^(eq|ne|lt|ge)$/.test(test.op)) return;
  const at = test.args[0].block === block ? code.lastIndexOf(test.args[0]) : -1;
  if (at < 0 || code[at].op === "result" || code.length - at > MAX_DELAYED) return;
  const tail = code.slice(at, -1);
  const steps = tail.slice(1).filter((value) => value.op !== "store" && !isCompare(value.op));
  const isOnlyAddress = (value: Value): boolean =>
    tail.every((user) =>
      steps.includes(user) || !user.args.includes(value, Number(/^(load|store)$/.test(user.op)))
    );
  const canMove = (step: Value): boolean =>
    isSmallAddition(step) && !tail.includes(step.args[0]) && isOnlyAddress(step.args[0]);
  if (steps.every(canMove)) {
    code.splice(
      at,
      tail.length,
      ...steps,
      ...tail.filter((value) => !steps.includes(value)),
    );
  }
}

function isSmallAddition({ op, args: [first, second] }: Value): boolean {
  return op === "add" && first.block !== undefined && second.op === "const" &&
    Math.abs(second.imm) < 1024;
}

/** After `q = p + 1`, `p[0]` is `q[-1]`, and `p == 0` is `q == 1`. */
function useSuccessors(procedure: Procedure, block: Block): void {
  const successors = new Map<Value, Value>();
  for (const value of [...block.code]) {
    const { op, args } = value;
    const [first] = args;
    if (isSmallAddition(value)) successors.set(first, value);
    if ((op === "load" || op === "store") && successors.has(first)) {
      args[0] = successors.get(first)!;
      value.imm -= args[0].args[1].imm;
    } else if (
      op === "branch" && (first.op === "eq" || first.op === "ne") && first.args[1].op === "const"
    ) {
      const next = successors.get(first.args[0]);
      if (next?.args[0].op !== "phi") continue;
      const constant = procedure.constant(first.args[1].imm + next.args[1].imm);
      args[0] = block.insertLast(procedure.make(first.op, [next, constant], first.token));
    }
  }
}
