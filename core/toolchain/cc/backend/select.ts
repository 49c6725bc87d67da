// Instruction selection: from SSA form to the machine's instructions, over virtual registers.

import { FP, SP } from "../../../isa/instructions.ts";
import type { Settings } from "../settings.ts";
import type { Chances } from "../ssa/frequency.ts";
import type { Block, Compare, Procedure, Value } from "../ssa/ir.ts";
import { inverse, isCompare } from "../ssa/ops.ts";
import { asm } from "./asm.ts";
import { call, parameter, pass } from "./calls.ts";
import {
  type Binary,
  fitsSigned,
  IMMEDIATE,
  IMMEDIATE_BITS,
  type Instruction,
  MachineBlock,
  type MachineFunction,
  type Opcode,
  SELECT_BITS,
} from "./machine.ts";
import { isConstant, Selection } from "./operands.ts";

/** A procedure that is ready for this step: loops have preheaders, and no edge is critical. */
export interface Prepared {
  procedure: Procedure;
  chances: Chances;
  /** See regions.ts. */
  heads: Block[];
}

const MNEMONICS: Record<string, Binary> = { shl: "shiftl", shr: "shiftr", sar: "shiftrs" };
const LOADS: Opcode[] = ["lb", "ls", "lw"];
const STORES: Opcode[] = ["stb", "sts", "stw"];

export function select(
  { procedure, chances, heads }: Prepared,
  settings: Settings,
  hasFarCalls: boolean,
): MachineFunction {
  const blocks = procedure.blocks.map(({ index, frequency }) =>
    new MachineBlock(index, settings.forSize ? 1 : frequency)
  );
  const to = new Selection(procedure, blocks, !settings.forSize);
  const asValues = comparesUsedAsValues(procedure);
  for (const block of procedure.blocks) {
    const { index, code, dominator } = block;
    const own = blocks[index];
    own.predecessors = block.predecessors.map((each) => blocks[each.index]);
    own.successors = block.successors.map((each) => blocks[each.index]);
    own.chances = chances[index];
    own.labels = block.label ? [block.label] : [];
    own.region = heads[index] === block
      ? { head: own, outer: dominator && blocks[dominator.index].region, registers: 0 }
      : blocks[heads[index].index].region;

    to.enter(block);
    code.forEach((value, at) => {
      to.token = value.token;
      if (value.op === "call") call(to, value, resultsAfter(code, at), hasFarCalls);
      else if (value.op === "asm") asm(to, value, resultsAfter(code, at));
      else if (value === block.terminator) terminator(to, value, block);
      else if (isCompare(value.op) ? asValues.has(value) : !isConstant(value)) {
        instruction(to, value);
      }
    });
  }
  return { procedure, blocks, registerCount: to.registerCount };
}

/** The others are only tested, and each test makes its own comparison. */
function comparesUsedAsValues(procedure: Procedure): Set<Value> {
  const found = new Set<Value>();
  procedure.forEachValue(({ op, args }) => {
    for (let at = op === "branch" || op === "select" ? 1 : 0; at < args.length; at++) {
      if (isCompare(args[at].op)) found.add(args[at]);
    }
  });
  return found;
}

function resultsAfter(code: Value[], at: number): Value[] {
  let end = at + 1;
  while (code[end].op === "result") end++;
  return code.slice(at + 1, end);
}

function instruction(to: Selection, value: Value): unknown {
  const { op, args: [a, b, c], imm, width } = value;
  const result = [to.result(value)];
  switch (op) {
    case "result":
      return;
    case "parameter":
      return parameter(to, value);
    case "copy":
      return to.move(result[0], a).splits = true;
    case "load":
      return access(to, LOADS[width >> 1], value, result, []);
    case "store":
      return access(to, STORES[width >> 1], value, [], [to.register(b)]);
    case "extend": {
      const high = to.temporary();
      to.emit("shiftl", [high], [to.register(a), IMMEDIATE], 32 - imm);
      return to.emit("shiftrs", result, [high, IMMEDIATE], 32 - imm);
    }
    case "select": {
      const swaps = to.fits(b, SELECT_BITS) && !to.fits(c, SELECT_BITS);
      const [kept, other] = swaps ? [c, b] : [b, c];
      const values = [
        overwritable(to, kept),
        to.fits(other, SELECT_BITS) ? IMMEDIATE : to.register(other),
      ];
      const select = test(to, "sel", result, a, values).with({ alternative: other.imm });
      return swaps && (select.condition = inverse(select.condition as Compare));
    }
    case "cas":
      return to.emit("cas", result, [overwritable(to, b), to.register(a), to.register(c)]);
    case "alloca":
      return to.emit("alloca", result, [overwritable(to, a)]);
    case "getsp":
      return to.emit("mov", result, [SP]);
    case "setsp":
      return to.emit("mov", [SP], [to.register(a)]);
    case "nop":
    case "body":
      return to.emit(op, [], []);
    default:
      return isCompare(op)
        ? test(to, "set", result, value)
        : binary(to, MNEMONICS[op] ?? op, result, a, b);
  }
}

/** A constant that will be overwritten is made in place, since copying it costs as much. */
function overwritable(to: Selection, value: Value): number {
  return isConstant(value) ? to.move(to.temporary(), value).defs[0] : to.register(value);
}

function binary(to: Selection, op: Binary, result: number[], a: Value, b: Value): Instruction {
  if (op === "xor" && b.is(-1)) return to.emit("not", result, [overwritable(to, a)]);
  if (to.fits(b, IMMEDIATE_BITS)) {
    return to.emit(op, result, [overwritable(to, a), IMMEDIATE], b.imm);
  }
  const commutes = op === "add" || op === "mul" || op === "and" || op === "or" || op === "xor";
  // If the other operand lives on, the constant's register is the one to overwrite.
  if (commutes && isConstant(b)) [a, b] = [b, a];
  const first = commutes && b.uses === 1 ? to.register(a) : overwritable(to, a);
  return to.emit(op, result, [first, to.register(b)]);
}

function access(
  to: Selection,
  op: Opcode,
  { args: [base], imm }: Value,
  defs: number[],
  values: number[],
): Instruction {
  if (base.slot) return to.emit(op, defs, [FP, ...values], imm).with({ slot: base.slot });
  if (fitsSigned(imm, IMMEDIATE_BITS)) {
    return to.emit(op, defs, [to.register(base), ...values], imm);
  }
  const address = to.temporary();
  if (base.global) to.emit("la", [address], [], imm).global = base.global;
  else binary(to, "add", [address], base, to.procedure.constant(imm));
  return to.emit(op, defs, [address, ...values]);
}

function test(
  to: Selection,
  op: Opcode,
  defs: number[],
  tested: Value,
  more: number[] = [],
): Instruction {
  const [condition, a, b] = isCompare(tested.op)
    ? [tested.op, tested.args[0], tested.args[1]]
    : ["ne" as const, tested, to.procedure.constant(0)];
  const isUnsigned = condition.endsWith("u");
  const fits = isUnsigned
    ? to.fits(b, IMMEDIATE_BITS + 1) && b.imm >= 0
    : to.fits(b, IMMEDIATE_BITS);
  return to.emit(op, defs, [to.register(a), fits ? IMMEDIATE : to.register(b), ...more], b.imm)
    .with({ condition });
}

function terminator(to: Selection, value: Value, block: Block): unknown {
  const { op, args, entries } = value;
  switch (op) {
    case "jump":
      copyPhis(to, block, block.successors[0]);
      return to.emit("jump", [], []);
    case "branch":
      return test(to, "branch", [], args[0]);
    case "table":
      return to.emit("table", [to.temporary(), to.temporary()], [to.register(args[0])]).with({
        entries,
      });
    case "indirect":
      return to.emit("indirect", [], [to.register(args[0])]);
    case "return":
      return to.emit("ret", [], pass(to, args));
    default:
      return to.emit(op as Opcode, [], []);
  }
}

/** All phis take their values at once, so a phi is overwritten only when no other still needs it. */
function copyPhis(to: Selection, from: Block, { phis, predecessors }: Block): void {
  if (phis.length === 0) return;
  const at = predecessors.indexOf(from);
  const moving = phis.filter((phi) => phi.args[at] !== phi && phi.args[at].op !== "undefined");
  const constants = moving.filter((phi) => isConstant(phi.args[at]));
  const sources = new Map(
    moving.filter((phi) => !isConstant(phi.args[at])).map((
      phi,
    ) => [to.result(phi), to.register(phi.args[at])]),
  );
  while (sources.size > 0) {
    const needed = new Set(sources.values());
    const ready = [...sources.keys()].filter((target) => !needed.has(target));
    for (const target of ready) {
      to.emit("mov", [target], [sources.get(target)!]);
      sources.delete(target);
    }
    if (ready.length > 0) continue;
    // Only cycles are left.
    const [[target, source]] = sources;
    sources.set(target, to.emit("mov", [to.temporary()], [source]).defs[0]);
  }
  for (const phi of constants) to.move(to.result(phi), phi.args[at]);
}
