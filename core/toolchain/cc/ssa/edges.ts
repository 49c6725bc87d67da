// Changes to the flow graph that keep each phi in step with its block's predecessors.

import type { Block, Procedure, Value } from "./ir.ts";

/** `phiArguments` has one for each of `to`'s phis. */
export function addEdge(from: Block, to: Block, phiArguments: Value[] = []): void {
  from.successors.push(to);
  to.predecessors.push(from);
  to.phis.forEach((phi, index) => phi.args.push(phiArguments[index]));
}

export function argumentsFrom(from: Block, to: Block): Value[] {
  if (to.phis.length === 0) return [];
  const at = to.predecessors.indexOf(from);
  return to.phis.map(({ args }) => args[at].actual);
}

/** Makes `to` forget `from`, whose own list is the caller's to change. */
export function dropPredecessor(from: Block, to: Block): void {
  const at = to.predecessors.indexOf(from);
  to.predecessors.splice(at, 1);
  for (const { args } of to.phis) args.splice(at, 1);
}

/** `to` must not be a successor already. */
export function redirect(from: Block, old: Block, to: Block, phiArguments: Value[] = []): void {
  dropPredecessor(from, old);
  addEdge(from, to, phiArguments);
  from.successors[from.successors.indexOf(old)] = from.successors.pop()!;
}

/** Replaces the terminator with a jump to one of its successors. */
export function keepOnly(block: Block, successor: Block): void {
  for (const other of block.successors) if (other !== successor) dropPredecessor(block, other);
  block.successors = [successor];
  Object.assign(block.terminator, { op: "jump", args: [], entries: undefined });
}

export function splitEdge(procedure: Procedure, from: Block, to: Block): Block {
  const middle = procedure.newBlock();
  middle.append(procedure.make("jump", [], from.terminator.token));
  middle.predecessors = [from];
  middle.successors = [to];
  from.successors[from.successors.indexOf(to)] = middle;
  to.predecessors[to.predecessors.indexOf(from)] = middle;
  return middle;
}

/** Moves the code from `index` on into a new block, and leaves `block` without an end. */
export function splitBlock(procedure: Procedure, block: Block, index: number): Block {
  const rest = procedure.newBlock();
  for (const value of block.code.splice(index)) rest.append(value);
  moveSuccessors(block, rest);
  return rest;
}

/** Gives `to` all the ways out of `from`. */
export function moveSuccessors(from: Block, to: Block): void {
  to.successors = from.successors;
  from.successors = [];
  for (const { predecessors } of to.successors) predecessors[predecessors.indexOf(from)] = to;
}
