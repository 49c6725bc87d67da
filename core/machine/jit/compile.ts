// Turns a region's blocks into one WebAssembly function:
//
//     load the fuel and the registers
//     enter: go to the block whose label was given
//       ... the blocks, in nested loops ...
//       dispatch: check the fuel, look ip up, and enter again if its block is in this region
//     store the registers, ip and the fuel, and return an Exit

import { BASE_SET } from "../../isa/instructions.ts";
import { Slot } from "../cpu/state.ts";
import { planAccesses } from "./accesses.ts";
import { Control } from "./control.ts";
import { BlockEmitter, type Ports } from "./emit_blocks.ts";
import { Frame } from "./frame.ts";
import { type Block, successors } from "./graph.ts";
import { Guards } from "./guards.ts";
import { emitLookupOffset } from "./lookup.ts";
import { nestLoops } from "./loops.ts";
import type { Spot } from "./profile.ts";
import { unrollLoops } from "./unroll.ts";
import { block, br, type Code, i32, Label, loop, plus, ret, when, wordAt, ZERO } from "./wasm.ts";
import type { WasmFunction } from "./wasm_module.ts";
import { Exit, Protection, Shared, type Workspace } from "./workspace.ts";

export interface Target {
  workspace: Workspace;
  protection: Protection;
  aligned: boolean;
  /** The region's place in the function table. */
  slot: number;
}

export interface Compiled {
  functions: WasmFunction[];
  /** Where it can be entered, each with the label that the look-up table must give. */
  entries: Map<Spot, number>;
}

const EXITS = { jump: Exit.jump, step: Exit.step, fuel: Exit.fuel, disturbed: Exit.disturbed };

export function compileRegion(blocks: Block[], target: Target): Compiled {
  const { workspace, protection, aligned } = target;
  const frame = new Frame(workspace);
  const copies = unrollLoops(nestLoops(blocks));
  const control = new Control(nestLoops([...blocks, ...copies]), frame.route);
  const guards = new Guards(frame, protection === Protection.user);
  const ports: Ports = {
    dispatch: new Label(),
    exits: { jump: new Label(), step: new Label(), fuel: new Label(), disturbed: new Label() },
    withheld: plus(workspace.sharedWord(Shared.reserve).get, longestPath(control)),
  };
  const plan = planAccesses(control.blocks, aligned);
  const emitter = new BlockEmitter(frame, control, plan, guards, ports);
  const code = new Map(control.blocks.map((each) => [each, emitter.emit(each)]));
  const body = wrap(
    control.emit(code, ports.exits.jump),
    frame,
    ports,
    target,
  );
  const entries = [...control.routes].filter(([{ isEntry }]) => isEntry);
  return {
    functions: [
      { parameters: 1, locals: frame.locals, body },
      ...guards.functions.values(),
    ],
    entries: new Map(entries.map(([{ spot }, label]) => [spot, label])),
  };
}

function wrap(blocks: Code, frame: Frame, ports: Ports, target: Target): Code {
  const { workspace, protection, slot } = target;
  const { fuel, ip, route, scratch } = frame;
  const { dispatch, exits, withheld } = ports;
  const table = workspace.lookup(protection, BASE_SET);
  const [enter, leave] = [new Label(), new Label()];
  const exit = (reason: Exit): Code => [scratch.set(i32.const(reason)), br(leave)];
  const epoch = workspace.sharedWord(Shared.epoch).get;
  const isStale = i32.ne(wordAt(workspace.epochs + 4 * slot).get, epoch);

  const lookUp = [
    when(i32.ltS(fuel.get, ZERO), br(exits.fuel), "unlikely"),
    scratch.set(emitLookupOffset(ip.get)),
    when(i32.ne(i32.load(scratch.get, table), ip.get), br(exits.jump), "unlikely"),
    route.set(plus(i32.load(scratch.get, table + 4), -(slot << 16))),
    br(enter),
  ];
  let run = loop(enter, block(dispatch, blocks), lookUp);
  for (const reason of ["jump", "step", "fuel", "disturbed"] as const) {
    run = [block(exits[reason], run), exit(EXITS[reason])];
  }
  return [
    protection === Protection.user ? when(isStale, ret(i32.const(Exit.stale)), "unlikely") : [],
    fuel.set(i32.sub(frame.slot(Slot.fuel).get, withheld)),
    when(i32.ltS(fuel.get, ZERO), ret(i32.const(Exit.fuel)), "unlikely"),
    frame.slot(Slot.set).set(i32.const(BASE_SET)),
    frame.loadRegisters(),
    block(leave, run),
    frame.storeRegisters(),
    frame.slot(Slot.ip).set(ip.get),
    frame.slot(Slot.fuel).set(i32.add(fuel.get, withheld)),
    ret(scratch.get),
  ];
}

/** The most instructions that can run between two checks of the fuel. */
function longestPath(control: Control): number {
  const lengths = new Map<Block, number>();
  for (const each of control.blocks.toReversed()) {
    // An edge to a block that has no length yet goes backwards, and checks the fuel.
    const onward = successors(each).map((next) => lengths.get(next) ?? 0);
    lengths.set(each, each.steps.length + Math.max(0, ...onward));
  }
  return Math.max(...lengths.values());
}
