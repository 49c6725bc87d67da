// Compiles a region's blocks into one Wasm function, in one pass.

import { BASE_SET, Op } from "../../../isa/instructions.ts";
import { Action } from "../exits.ts";
import { REGION, RegionField, Shared } from "../layout.ts";
import { assemble, type Body, end, i32, rarely, ret, tailCall, wordAt } from "../wasm/assembler.ts";
import { Accesses } from "./accesses.ts";
import { Context, type Environment, Import, type Position } from "./context.ts";
import { Edges } from "./edges.ts";
import { Frame } from "./frame.ts";
import { type Block, End } from "./graph.ts";
import { emitStep } from "./instructions.ts";
import { analyze } from "./liveness.ts";
import { nestLoops } from "./loops.ts";
import { MathStack } from "./math.ts";
import { MATH } from "./step.ts";
import { Structure } from "./structure.ts";

export interface Compiled {
  body: Body;
  /** The route of each address at which it can be entered. */
  entries: Map<number, number>;
  /** The address whose route is 0, which is the quickest to enter at. */
  start: number;
}

/** The first of `blocks` must be an entry, or a case of one. */
export function compileRegion(
  blocks: Block[],
  position: Position,
  environment: Environment,
): Compiled {
  const nesting = nestLoops(blocks);
  const root = chooseRoot(blocks[0], environment);
  analyze(nesting);
  const entries = new Map<number, number>();
  const start = blocks.find(({ predecessors }) => predecessors.length === 0) ?? root;
  const body = assemble(REGION, (ip, route, fuel, depth) => {
    const context = new Context(
      environment,
      position,
      start.address,
      new Frame(ip, route, fuel, depth),
    );
    const structure = new Structure(nesting, route);
    const edges = new Edges(context, structure);
    const accesses = new Accesses(context);
    const math = new MathStack(context, accesses);
    emitPrologue(context, blocks);
    structure.emit({
      pad(block): void {
        context.set = BASE_SET;
        edges.emitPad(block);
      },
      block(block): void {
        context.frame.path = edges.arrivals[block.index].clone();
        emitSteps(context, accesses, math, block);
        edges.emitEnd(block);
      },
    }, start.isEntry ? start : start.predecessors.find(({ end }) => end === End.dispatch)!);
    accesses.finish();

    for (const [block, number] of structure.routes) {
      if (block.isEntry && block.end !== End.dispatch) entries.set(block.address, number);
      for (const { address, isEntry } of block.cases) if (!isEntry) entries.set(address, number);
    }
  });
  entries.set(start.address, 0);
  return { body, entries, start: start.address };
}

/**
 * An entry in the middle of a loop slows every round. So a root that has only happened to get hot first
 * gives way to its loop's header, which the interpreter soon comes to.
 */
function chooseRoot(first: Block, { needsEntry }: Environment): Block {
  const header = first.loop?.header;
  if (!header?.isEntry || header === first || needsEntry(first.address)) return first;
  if (first.predecessors.some(({ end }) => end === End.call || end === End.dispatch)) return first;
  first.isEntry = false;
  return header.end === End.dispatch ? header.cases[0] : header;
}

function emitPrologue(context: Context, blocks: Block[]): void {
  const { position: { slot }, environment: { layout }, frame: { ip, route, fuel, depth } } =
    context;
  // It may not be installed in this space, or its inline caches may be for another.
  rarely(i32.ne(wordAt(layout.region(slot, RegionField.version)), wordAt(Shared.version)));
  tailCall(Import.forward, ip.get(), route.get(), fuel.get(), depth.get());
  end();
  const needed = blocks.reduce((most, it) => it.isEntry ? Math.max(most, it.fuelNeeded) : most, 0);
  rarely(i32.ltS(fuel.get(), i32.const(needed)));
  context.exit(Action.refuel, undefined);
  end();
  if (!blocks.some(({ end }) => end === End.call)) return;
  // Returning ip empties the host's stack, and the dispatcher then comes back here.
  rarely(i32.eqz(depth.get()));
  ret(ip.get(), fuel.get());
  end();
}

function emitSteps(context: Context, accesses: Accesses, math: MathStack, block: Block): void {
  const { frame } = context;
  const kept = block.loop?.dirty ?? 0;
  context.set = BASE_SET;
  if (block.steps.length > 0) {
    const [{ writes, writtenLater }] = block.steps;
    frame.store(~(writes | writtenLater | kept));
  }
  for (const step of block.steps) {
    frame.step = step;
    if (step.op === Op.sis) {
      math.close();
      context.set = step.imm;
    } else if (step.op >= MATH) math.emit(block, step);
    else emitStep(context, accesses, block, step);
    frame.path.debt++;
    frame.store(~(step.writtenLater | kept));
  }
  math.close();
}
