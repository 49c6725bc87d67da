// Reads an instruction's operands, as the instruction table lists them, and emits its word.

import { encode, type Fields, FORMS } from "../../isa/encoding.ts";
import {
  BASE_SET,
  CONDITIONS,
  type Definition,
  INSTRUCTIONS,
  Op,
  type Operand,
} from "../../isa/instructions.ts";
import { storeBits } from "../../object/patch.ts";
import { RELOCATION_FLAGS } from "../../object/records.ts";
import type { Expression } from "../preprocess/expression.ts";
import type { Token } from "../preprocess/token.ts";
import type { Assembly } from "./assembly.ts";
import { isReservedRegister, registerNumber } from "./registers.ts";
import type { Reading } from "./slots.ts";

type Assemble = (assembly: Assembly, mnemonic: Token) => void;

interface Immediate {
  expression: Expression;
  /** A sum of `RELOCATION_FLAGS`. */
  flags: number;
}

const { relative, inWords, low, high } = RELOCATION_FLAGS;
const IMMEDIATE_FLAGS: Partial<Record<Operand, number>> = {
  offset: relative,
  target: relative | inWords,
};

/** `MNEMONICS[set]` has what assembles each mnemonic, by its name in lower case. */
export const MNEMONICS: Map<string, Assemble>[] = INSTRUCTIONS.map((definitions) =>
  new Map(definitions.flatMap((definition) => definition ? spellings(definition) : []))
);
MNEMONICS[BASE_SET].set("lc", loadConstant);

function spellings(definition: Definition): [string, Assemble][] {
  const spelling = (suffix: string, cond: number, want: number): [string, Assemble] => [
    definition.name + suffix,
    (assembly, mnemonic) =>
      instruction(assembly, mnemonic, definition, { a: 0, b: 0, c: 0, cond, want, i: 0, imm: 0 }),
  ];
  if (!FORMS[definition.form].cond) return [spelling("", 0, 0)];
  return CONDITIONS.flatMap((pair, cond) => pair.map((text, want) => spelling(text, cond, want)));
}

function instruction(
  assembly: Assembly,
  mnemonic: Token,
  definition: Definition,
  fields: Fields,
): void {
  let immediate: Immediate | undefined;
  for (const operand of definition.operands) {
    if (operand !== definition.operands[0]) assembly.cursor.expect(",");
    const expression = readOperand(assembly, definition, operand, fields);
    if (expression) immediate = { expression, flags: IMMEDIATE_FLAGS[operand] ?? 0 };
  }
  emit(assembly, mnemonic, definition, fields, immediate);
  if (definition.name === "sis" && immediate) {
    const set = Number(assembly.numberOf(immediate.expression));
    if (MNEMONICS[set]) assembly.set = set;
  }
}

/** Puts a register in `fields`, and returns the expression for the immediate if there is one. */
function readOperand(
  assembly: Assembly,
  { form }: Definition,
  operand: Operand,
  fields: Fields,
): Expression | undefined {
  switch (operand) {
    case "a":
    case "b":
    case "c":
      fields[operand] = register(assembly);
      return undefined;
    case "a[imm]":
    case "b[imm]":
      fields[operand === "a[imm]" ? "a" : "b"] = register(assembly, "an address like r1 or r1[4]");
      return memoryOffset(assembly);
    case "v":
    case "target": {
      const { next } = assembly.cursor;
      if (registerNumber(next.text) === undefined) return assembly.expression();
      if (!isReservedRegister(next.text)) assembly.doubtfulRegisters.set(next.text, next);
      fields[FORMS[form].b ? "b" : "a"] = register(assembly);
      return undefined;
    }
    default:
      return assembly.expression();
  }
}

function register(
  { cursor }: Assembly,
  wanted: string = "a register (r0 to r29, fp or sp)",
): number {
  const number = registerNumber(cursor.next.text) ?? cursor.refuse(wanted);
  cursor.take();
  return number;
}

function memoryOffset(assembly: Assembly): Expression | undefined {
  if (!assembly.cursor.accept("[")) return undefined;
  const offset = assembly.expression();
  assembly.cursor.expect("]");
  return assembly.numberOf(offset) === 0n ? undefined : offset;
}

/** `lc reg, value` is one `li` if the value is known and fits, and otherwise `li` and `liu`. */
function loadConstant(assembly: Assembly, mnemonic: Token): void {
  const a = register(assembly);
  assembly.cursor.expect(",");
  const expression = assembly.expression();
  const load = (opcode: Op, immediate: Immediate): void =>
    emit(assembly, mnemonic, INSTRUCTIONS[BASE_SET][opcode]!, { a }, immediate);

  const known = assembly.numberOf(expression);
  if (known !== undefined) {
    const signed = known >= 0n && known < 2 ** 32 ? BigInt.asIntN(32, known) : known;
    if (BigInt.asIntN(FORMS.I.imm![1], signed) === signed) {
      const binding = { value: { number: signed } };
      return load(Op.li, {
        expression: { kind: "leaf", token: expression.token, binding },
        flags: 0,
      });
    }
  }
  load(Op.li, { expression, flags: low });
  load(Op.liu, { expression, flags: high });
}

function emit(
  assembly: Assembly,
  mnemonic: Token,
  definition: Definition,
  fields: Partial<Fields>,
  immediate?: Immediate,
): void {
  const { sections, names, slots } = assembly;
  const address = sections.reserve(mnemonic, 4);
  const section = sections.current.index;
  names.describe(address, "function", 0);
  assembly.addLine(mnemonic, address);
  if (immediate) fields.i = 1;
  if (sections.canStore(mnemonic, sections.current)) {
    const whole = { section, address, firstBit: 0, bitCount: 32, flags: 0 };
    storeBits(sections.current, whole, encode(definition, fields));
  }
  if (!immediate) return;
  const [firstBit, bitCount] = FORMS[definition.form].imm!;
  const { expression, flags } = immediate;
  const reading = readingOf(definition);
  slots.fill({ section, address, firstBit, bitCount, flags, reading }, expression);
}

function readingOf({ name }: Definition): Reading {
  return name === "cmpu" ? "unsigned" : name === "liu" ? "half" : "signed";
}
