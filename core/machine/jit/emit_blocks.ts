// The code of a region's blocks, and of the edges between them.
//
// Two things are put off along the way: storing the flags, and paying for instructions with fuel.
// Both are settled on the edges to a block where paths meet, as far as those paths disagree.

import { BASE_SET, Op } from "../../isa/instructions.ts";
import { Slot } from "../cpu/state.ts";
import { type AccessPlan, loadOrStoreOf, type PlannedAccess } from "./accesses.ts";
import type { Control } from "./control.ts";
import { Outcome } from "./device_access.ts";
import { emitMathStep } from "./emit_math.ts";
import { emitStep, mayBail } from "./emit_step.ts";
import {
  ALL_FLAGS,
  emitCondition,
  emitStoreFlags,
  type Flags,
  flagsAfter,
  flagsGiven,
  flagsInCommon,
  flagUse,
  Source,
  STORED,
} from "./flags.ts";
import type { Frame } from "./frame.ts";
import {
  addressOf,
  baseOpcode,
  type Block,
  type Edge,
  isIndirect,
  setOf,
  spotAfter,
  spotOf,
  type Step,
} from "./graph.ts";
import type { Guards } from "./guards.ts";
import type { Spot } from "./profile.ts";
import { br, call, type Code, type Hint, i32, type Label, plus, when, ZERO } from "./wasm.ts";
import { Shared } from "./workspace.ts";

/** What the rest of the region's function offers. Each label expects flags stored and fuel paid. */
export interface Ports {
  /** Goes on at the address in the `ip` local, in the base set. */
  dispatch: Label;
  /** Returns with that `Exit`, the guest's address being in the `ip` local. */
  exits: { jump: Label; step: Label; fuel: Label; disturbed: Label };
  /** How much more fuel the core has than the `fuel` local says. */
  withheld: Code;
}

/** What has been put off so far. */
interface Debts {
  flags: Flags;
  fuel: number;
}

/** An edge whose settling code is written once all the edges to its block are known. */
interface Arriving extends Debts {
  weight: number;
  settle: Code[];
}

const NO_DEBTS: Debts = { flags: STORED, fuel: 0 };
/** The index of `DeviceAccess.perform`. */
const HOST = 0;
const EVERY_FLAG = 0b1111;
/** An edge with less of the traffic than this is moved out of the way. */
const RARE_SHARE = 0.03;

export class BlockEmitter {
  readonly #arriving = new Map<Block, Arriving[]>();
  /** For each block, the flags that may be looked at before they are replaced. */
  readonly #needed = new Map<Block, number>();

  constructor(
    private readonly frame: Frame,
    private readonly control: Control,
    private readonly plan: AccessPlan,
    private readonly guards: Guards,
    private readonly ports: Ports,
  ) {
    for (const block of control.blocks.toReversed()) {
      this.#needed.set(block, this.#neededFlags(block));
      this.#arriving.set(block, []);
    }
  }

  /** Call it for the blocks in the order of their code. */
  emit(block: Block): Code {
    const { frame } = this;
    let debts = this.#meet(block);
    const code = block.steps.map((step, index) => {
      const before = debts;
      const bail = (): Code => this.#leave(before, spotOf(step), this.ports.exits.step);
      const access = this.plan.get(block)![index];
      const emit = step.definition.set === BASE_SET ? emitStep : emitMathStep;
      debts = { flags: flagsAfter(step, before.flags), fuel: before.fuel + 1 };
      if (step.reachesDevice) return this.#callDevice(step, before, debts);
      return [
        (access?.tests ?? []).map((test) => this.guards.emit(test, bail())),
        emit({
          frame,
          step,
          flags: before.flags,
          ...this.#locate(access),
          bailIf: (condition) => when(condition, bail(), "unlikely"),
        }),
      ];
    });
    return [code, this.#depart(block, debts)];
  }

  #callDevice(step: Step, before: Debts, after: Debts): Code {
    const { frame, frame: { fuel, scratch: outcome }, ports: { withheld, exits } } = this;
    const { kinds: [kind], register, offset, width } = loadOrStoreOf(step)!;
    const isLoad = kind === "read";
    const next = spotAfter(step);
    const address = plus(frame.get(register), offset);
    const loaded = frame.workspace.sharedWord(Shared.loaded).get;
    const threw = i32.eq(outcome.get, i32.const(Outcome.threw));
    return [
      frame.slot(Slot.ip).set(i32.const(next)),
      frame.slot(Slot.fuel).set(plus(i32.add(fuel.get, withheld), -after.fuel)),
      outcome.set(
        call(HOST, address, i32.const(isLoad ? width : -width), isLoad ? ZERO : frame.get(step.b)),
      ),
      fuel.set(plus(i32.sub(frame.slot(Slot.fuel).get, withheld), after.fuel)),
      when(
        threw,
        this.#leave({ ...after, flags: before.flags }, next, exits.disturbed),
        "unlikely",
      ),
      isLoad ? frame.set(step.a, frame.result.tee(loaded)) : [],
      when(outcome.get, this.#leave(after, next, exits.disturbed), "unlikely"),
    ];
  }

  #locate(access: PlannedAccess | undefined): { address: Code; offset: number } {
    if (!access) return { address: [], offset: 0 };
    const { guard, offset, direct } = access;
    if (direct !== undefined) return { address: this.frame.get(direct), offset: 0 };
    return { address: this.frame.guarded(guard).get, offset: offset - guard.start };
  }

  #depart(block: Block, debts: Debts): Code {
    const { frame } = this;
    const { edges, steps } = block;
    const last = steps.at(-1)!;
    const opcode = baseOpcode(last);
    const readTarget = (): Code => opcode === Op.ret ? [] : frame.ip.set(frame.get(last.a));
    const dispatch = (owed: Debts): Code => [this.#settle(owed), br(this.ports.dispatch)];

    if (opcode === Op.b) {
      const given = (holds: boolean): Debts => ({
        flags: flagsGiven(debts.flags, last, holds),
        fuel: debts.fuel,
      });
      const taken = last.i
        ? this.#follow(block, edges[0], given(true))
        : [readTarget(), dispatch(given(true))];
      const onward = edges.at(-1)!;
      return [
        when(emitCondition(frame, debts.flags, last), taken, hintFor(1 - onward.share)),
        this.#follow(block, onward, given(false)),
      ];
    }
    if (!isIndirect(last)) return this.#follow(block, edges[0], debts);
    const guesses = edges.filter(({ to }) => to).map((edge) =>
      when(
        i32.eq(frame.ip.get, i32.const(edge.spot)),
        this.#follow(block, edge, debts),
        hintFor(edge.share),
      )
    );
    return [readTarget(), guesses, dispatch(debts)];
  }

  #follow(from: Block, { spot, to, share }: Edge, debts: Debts): Code {
    const { frame, control, ports } = this;
    if (!to) return this.#leave(debts, spot, ports.exits.jump);
    if (control.isBackEdge(from, to)) {
      const isSpent = i32.ltS(frame.fuel.tee(plus(frame.fuel.get, -debts.fuel)), ZERO);
      return [
        when(isSpent, this.#leave({ ...debts, fuel: 0 }, spot, ports.exits.fuel), "unlikely"),
        emitStoreFlags(frame, debts.flags, this.#needed.get(to)),
        control.goto(from, to),
      ];
    }
    const settle: Code[] = [];
    this.#arriving.get(to)!.push({ ...debts, weight: from.count * share, settle });
    return [settle, control.goto(from, to)];
  }

  /** Decides what is still owed at the start of a block, and makes each edge settle the rest. */
  #meet(block: Block): Debts {
    const edges = this.#arriving.get(block)!;
    // The edges that are not known yet, from the look-up table or backwards, bring no debts.
    const debts = block.isEntry || this.control.isLoopHead(block) ? NO_DEBTS : {
      flags: flagsInCommon(edges.map(({ flags }) => flags)),
      fuel: edges.reduce((x, y) => x.weight >= y.weight ? x : y).fuel,
    };
    const stored = ALL_FLAGS.filter((flag) => debts.flags[flag].source === Source.stored)
      .reduce((mask, flag) => mask | 1 << flag, 0);
    for (const { flags, fuel, settle } of edges) {
      settle.push(
        this.#settle({ flags, fuel: fuel - debts.fuel }, stored & this.#needed.get(block)!),
      );
    }
    return debts;
  }

  #settle({ flags, fuel }: Debts, flagMask: number = EVERY_FLAG): Code {
    const { frame } = this;
    return [
      emitStoreFlags(frame, flags, flagMask),
      fuel === 0 ? [] : frame.fuel.set(plus(frame.fuel.get, -fuel)),
    ];
  }

  #leave(debts: Debts, spot: Spot, exit: Label): Code {
    const { frame } = this;
    return [
      this.#settle(debts),
      frame.ip.set(i32.const(addressOf(spot))),
      // While compiled code runs, the state says that the base set is selected.
      setOf(spot) === BASE_SET ? [] : frame.slot(Slot.set).set(i32.const(setOf(spot))),
      br(exit),
    ];
  }

  /** Blocks that come later must have been done. Wherever the region may be left, all are needed. */
  #neededFlags(block: Block): number {
    let needed = isIndirect(block.steps.at(-1)!) ? EVERY_FLAG : 0;
    for (const { to } of block.edges) needed |= (to && this.#needed.get(to)) ?? EVERY_FLAG;
    for (let index = block.steps.length - 1; index >= 0; index--) {
      const step = block.steps[index];
      const { reads, writes } = flagUse(step);
      const mayLeave = mayBail(step) || this.plan.get(block)![index]?.tests.length;
      needed = mayLeave ? EVERY_FLAG : needed & ~writes | reads;
    }
    return needed;
  }
}

function hintFor(share: number): Hint {
  if (share < RARE_SHARE) return "unlikely";
  return share > 1 - RARE_SHARE ? "likely" : undefined;
}
