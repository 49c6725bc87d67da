// Turns slots of the frame into values. This is what puts a function in SSA form.
//
// A slot is split into the fields that are loaded and stored, so the halves of a `long long` and the
// members of a small structure end up in registers too. Its address must go nowhere else.

import { findDominators, walkDominators } from "../ssa/dominators.ts";
import type { Block, Procedure, Slot, Value } from "../ssa/ir.ts";

const MAX_SLOT_SIZE = 128;

interface Field {
  width: number;
  /** The blocks that store it, and those that load it before they do. */
  writers: Set<Block>;
  readers: Block[];
  /** Its value at the point that renaming has reached. */
  current: Value;
}

export function promote(procedure: Procedure): void {
  findDominators(procedure);
  const accesses = findFields(procedure);
  if (accesses.size === 0) return;
  const frontiers = dominanceFrontiers(procedure);
  const phis = new Map<Value, Field>();
  for (const field of new Set(accesses.values())) {
    if (field.readers.length === 0) continue;
    for (const block of joinsOf(field, frontiers)) {
      phis.set(procedure.addPhi(block, block.predecessors.map(() => procedure.undefined)), field);
    }
  }
  rename(procedure, accesses, phis);
  procedure.sweep();
}

/** Gives the field of each load and store that is to go. */
function findFields(procedure: Procedure): Map<Value, Field> {
  const escaped = new Set<Slot>();
  /** For each byte of a slot, the field that it is in. */
  const layouts = new Map<Slot, (Field | undefined)[]>();
  const accesses = new Map<Value, Field>();
  procedure.forEachValue((value) => {
    const { op, args, imm, width, block } = value;
    const isAccess = (op === "load" || op === "store") && !value.isVolatile;
    args.forEach(({ slot }, at) => slot && (at > 0 || !isAccess) && escaped.add(slot));
    const slot = isAccess ? args[0].slot : undefined;
    if (!slot) return;
    if (slot.isPinned || slot.size > MAX_SLOT_SIZE || imm < 0 || imm + width > slot.size) {
      return void escaped.add(slot);
    }
    const layout = layouts.get(slot) ?? layouts.set(slot, Array(slot.size)).get(slot)!;
    const overlapped = Array.from(layout.slice(imm, imm + width));
    const field = overlapped[0] ??
      { width, writers: new Set(), readers: [], current: procedure.undefined };
    if (field.width !== width || overlapped.some((other) => other !== overlapped[0])) {
      escaped.add(slot);
    }
    layout.fill(field, imm, imm + width);
    if (op === "store") field.writers.add(block!);
    else if (!field.writers.has(block!)) field.readers.push(block!);
    accesses.set(value, field);
  });
  for (const access of accesses.keys()) {
    if (escaped.has(access.args[0].slot!)) accesses.delete(access);
  }
  return accesses;
}

/** For each block by index, the joins at which its dominance ends. */
function dominanceFrontiers({ blocks }: Procedure): Block[][] {
  const frontiers = blocks.map((): Block[] => []);
  for (const join of blocks) {
    for (let block of join.predecessors) {
      for (
        ;
        block !== join.dominator && frontiers[block.index].at(-1) !== join;
        block = block.dominator!
      ) {
        frontiers[block.index].push(join);
      }
    }
  }
  return frontiers;
}

/** Where different stores meet, and the field is still to be read. */
function joinsOf({ writers, readers }: Field, frontiers: Block[][]): Set<Block> {
  const live = new Set(readers);
  for (const block of live) {
    for (const from of block.predecessors) if (!writers.has(from)) live.add(from);
  }
  const joins = new Set<Block>();
  const sources = new Set(writers);
  for (const block of sources) {
    for (const join of frontiers[block.index]) {
      if (!live.has(join)) continue;
      joins.add(join);
      sources.add(join);
    }
  }
  return joins;
}

function rename(procedure: Procedure, accesses: Map<Value, Field>, phis: Map<Value, Field>): void {
  walkDominators(procedure, (block) => {
    const undo: [Field, Value][] = [];
    const set = (field: Field, value: Value): void => {
      undo.push([field, field.current]);
      field.current = value;
    };
    for (const phi of block.phis) if (phis.has(phi)) set(phis.get(phi)!, phi);
    for (const value of block.code) {
      const field = accesses.get(value);
      if (!field) continue;
      if (value.op === "store") set(field, value.args[1]);
      if (value.op === "store" || field.width === 4) value.replacement = field.current;
      else {Object.assign(value, {
          op: "and",
          args: [field.current, procedure.constant(256 ** field.width - 1)],
          imm: 0,
          width: 4,
        });}
    }
    for (const to of block.successors) {
      const at = to.phis.length > 0 ? to.predecessors.indexOf(block) : -1;
      for (const phi of to.phis) if (phis.has(phi)) phi.args[at] = phis.get(phi)!.current;
    }
    return () => undo.reverse().forEach(([field, value]) => field.current = value);
  });
}
