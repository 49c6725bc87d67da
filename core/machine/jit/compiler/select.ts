// Chooses what goes into a region: all that has been seen to run and that jumps lead to from its
// roots. That is usually the hot part of one guest function, with its small callees inlined.

import { BASE_SET, Op } from "../../../isa/instructions.ts";
import { Block, End, type Target } from "./graph.ts";
import { NO_REGISTER, type Step } from "./step.ts";
import { unroll } from "./unroll.ts";

/** The guest's code, and what is known of how it runs. */
export interface Source {
  stepAt(address: number, set: number): Step | undefined;
  countAt(address: number): number;
  /** Where the jump to a register at `address` has been seen to go. */
  targetsOf(address: number): Iterable<number>;
  /** Whether the code at `address` is to be left to another region. */
  isBoundary(address: number): boolean;
}

export interface Selection {
  blocks: Block[];
  /** Of all blocks. */
  steps: Step[];
}

/** A block is cut here, so that fuel is never asked for far ahead. */
const MAX_BLOCK_SIZE = 48;
const MAX_INLINED_SIZE = 40;
/** How deep such a function is inlined into itself, and to what size at each call. */
const MAX_RECURSION = 3;
const MAX_RECURSIVE_SIZE = 160;

/** The first root is an entry, and the others are if nothing leads to them. More may be added meanwhile. */
export function selectRegion(roots: number[], source: Source, maxSize: number): Selection {
  const scope = new Scope(source, maxSize, false, MAX_RECURSION + 1);
  for (const root of roots) scope.explore(root);
  const blocks: Block[] = [];
  const byAddress = scope.build(blocks);
  blocks.push(...dispatchersFor(blocks, byAddress, source));
  blocks.push(...blocks.flatMap((block) => unroll(block, maxSize)));
  for (const block of blocks) block.connect();
  // A dispatcher is the entry for its cases.
  if (blocks[0]?.predecessors.every(({ end }) => end !== End.dispatch)) blocks[0].isEntry = true;
  for (const block of blocks) block.isEntry ||= block.predecessors.length === 0;
  return { blocks, steps: blocks.flatMap((block) => block.steps) };
}

/** The code of the region itself, or of one inlined call. */
class Scope {
  size = 0;
  /** False once something is found that an inlined function must not do. */
  #canBeInlined = true;
  /** By address plus instruction set. */
  readonly #steps = new Map<number, Step>();
  readonly #leaders = new Set<number>();
  /** By the address of the call. */
  readonly #inlined = new Map<number, Scope>();
  readonly #queue: number[] = [];

  constructor(
    private readonly source: Source,
    private readonly maxSize: number,
    private readonly isInlined: boolean,
    /** If it is not 0 it may make calls, and if it is over 1 those to itself are inlined. */
    private readonly levels: number,
  ) {}

  explore(root: number): void {
    this.#scan(root, true);
    for (const address of this.#queue) this.#scan(address, false);
    this.#queue.length = 0;
  }

  /** Decodes up to the next jump, and queues where that leads. */
  #scan(start: number, isRoot: boolean): void {
    const { source } = this;
    let set = BASE_SET;
    for (let address = start;; address = address + 4 | 0) {
      if (set === BASE_SET) {
        if (this.#steps.has(address)) return void this.#leaders.add(address);
        const isOwn = this.isInlined || isRoot && address === start;
        if (!isOwn && source.isBoundary(address)) return;
      }
      if (this.size >= this.maxSize || this.isInlined && !this.#canBeInlined) return;
      const step = source.stepAt(address, set);
      if (!step) return;
      this.#steps.set(address + set, step);
      this.size++;
      if (address === start) this.#leaders.add(start);
      if (step.op === Op.sis) set = step.imm;
      else if (endsBlock(step)) return this.#follow(step);
      const isLong = address - start >= 4 * MAX_BLOCK_SIZE && set === BASE_SET;
      if (isLong) return void this.#queue.push(address + 4 | 0);
    }
  }

  #follow(step: Step): void {
    const { op, address, imm } = step;
    const isDirect = step.source === NO_REGISTER;
    const next = address + 4 | 0;
    const ifSeen = (target: number): unknown =>
      this.source.countAt(target) > 0 && this.#queue.push(target);
    if (op === Op.b) {
      if (isDirect) ifSeen(imm);
      ifSeen(next);
    } else if (op === Op.j && isDirect) this.#queue.push(imm);
    else if (op === Op.call && isDirect && this.#inline(step)) this.#queue.push(next);
    else if (op !== Op.ret) {
      if (op !== Op.call || this.levels === 0) this.#canBeInlined = false;
      if (op === Op.j) this.#queue.push(...this.source.targetsOf(address));
      else if (op !== Op.retint) ifSeen(next);
    }
  }

  #inline({ address, imm }: Step): boolean {
    if (this.source.countAt(imm) === 0) return false;
    // Inlining other callees that make calls has gained nothing on real programs.
    const levels = this.levels > 1 && this.#steps.has(imm) ? this.levels - 1 : 0;
    // A copy of a recursive function leaves room for the rest of its own code.
    const left = this.maxSize - this.size - (this.isInlined && levels > 0 ? MAX_INLINED_SIZE : 0);
    const room = Math.min(left, levels > 0 ? MAX_RECURSIVE_SIZE : MAX_INLINED_SIZE);
    const callee = new Scope(this.source, room, true, levels);
    callee.explore(imm);
    if (!callee.#canBeInlined || callee.size === 0 || callee.size >= room) return false;
    if (callee.#steps.size >= MAX_INLINED_SIZE) return false;
    this.#inlined.set(address, callee);
    this.size += callee.size;
    return true;
  }

  /** Adds the scope's blocks to `all`, and returns its own by their addresses. */
  build(all: Block[], returnSite?: Target): Map<number, Block> {
    const blocks = new Map<number, Block>();
    for (const address of this.#leaders) {
      const block = new Block(address, this.source.countAt(address) || 1, this.isInlined);
      blocks.set(address, block);
      all.push(block);
    }
    const at = (address: number): Target => blocks.get(address) ?? address;
    for (const block of blocks.values()) {
      const { op, address, source, imm } = this.#fill(block);
      const next = address + 4 | 0;
      block.next = block.set === BASE_SET ? at(next) : next;
      if (op === Op.b) {
        block.end = End.branch;
        if (source === NO_REGISTER) block.taken = at(imm);
      } else if (op === Op.j) {
        if (source !== NO_REGISTER) block.end = End.jump;
        block.next = source === NO_REGISTER ? at(imm) : undefined;
      } else if (op === Op.ret || op === Op.retint) {
        block.end = this.isInlined ? End.inlinedReturn : End.return;
        block.next = returnSite;
      } else if (op === Op.call && this.#inlined.has(address)) {
        block.next = this.#inlined.get(address)!.build(all, block.next).get(imm);
      } else if (op === Op.call || op === Op.int) {
        block.end = End.call;
        if (block.next instanceof Block && !this.isInlined) block.next.isEntry = true;
      }
    }
    return blocks;
  }

  /** Returns the block's last step. */
  #fill(block: Block): Step {
    for (let step = this.#steps.get(block.address)!;;) {
      block.steps.push(step);
      if (step.op === Op.sis) block.set = step.imm;
      const next = (step.address + 4 | 0) + block.set;
      if (endsBlock(step) || this.#leaders.has(next) || !this.#steps.has(next)) return step;
      step = this.#steps.get(next)!;
    }
  }
}

function endsBlock({ op }: Step): boolean {
  return op === Op.b || op === Op.j || op >= Op.int && op <= Op.ret;
}

/** Jumps that have a target in common, as in threaded code, share one dispatcher. */
function dispatchersFor(blocks: Block[], byAddress: Map<number, Block>, source: Source): Block[] {
  let groups: { jumps: Block[]; cases: Set<Block> }[] = [];
  for (const jump of blocks.filter(({ end }) => end === End.jump)) {
    const targets = [...source.targetsOf(jump.steps.at(-1)!.address)];
    const group = {
      jumps: [jump],
      cases: new Set(targets.flatMap((at) => byAddress.get(at) ?? [])),
    };
    groups = groups.filter((other) => {
      if (other.cases.isDisjointFrom(group.cases)) return true;
      group.jumps.push(...other.jumps);
      group.cases = group.cases.union(other.cases);
      return false;
    });
    if (group.cases.size > 0) groups.push(group);
  }
  return groups.map(({ jumps, cases }) => {
    const weight = jumps.reduce((sum, jump) => sum + jump.weight, 0);
    const dispatcher = new Block(jumps[0].steps.at(-1)!.address, weight, false);
    dispatcher.end = End.dispatch;
    dispatcher.cases = [...cases];
    dispatcher.isEntry = true;
    for (const jump of jumps) jump.next = dispatcher;
    return dispatcher;
  });
}
