// Registers for the operands of an `asm` statement. Outputs never share one with inputs, unless they
// are tied to them, so `&` makes no difference.

import { errorAt } from "../../preprocess/diagnostics.ts";
import type { Value } from "../ssa/ir.ts";
import { GENERAL_REGISTERS, type Instruction } from "./machine.ts";
import { isConstant, type Selection } from "./operands.ts";
import { symbolPlus } from "./symbols.ts";

/** Stands for the number that makes a label unique, in a template. */
export const UNIQUE = "\0";

export function asm(to: Selection, value: Value, results: Value[]): void {
  const { template, outputs, inputs, clobbers } = value.asm!;
  const defs: number[] = [];
  const uses: number[] = [];
  /** Adds an operand's words to a list, and gives their places in it. */
  const add = (list: number[], registers: number[]): number[] =>
    registers.map((register) => list.push(register) - 1);
  const fresh = ({ register, isWide }: { register?: number; isWide: boolean }): number[] =>
    (isWide ? [0, 1] : [0]).map((word) =>
      register === undefined ? to.temporary() : register + word
    );

  const places = outputs.map((output) => add(defs, fresh(output)));
  const operands: NonNullable<Instruction["template"]> = places.map((at) => (asm) =>
    at.map((each) => asm.defs[each])
  );
  const args = [...value.args];
  for (const input of inputs) {
    const words = args.splice(0, input.isWide ? 2 : 1);
    if (input.place === "i") {
      operands.push(immediate(value, words[0]));
      continue;
    }
    const registers = input.place === "r"
      ? fresh(input)
      : places[input.place].map((at) => defs[at]);
    registers.forEach((register, at) => words[at] && to.move(register, words[at]));
    const own = add(uses, registers);
    operands.push((asm) => own.map((each) => asm.uses[each]));
  }

  const written = [...defs];
  defs.push(...clobbers.filter((register) => register < GENERAL_REGISTERS));
  to.emit("asm", defs, uses).template = template.map((part) =>
    typeof part === "string" ? part : operands[part] ?? UNIQUE
  );
  for (const result of results) to.emit("mov", [to.result(result)], [written[result.imm]]);
}

function immediate({ token }: Value, operand: Value): string {
  const [base, offset] = operand.block ? [operand.args[0], operand.args[1]?.imm] : [operand, 0];
  if (operand.op === "const") return String(operand.imm);
  if (isConstant(operand) && base.global) return symbolPlus(base.global, offset);
  throw errorAt(
    token!,
    'an operand with the constraint "i" must be a constant; in a function, make that `always_inline`',
  );
}
