// How each block passes control on, and how the paths that meet at a block are made to agree.

import { BASE_SET, Op } from "../../../isa/instructions.ts";
import { Action } from "../exits.ts";
import { linkFor, routeOf, slotOf } from "../links.ts";
import {
  call,
  callSlot,
  end,
  i32,
  plus,
  rarely,
  receive,
  ret,
  tailCall,
  tailCallSlot,
  type Value,
  when,
} from "../wasm/assembler.ts";
import { type Context, Import } from "./context.ts";
import { learn } from "./flags.ts";
import { Path } from "./frame.ts";
import { type Block, End, sideEnteredLoop, type Target } from "./graph.ts";
import { emitCondition, v } from "./instructions.ts";
import { checksFuel } from "./liveness.ts";
import { NO_REGISTER } from "./step.ts";
import { lastEdgeOf, type Structure } from "./structure.ts";
import { emitSwitch } from "./switch.ts";

export class Edges {
  /** By index: what holds at a block's start, on all the edges to it that have been compiled. */
  readonly arrivals: Path[] = [];

  constructor(private readonly context: Context, private readonly structure: Structure) {}

  emitPad(to: Block): void {
    this.context.frame.path = new Path();
    this.#arrive(to);
    this.structure.goto(undefined, to);
  }

  emitEnd(block: Block): void {
    const { context } = this;
    const { frame } = context;
    const { ip, step } = frame;
    switch (block.end) {
      case End.next:
        return this.#emitEdge(block, block.next);
      case End.branch:
        return this.#emitBranch(block);
      case End.call:
        this.#emitCall();
        return this.#emitEdge(block, block.next);
      case End.return:
        frame.settle();
        if (step.op === Op.ret) return ret(ip.get(), frame.fuel.get());
        return tailCall(Import.returnFromInterrupt, i32.const(step.address), frame.fuel.get());
      case End.inlinedReturn:
        rarely(i32.ne(ip.get(), i32.const(addressOf(block.next!))));
        context.exit(Action.jump, undefined);
        end();
        return this.#emitEdge(block, block.next);
      case End.jump:
        ip.set(v(frame));
        if (block.next === undefined) return context.exit(Action.jump, undefined, step.address);
        return this.#emitEdge(block, block.next);
      case End.dispatch:
        emitSwitch(ip, block.cases, (target) => this.#aside(() => this.#emitEdge(block, target)));
        return context.exit(Action.jump, undefined, block.address);
    }
  }

  /** For code that the main path does not run. */
  #aside(emit: () => void): void {
    const { frame } = this.context;
    const { path } = frame;
    frame.path = path.clone();
    emit();
    frame.path = path;
  }

  #emitBranch(block: Block): void {
    const { frame } = this.context;
    const { cond, want } = frame.step;
    const follow = (isTaken: boolean): void => {
      learn(frame.path, cond, isTaken === Boolean(want));
      if (isTaken && block.taken === undefined) frame.ip.set(v(frame));
      this.#emitEdge(block, isTaken ? block.taken : block.next);
    };
    const isTakenFirst = lastEdgeOf(block) === block.next;
    const leaves = typeof (isTakenFirst ? block.taken : block.next) !== "object";
    const holds = emitCondition(frame);
    (leaves ? rarely : when)(isTakenFirst ? holds : i32.eqz(holds));
    this.#aside(() => follow(isTakenFirst));
    end();
    follow(!isTakenFirst);
  }

  /** With no target, it leads to the address in the local. */
  #emitEdge(from: Block, to: Target | undefined): void {
    const { context, structure } = this;
    const { frame } = context;
    if (typeof to !== "object") return this.#emitLeaving(to);
    if (checksFuel(from, to)) {
      const { remainder } = to;
      rarely(i32.ltS(frame.fuel.get(), i32.const(frame.path.debt + to.fuelNeeded)));
      if (remainder) this.#aside(() => this.#emitEdge(from, remainder));
      else context.exit(Action.refuel, to.end === End.dispatch ? undefined : to.address);
      end();
    }
    const entered = sideEnteredLoop(from, to);
    if (entered) {
      frame.settle();
      return structure.gotoPad(to, entered);
    }
    this.#arrive(to);
    structure.goto(from, to);
  }

  #emitLeaving(to: number | undefined): void {
    const { context } = this;
    const { frame } = context;
    if (context.set !== BASE_SET) return context.exit(Action.interpret, to);
    if (to === undefined || !context.environment.isFunction(to)) {
      return context.exit(Action.jump, to);
    }
    frame.settle();
    this.#pass(tailCallSlot, to, 0);
  }

  #arrive(to: Block): void {
    const { frame } = this.context;
    const { path } = frame;
    if (!this.structure.isMerge(to)) return void (this.arrivals[to.index] = path);

    // Both paths to a return site start with nothing in locals, and are best left so.
    const loop = to.predecessors.every(({ end }) => end === End.call) ? undefined : to.loop;
    const dirty = loop?.dirty ?? 0;
    const cached = (loop?.cached ?? 0) & to.liveRegisters | dirty;
    const earlier = this.arrivals[to.index];
    frame.storeFlags(to.liveFlags);
    frame.store(~dirty);
    frame.load(cached);
    frame.pay(to.isHeader ? 0 : earlier?.debt ?? path.debt);
    if (to.isHeader) this.arrivals[to.index] = Object.assign(new Path(), { cached, dirty });
    else if (!earlier) this.arrivals[to.index] = path;
    else {
      earlier.cached &= path.cached;
      earlier.dirty |= path.dirty;
      earlier.pointers = earlier.pointers.filter((one) =>
        path.pointers.some(({ register, guard, delta }) =>
          register === one.register && guard === one.guard && delta === one.delta
        )
      );
    }
  }

  /** A guest call is a Wasm call. If it comes back with another address, this region returns too. */
  #emitCall(): void {
    const { frame, start, position } = this.context;
    const { ip, fuel, depth, step } = frame;
    const isDirect = step.op === Op.call && step.source === NO_REGISTER;
    if (!isDirect) ip.set(v(frame));
    frame.settle();
    const nested = (): Value => plus(depth.get(), -1);
    if (isDirect && step.imm === start) {
      call(Import.count + position.index, i32.const(start), i32.const(0), fuel.get(), nested());
    } else if (step.op === Op.call) this.#pass(callSlot, isDirect ? step.imm : undefined, -1);
    else {call(
        Import.interrupt,
        i32.const(step.address),
        ip.get(),
        fuel.get(),
        nested(),
      );}
    receive(ip, fuel);
    rarely(i32.ne(ip.get(), i32.const(step.address + 4)));
    ret(ip.get(), fuel.get());
    end();
  }

  /** Calls or jumps to the region at `to`, or else at the address in the local. */
  #pass(how: typeof callSlot, to: number | undefined, nesting: number): void {
    const { environment, frame: { ip, fuel, depth, scratch: link } } = this.context;
    const nested = (): Value => plus(depth.get(), nesting);
    if (to !== undefined) {
      return how(
        i32.const(to),
        i32.const(0),
        fuel.get(),
        nested(),
        i32.const(environment.callSlot(to)),
      );
    }
    link.set(linkFor(environment.layout, ip));
    how(ip.get(), routeOf(link.get()), fuel.get(), nested(), slotOf(link.get()));
  }
}

function addressOf(target: Target): number {
  return typeof target === "number" ? target : target.address;
}
