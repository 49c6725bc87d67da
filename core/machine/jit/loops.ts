// Gives a graph the shape that WebAssembly needs: nested loops, in which every edge goes forwards or
// back to the head of a loop around it. An edge may still lead into the middle of a loop; see
// control.ts for how it gets there.

import { Op } from "../../isa/instructions.ts";
import { baseOpcode, type Block, isIndirect, type Step, successors } from "./graph.ts";

export interface Loop {
  /** The first item is the head, and is a block. */
  items: Item[];
}

export type Item = Block | Loop;

const BRIEF_ROUNDS = 5;

export function isLoop(item: Item): item is Loop {
  return "items" in item;
}

export function blocksOf(item: Item): Block[] {
  return isLoop(item) ? item.items.flatMap(blocksOf) : [item];
}

/** Whether the profile has seen the loop go round only a few times before it is left. */
export function isBrief(loop: Loop): boolean {
  const body = new Set(blocksOf(loop));
  const [head] = body;
  let leaving = 0;
  for (const { edges, count } of body) {
    const staying = edges.reduce((sum, { to, share }) => sum + (body.has(to!) ? share : 0), 0);
    leaving += count * (1 - staying);
  }
  return leaving * BRIEF_ROUNDS > head.count;
}

/** `around` are the blocks whose edges may lead to `blocks`, these included. */
export function nestLoops(blocks: Block[], around: Block[] = blocks): Item[] {
  return components(blocks).map((members) => {
    if (members.length === 1 && !successors(members[0]).includes(members[0])) return members[0];
    const head = chooseHead(members, around);
    return { items: [head, ...nestLoops(members.filter((block) => block !== head), members)] };
  });
}

/**
 * The block through which the loop is entered, if there is just one. Otherwise several loops are
 * tangled here, and the outermost should keep its head: its backward jump lies within no other, and of
 * those, such as a caller's and a callee's, it is taken least.
 */
function chooseHead(members: Block[], around: Block[]): Block {
  const inside = new Set(members);
  const entered = new Set(around.filter((block) => !inside.has(block)).flatMap(successors));
  const gates = members.filter((block) => entered.has(block));
  if (gates.length === 1) return gates[0];

  const jumps = members.flatMap(({ steps, edges, spot, count }) =>
    edges
      .filter(({ to }) => inside.has(to!) && to!.spot <= spot && isBranch(steps.at(-1)!))
      .map(({ to, share }) => ({ head: to!, start: to!.spot, end: spot, times: count * share }))
  );
  const [outermost] = jumps
    .filter((jump) => !jumps.some(({ start, end }) => start < jump.start && jump.end <= end))
    .sort((x, y) => x.times - y.times || Number(y.head.isEntry) - Number(x.head.isEntry));
  return outermost?.head ??
    (gates.length > 0 ? gates : members).reduce((x, y) => x.count >= y.count ? x : y);
}

function isBranch(step: Step): boolean {
  return (baseOpcode(step) === Op.b || baseOpcode(step) === Op.j) && !isIndirect(step);
}

/** The strongly connected components among `blocks`, in topological order, by Tarjan's algorithm. */
function components(blocks: Block[]): Block[][] {
  const unvisited = new Set(blocks);
  const positions = new Map<Block, number>();
  const stack: Block[] = [];
  const found: Block[][] = [];

  /** Returns the lowest position on the stack that `block` can reach. */
  function visit(block: Block): number {
    unvisited.delete(block);
    const position = stack.push(block) - 1;
    positions.set(block, position);
    let lowest = position;
    for (const next of successors(block)) {
      lowest = Math.min(lowest, unvisited.has(next) ? visit(next) : positions.get(next) ?? lowest);
    }
    if (lowest === position) {
      found.push(stack.splice(position));
      for (const member of found.at(-1)!) positions.delete(member);
    }
    return lowest;
  }

  for (const block of unvisited) visit(block);
  return found.reverse();
}
