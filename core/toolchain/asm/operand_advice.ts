// What to say of operands that another machine would take, and Ducky does not.

import type { Definition, Operand } from "../../isa/instructions.ts";
import type { Cursor } from "../preprocess/cursor.ts";
import { errorAt, quote } from "../preprocess/diagnostics.ts";
import type { Token } from "../preprocess/token.ts";
import { controlRegisterNumber } from "./registers.ts";

const COUNTS = ["no operand", "one operand", "two operands", "three operands"];

/** The next token is not the register that `operand` of the instruction `name` must be. */
export function refuseNonRegister(cursor: Cursor, name: string, operand: Operand): never {
  const { next } = cursor;
  const isAddress = operand.endsWith("[imm]");
  const wanted = isAddress ? "an address like r1 or r1[4]" : "a register (r0 to r29, fp or sp)";
  const remedy = !next.startsLine && remedyFor(next, name, operand);
  if (!remedy) return cursor.refuse(wanted);
  throw errorAt(next, `expected ${wanted}, not ${quote(next)}; ${remedy}`);
}

function remedyFor({ kind, text }: Token, name: string, operand: Operand): string | undefined {
  if (controlRegisterNumber(text) !== undefined) return "`ctr` and `ctw` reach control registers";
  const isNumber = kind === "number" || kind === "character" || text === "-";
  const isLabel = (kind === "name" && !/^r\d+$/i.test(text)) || kind === "quoted";
  if (!isNumber && !isLabel) return undefined;
  const load = isNumber ? "`li`" : "`la`";
  if (operand.endsWith("[imm]")) return `load the address into a register first, with ${load}`;
  if (operand !== "b") return undefined;
  if (name !== "mov") return `load the value into a register first, with ${load}`;
  return isNumber ? "`li` loads a number" : "`la` loads a label's address, and `li` a constant";
}

/** The instruction has all its operands, and a comma follows. */
export function explainExtraOperand(
  { next }: Cursor,
  mnemonic: Token,
  { form, name, operands }: Definition,
): Error {
  const isArithmetic = form === "R" && operands[1] === "v" && !/^(cmp|ipi)/.test(name);
  const advice = isArithmetic
    ? ", and the result replaces the first; to keep that, `mov` it to the destination first"
    : form === "C"
    ? ", the target; compare with `cmp` first"
    : "";
  return errorAt(next, `${quote(mnemonic)} takes ${COUNTS[operands.length]}${advice}`);
}
