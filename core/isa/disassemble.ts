// Instruction words as assembly text.

import { hex } from "../common/text/numbers.ts";
import { decode, encode, type Fields, FORMS, type Instruction } from "./encoding.ts";
import { CONDITIONS, FP, INSTRUCTIONS, Op, type Operand, SP } from "./instructions.ts";

export type LabelAt = (address: number) => string | undefined;

/**
 * The instruction that the CPU sees in `word`, or a `.word` if it has no mnemonic. A target that
 * `labelAt` does not name is written as the assembler reads it: in bytes from the next instruction.
 */
export function disassemble(word: number, address: number, set: number, labelAt?: LabelAt): string {
  const instruction = decode(word, set);
  if (!instruction || !CONDITIONS[instruction.cond]) return `.word ${hex(word)}`;
  const target = targetOf(instruction, address);
  return formatInstruction(instruction, target === undefined ? undefined : labelAt?.(target));
}

/** The text of an instruction, with `immediate` in place of its own if that is given. */
export function formatInstruction(instruction: Instruction, immediate?: string): string {
  const { definition: { name, form, operands }, cond, want } = instruction;
  const mnemonic = FORMS[form].cond ? name + CONDITIONS[cond][want] : name;
  const texts = operands.map((operand) => formatOperand(instruction, operand, immediate));
  return `${mnemonic} ${texts.join(", ")}`.trimEnd();
}

/** The address that a jump, a call or `la` refers to, unless it is in a register. */
export function targetOf({ definition, i, imm }: Instruction, address: number): number | undefined {
  if (definition.operands.includes("offset")) return address + 4 + imm >>> 0;
  return i && definition.operands.includes("target") ? address + 4 + 4 * imm >>> 0 : undefined;
}

/** Whether the assembler gives back exactly `word` for its text. It does not if unused bits are set. */
export function isCanonical(word: number, set: number): boolean {
  const instruction = decode(word, set);
  if (!instruction || !CONDITIONS[instruction.cond]) return false;
  const { definition, cond, want, imm } = instruction;
  const fields: Partial<Fields> = { cond, want };
  for (const operand of definition.operands) {
    const register = registerField(instruction, operand);
    if (register) fields[register] = instruction[register];
    if (showsImmediate(instruction, operand)) Object.assign(fields, { i: 1, imm });
  }
  return encode(definition, fields) === word >>> 0;
}

/** The instruction set that the code after `word` is written in. */
export function setAfter(word: number, set: number): number {
  const instruction = decode(word, set);
  const switches = instruction?.definition.name === "sis" && instruction.i;
  return switches && INSTRUCTIONS[instruction.imm] ? instruction.imm : set;
}

export function registerName(register: number): string {
  return register === FP ? "fp" : register === SP ? "sp" : `r${register}`;
}

function formatOperand(instruction: Instruction, operand: Operand, immediate?: string): string {
  const field = registerField(instruction, operand);
  const value = (): string => immediate ?? formatImmediate(instruction, operand);
  if (!field) return value();
  const register = registerName(instruction[field]);
  const hasOffset = showsImmediate(instruction, operand) ||
    (immediate !== undefined && operand.endsWith("[imm]"));
  return hasOffset ? `${register}[${value()}]` : register;
}

function registerField(
  { definition, i }: Instruction,
  operand: Operand,
): "a" | "b" | "c" | undefined {
  if (operand === "imm" || operand === "offset") return undefined;
  if (operand !== "v" && operand !== "target") return operand[0] as "a" | "b" | "c";
  if (i) return undefined;
  return FORMS[definition.form].b ? "b" : "a";
}

function showsImmediate(instruction: Instruction, operand: Operand): boolean {
  if (operand.endsWith("[imm]")) return instruction.i === 1 && instruction.imm !== 0;
  return registerField(instruction, operand) === undefined;
}

function formatImmediate({ definition, imm }: Instruction, operand: Operand): string {
  if (operand === "target") return String(4 * imm);
  const [, bitCount] = FORMS[definition.form].imm!;
  const value = definition.opcode === Op.cmpu ? imm & (1 << bitCount) - 1 : imm;
  return value < 256 || operand === "offset" ? String(value) : hex(value, 1);
}
