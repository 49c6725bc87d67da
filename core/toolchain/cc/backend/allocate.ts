// Register allocation. Live ranges choose in turn, the longest first, and each takes the register
// that costs the fewest instructions:
//
//   r0 to r7     a push and a pop around each call that it outlives
//   r8 to r29    a push and a pop for its whole region, unless another has paid for those
//   either       less the copies that it saves
//
// If none is free, it evicts ranges that make thinner use of theirs, or else lives in the frame.

import { FP } from "../../../isa/instructions.ts";
import { errorAt } from "../../preprocess/diagnostics.ts";
import type { Slot } from "../ssa/ir.ts";
import { coalesce } from "./coalesce.ts";
import {
  findLifetimes,
  isReadLate,
  type Lifetime,
  type Numbering,
  numberInstructions,
} from "./liveness.ts";
import {
  ARGUMENT_REGISTERS,
  FIRST_VIRTUAL,
  GENERAL_REGISTERS,
  Instruction,
  type MachineFunction,
  type Region,
  tiedUses,
} from "./machine.ts";
import { ALL_REGISTERS, Occupancy } from "./occupancy.ts";

const CALLER_SAVED = (1 << ARGUMENT_REGISTERS) - 1;
/** Arguments and results want the low ones, so a range with no wish keeps away from them. */
const PREFERENCE = Array.from(
  { length: GENERAL_REGISTERS },
  (_, at) => at < ARGUMENT_REGISTERS ? ARGUMENT_REGISTERS - 1 - at : at,
);

interface LiveRange extends Lifetime {
  id: number;
  length: number;
  /** The instructions that spilling it would add, and that for each position that it takes up. */
  weight: number;
  density: number;
  /** Its one definition, if that can be repeated anywhere. */
  recipe?: Instruction;
  partners: { id: number; weight: number }[];
  register?: number;
}

export function allocateRegisters(machine: MachineFunction): void {
  new Allocator(machine, numberInstructions(machine)).run();
}

class Allocator {
  /** By virtual register. */
  readonly #ranges: LiveRange[] = [];
  readonly #occupancy: Occupancy;
  /** For each instruction, how often the calls before it run. */
  readonly #callsBefore: Float64Array;
  /** What each region has paid for saving around calls since it last took a register of its own. */
  readonly #regret = new Map<Region, number>();
  readonly #before = new Map<Instruction, Instruction[]>();
  readonly #after = new Map<Instruction, Instruction[]>();
  readonly #dropped = new Set<Instruction>();
  /** The last goes first. */
  #queue: LiveRange[] = [];

  constructor(private readonly machine: MachineFunction, private readonly numbering: Numbering) {
    const { instructions, blocks } = numbering;
    this.#occupancy = new Occupancy(2 * instructions.length);
    this.#callsBefore = new Float64Array(instructions.length + 1);
    instructions.forEach(({ op, forbidsSaving }, number) => {
      this.#callsBefore[number + 1] = this.#callsBefore[number] +
        (op === "call" ? blocks[number].frequency : 0);
      if (forbidsSaving) this.#occupancy.reserve(CALLER_SAVED, [2 * number + 1, 2 * number + 2]);
    });
  }

  run(): void {
    const lifetimes = findLifetimes(this.machine, this.numbering);
    const affinities = coalesce(this.numbering, lifetimes);
    lifetimes.forEach((lifetime, id) => {
      if (!lifetime) return;
      if (id >= FIRST_VIRTUAL) return void this.#add(id, lifetime);
      this.#occupancy.reserve(1 << id, lifetime.ranges);
    });
    for (const { a, b, weight } of affinities) {
      this.#ranges[a]?.partners.push({ id: b, weight });
      this.#ranges[b]?.partners.push({ id: a, weight });
    }
    this.#queue = this.#queue.sort((a, b) => a.length - b.length);
    for (let range; (range = this.#queue.pop());) this.#place(range);
    this.#rewrite();
  }

  #add(id: number, lifetime: Lifetime): LiveRange {
    const { instructions, blocks } = this.numbering;
    const { ranges, occurrences } = lifetime;
    const writes = occurrences.filter((position) => position % 2 === 1);
    const only = writes.length === 1 ? instructions[writes[0] >> 1] : undefined;
    const recipe = only && /^(li|la|lea)$/.test(only.op) ? only : undefined;
    let [weight, length] = [0, 0];
    for (const position of occurrences) {
      const { op, defs, uses } = instructions[position >> 1];
      if (op !== "mov" || defs[0] !== uses[0]) {
        weight += blocks[position >> 1].frequency * (recipe && position % 2 ? -1 : 1);
      }
    }
    for (let at = 0; at < ranges.length; at += 2) length += ranges[at + 1] - ranges[at];
    const range = this.#ranges[id] = {
      ranges,
      occurrences,
      id,
      length,
      weight,
      density: weight / length,
      recipe,
      partners: [],
    };
    this.#queue.push(range);
    return range;
  }

  #place(range: LiveRange): void {
    const free = ALL_REGISTERS & ~this.#occupancy.busyIn(range.ranges) || this.#evictFor(range);
    const region = this.#regionOf(range);
    const saving = 2 * this.#callsWithin(range);
    const opening = 2 * region.head.frequency;
    const regret = this.#regret.get(region) ?? 0;
    let paid = 0;
    for (let outer: Region | undefined = region; outer; outer = outer.outer) {
      paid |= outer.registers;
    }

    const costs = PREFERENCE.map((_, register) =>
      register < ARGUMENT_REGISTERS
        ? saving
        : paid & 1 << register
        ? 0
        : saving > 0
        ? Math.max(opening - regret, 1e-6)
        : opening
    );
    for (const { id, weight } of range.partners) {
      const register = id < FIRST_VIRTUAL ? id : this.#ranges[id].register;
      if (register !== undefined) costs[register] -= weight;
    }
    let best: number | undefined;
    for (const register of PREFERENCE) {
      if (free & 1 << register && (best === undefined || costs[register] < costs[best])) {
        best = register;
      }
    }
    // A frame that is there only for spills has its own cost.
    const spilling = range.weight + (range.recipe ? 0 : opening);
    if (best === undefined || costs[best] > Math.max(spilling, 0)) return this.#spill(range);

    if (best < ARGUMENT_REGISTERS) this.#regret.set(region, regret + saving);
    else if (!(paid & 1 << best)) {
      region.registers |= 1 << best;
      this.#regret.delete(region);
    }
    range.register = best;
    this.#occupancy.take(best, range.ranges, range.id);
  }

  /** Its first position is in the outermost. */
  #regionOf({ ranges }: LiveRange): Region {
    return this.numbering.blocks[ranges[0] >> 1].region;
  }

  /** How often it must outlive a call. */
  #callsWithin({ ranges }: LiveRange): number {
    let calls = 0;
    for (let at = 0; at < ranges.length; at += 2) {
      calls += Math.max(
        this.#callsBefore[ranges[at + 1] >> 1] - this.#callsBefore[ranges[at] + 1 >> 1],
        0,
      );
    }
    return calls;
  }

  /** Returns the mask of the register that it has freed, or 0. */
  #evictFor(range: LiveRange): number {
    let best: { register: number; victims: LiveRange[]; cost: number } | undefined;
    for (const register of PREFERENCE) {
      const ids = this.#occupancy.holders(
        register,
        range.ranges,
        (id) => this.#ranges[id].density < range.density,
      );
      const victims = ids?.map((id) => this.#ranges[id]);
      const cost = victims?.reduce((sum, { weight }) => sum + weight, 0) ?? Infinity;
      if (cost < (best?.cost ?? range.weight)) best = { register, victims: victims!, cost };
    }
    for (const victim of best?.victims ?? []) {
      this.#occupancy.release(victim.register!, victim.ranges);
      victim.register = undefined;
      this.#queue.push(victim);
    }
    return best ? 1 << best.register : 0;
  }

  /** Each instruction that uses it gets a range of its own, which is too short to be spilled. */
  #spill({ id, occurrences, recipe, weight }: LiveRange): void {
    const slot: Slot = { size: 4 };
    for (const number of new Set(occurrences.map((position) => position >> 1))) {
      const instruction = this.numbering.instructions[number];
      const { op, defs, uses, token } = instruction;
      if (weight === Infinity) {
        throw errorAt(token!, "this needs more registers than the machine has");
      }
      const [reads, writes] = [uses.includes(id), defs.includes(id)];
      if (instruction === recipe || (op === "mov" && reads && writes)) {
        this.#dropped.add(instruction);
        continue;
      }
      const own = this.machine.registerCount++;
      const ranges = [
        2 * number + Number(!reads),
        2 * number + (writes || isReadLate(instruction, id) ? 2 : 1),
      ];
      const partners = (op === "mov" ? [...defs, ...uses] : writes ? tiedUses(instruction) : defs)
        .filter((other) =>
          other !== id && (other >= FIRST_VIRTUAL || (other >= 0 && other < GENERAL_REGISTERS))
        )
        .map((other) => ({ id: other, weight: this.numbering.blocks[number].frequency }));
      Object.assign(this.#add(own, { ranges, occurrences: [2 * number] }), {
        weight: Infinity,
        density: Infinity,
        partners,
      });
      instruction.uses = uses.map((each) => each === id ? own : each);
      instruction.defs = defs.map((each) => each === id ? own : each);
      if (reads) {
        const reload = recipe
          ? new Instruction(recipe.op, [own], [], token).with({
            imm: recipe.imm,
            global: recipe.global,
            slot: recipe.slot,
          })
          : new Instruction("lw", [own], [FP], token).with({ slot });
        listAt(this.#before, instruction).push(reload);
      }
      if (writes && op !== "table") {
        listAt(this.#after, instruction).push(
          new Instruction("stw", [], [FP, own], token).with({ slot }),
        );
      }
    }
  }

  #rewrite(): void {
    const physical = (id: number): number => id < FIRST_VIRTUAL ? id : this.#ranges[id].register!;
    let number = 0;
    for (const block of this.machine.blocks) {
      block.code = block.code.flatMap((instruction) => {
        const { op, token } = instruction;
        const saved = op === "call" ? this.#occupancy.heldAcross(2 * number, CALLER_SAVED) : [];
        number++;
        return this.#dropped.has(instruction) ? [] : [
          ...this.#before.get(instruction) ?? [],
          ...saved.map((register) => new Instruction("push", [], [register], token)),
          instruction,
          ...saved.toReversed().map((register) => new Instruction("pop", [register], [], token)),
          ...this.#after.get(instruction) ?? [],
        ];
      });
      for (const instruction of block.code) {
        instruction.defs = instruction.defs.map(physical);
        instruction.uses = instruction.uses.map(physical);
      }
    }
  }
}

function listAt<Key, T>(lists: Map<Key, T[]>, key: Key): T[] {
  return lists.get(key) ?? lists.set(key, []).get(key)!;
}
