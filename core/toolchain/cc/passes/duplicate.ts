// Gives chosen predecessors their own copy of a block, which the simplifier can then specialise.
//
// A value of the block may be used after it, where there are now several to choose from. Such a value
// is sent through a slot, and promote.ts finds the phis that this needs.

import { addEdge, argumentsFrom, redirect } from "../ssa/edges.ts";
import type { Block, Procedure, Value } from "../ssa/ir.ts";
import { promote } from "./promote.ts";

/** The predecessors that get a copy, by block. No such block may be its own successor. */
export type Copies = Map<Block, Block[]>;

export function duplicate(procedure: Procedure, copies: Copies): void {
  if (copies.size === 0) return;
  demote(procedure, copies);
  for (const [block, predecessors] of copies) {
    for (const from of predecessors) copyFor(procedure, block, from);
  }
  promote(procedure);
}

export function canDuplicate({ code, label, terminator }: Block, maxSize: number): boolean {
  return code.length <= maxSize && !label && terminator.op !== "indirect" &&
    terminator.op !== "table" &&
    code.every(({ op }) => op !== "asm" && op !== "parameter");
}

function demote(procedure: Procedure, copies: Copies): void {
  const slots = new Map<Value, Value>();
  const reload = (value: Value, into: Block, token: Value["token"]): Value | undefined => {
    if (!value.block || value.block === into || !copies.has(value.block)) return undefined;
    if (!slots.has(value)) slots.set(value, procedure.slotAddress({ size: 4 }));
    return procedure.make("load", [slots.get(value)!], token);
  };
  for (const block of procedure.blocks) {
    for (const value of block.code.splice(0)) {
      value.args = value.args.map((arg) => {
        const load = reload(arg, block, value.token);
        return load ? block.append(load) : arg;
      });
      block.append(value);
    }
  }
  for (const block of procedure.blocks) {
    for (const phi of block.phis) {
      phi.args = phi.args.map((arg, at) => {
        const load = reload(arg, block.predecessors[at], undefined);
        return load ? block.predecessors[at].insertLast(load) : arg;
      });
    }
  }
  for (const [value, slot] of slots) {
    value.block!.insertLast(procedure.make("store", [slot, value], value.token));
  }
}

function copyFor(procedure: Procedure, block: Block, from: Block): void {
  const copy = procedure.newBlock();
  const entering = argumentsFrom(from, block);
  const twins = new Map(block.phis.map((phi, at) => [phi, entering[at]]));
  const twin = (value: Value): Value => twins.get(value) ?? value;
  for (const value of block.code) {
    twins.set(value, copy.append(procedure.clone(value, value.args.map(twin))));
  }
  for (const to of block.successors) addEdge(copy, to, argumentsFrom(block, to).map(twin));
  redirect(from, block, copy);
}
