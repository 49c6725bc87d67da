// Puts the bodies of small functions, and of those that are called once, in place of their calls.

import { addEdge, splitBlock } from "../ssa/edges.ts";
import { estimateFrequencies } from "../ssa/frequency.ts";
import type { Block, Global, Procedure, Value } from "../ssa/ir.ts";
import { findLoops } from "../ssa/loops.ts";
import { isCompare } from "../ssa/ops.ts";
import type { Settings } from "../settings.ts";

/** The largest body, in instructions, that is inlined for each reason. */
const MAX_SIZE = { anywhere: 24, inLoop: 50, declaredInline: 100, calledOnce: 500 };
/** No caller grows beyond this, but by `always_inline`. */
const MAX_CALLER_SIZE = 8000;
const MAX_FORCED_SIZE = 200_000;
/** A caller that recurses would need its callee's frame at each level. */
const MAX_FRAME = 256;
const COLD = 0.02;

interface Summary {
  size: number;
  frame: number;
}

export class Inliner {
  /** Of the functions that are finished, and can be inlined. */
  readonly #summaries = new Map<Global, Summary>();

  /** `references` counts the places that name each global. */
  constructor(
    private readonly settings: Settings,
    private readonly references: Map<Global, number>,
  ) {}

  offer(procedure: Procedure): void {
    const { global, needsOwnFrame, returnsTwice, labels } = procedure;
    const { noinline, naked, weak } = global.variable!.attributes;
    if (needsOwnFrame || returnsTwice || labels.length > 0 || noinline || naked || weak) return;
    this.#summaries.set(global, summarise(procedure));
  }

  /** Says whether it changed anything. */
  inlineInto(caller: Procedure): boolean {
    const isCandidate = ({ op, args }: Value): boolean =>
      op === "call" && this.#summaries.has(args[0].global!);
    if (!caller.blocks.some(({ code }) => code.some(isCandidate))) return false;
    estimateFrequencies(caller, findLoops(caller));
    const count = caller.blocks.length;
    let { size } = summarise(caller);
    for (const block of [...caller.blocks]) {
      // From the end, so that each split moves only the code up to the next.
      for (let at = block.code.length; at-- > 0;) {
        const call = block.code[at];
        if (!isCandidate(call) || !this.#isWorthIt(call, block, size)) continue;
        size += this.#summaries.get(call.args[0].global!)!.size;
        inline(caller, block, at);
      }
    }
    return caller.blocks.length > count;
  }

  #isWorthIt({ args }: Value, block: Block, callerSize: number): boolean {
    const callee = args[0].global!;
    const { size, frame } = this.#summaries.get(callee)!;
    const { attributes, isInline } = callee.variable!;
    if (attributes.alwaysInline) return callerSize + size < MAX_FORCED_SIZE;
    if (!this.settings.optimizes || frame > MAX_FRAME) return false;
    if (size <= args.length + 1) return true;
    if (callerSize + size > MAX_CALLER_SIZE || attributes.cold) return false;
    if (this.references.get(callee) === 1 && !callee.isKept) return size <= MAX_SIZE.calledOnce;
    if (this.settings.forSize || block.frequency < COLD) return false;
    return size <=
      (isInline ? MAX_SIZE.declaredInline : block.loop ? MAX_SIZE.inLoop : MAX_SIZE.anywhere);
  }
}

function summarise(procedure: Procedure): Summary {
  let size = 0;
  const slots = new Set<Value>();
  procedure.forEachValue(({ op, args }) => {
    if (op === "call") size += args.length;
    else if (!/^(jump|parameter|result|return|phi)$/.test(op) && !isCompare(op)) {
      size += op === "branch" ? 2 : 1;
    }
    for (const arg of args) if (arg.slot) slots.add(arg);
  });
  return { size, frame: [...slots].reduce((sum, { slot }) => sum + slot!.size, 0) };
}

function inline(caller: Procedure, block: Block, at: number): void {
  const rest = splitBlock(caller, block, at + 1);
  const call = block.code.pop()!;
  const [target, ...given] = call.args;
  const callee = target.global!.procedure!;
  const results = rest.code.slice(0, 2).filter(({ op, args }) =>
    op === "result" && args[0] === call
  );
  for (const result of results) result.replacement = caller.addPhi(rest);

  const blocks = new Map(callee.blocks.map((each) => [each, caller.newBlock()]));
  const twins = new Map<Value, Value>();
  callee.forEachValue((value) =>
    twins.set(
      value,
      value.op === "parameter" ? given[value.imm] ?? caller.undefined : caller.clone(value, []),
    )
  );
  const twin = (value: Value): Value =>
    twins.get(value) ?? twins.set(value, leafIn(caller, value)).get(value)!;

  for (const [original, copy] of blocks) {
    copy.predecessors = original.predecessors.map((each) => blocks.get(each)!);
    copy.successors = original.successors.map((each) => blocks.get(each)!);
    for (const value of [...original.phis, ...original.code]) {
      if (value.op === "parameter" || value.op === "body") continue;
      const own = Object.assign(twin(value), { args: value.args.map(twin), block: copy });
      (value.op === "phi" ? copy.phis : copy.code).push(own);
    }
    const { terminator } = copy;
    if (terminator.op !== "return") continue;
    addEdge(copy, rest, results.map(({ imm }) => terminator.args[imm] ?? caller.undefined));
    Object.assign(terminator, { op: "jump", args: [], imm: 0 });
  }
  block.append(caller.make("jump", [], call.token));
  addEdge(block, blocks.get(callee.blocks[0])!);
}

function leafIn(caller: Procedure, { op, imm, global, slot }: Value): Value {
  if (slot) return caller.slotAddress({ size: slot.size, isPinned: slot.isPinned });
  return global
    ? caller.addressOf(global)
    : op === "const"
    ? caller.constant(imm)
    : caller.undefined;
}
