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
import { explainExtraOperand, refuseNonRegister } from "./operand_advice.ts";
import { controlRegisterNumber, isReservedRegister, registerNumber } from "./registers.ts";
import type { OpenSection } from "./sections.ts";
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

/** Which operand names a control register. */
const CONTROL_OPERANDS = new Map<string, Operand>([["ctr", "b"], ["ctw", "a"]]);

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
  let last = mnemonic;
  for (const operand of definition.operands) {
    if (operand !== definition.operands[0]) assembly.cursor.expect(",");
    last = assembly.cursor.next;
    const expression = readOperand(assembly, definition, operand, fields);
    if (expression) immediate = { expression, flags: IMMEDIATE_FLAGS[operand] ?? 0 };
  }
  if (assembly.cursor.next.text === ",") {
    throw explainExtraOperand(assembly.cursor, mnemonic, definition);
  }
  const address = emit(assembly, mnemonic, definition, fields, immediate);
  const operand = definition.operands.at(-1);
  if (!immediate && (operand === "v" || operand === "target") && !isReservedRegister(last.text)) {
    reconsider(assembly, last, definition, fields, address);
  }
  if (definition.name === "sis" && immediate) {
    const set = Number(assembly.numberOf(immediate.expression));
    if (MNEMONICS[set]) assembly.set = set;
  }
}

/** `R0` was taken for a register. As in the original, it is a label if the source has one so named. */
function reconsider(
  assembly: Assembly,
  token: Token,
  definition: Definition,
  fields: Fields,
  address: number,
): void {
  const { names, sections: { current }, log } = assembly;
  log.keep(token);
  assembly.atEnd.push(() => {
    if (!names.has(token.text)) return;
    log.warn(token, `${token.text} is taken for the label; write the register in lower case`);
    const expression: Expression = { kind: "leaf", token, binding: names.bind(token) };
    const flags = IMMEDIATE_FLAGS[definition.operands.at(-1)!] ?? 0;
    fields[FORMS[definition.form].b ? "b" : "a"] = 0;
    store(assembly, token, current, address, definition, fields, { expression, flags });
  });
}

/** Puts a register in `fields`, and returns the expression for the immediate if there is one. */
function readOperand(
  assembly: Assembly,
  definition: Definition,
  operand: Operand,
  fields: Fields,
): Expression | undefined {
  const { cursor } = assembly;
  switch (operand) {
    case "a":
    case "b":
    case "c":
      fields[operand] = CONTROL_OPERANDS.get(definition.name) === operand
        ? controlRegister(assembly)
        : register(assembly, definition, operand);
      return undefined;
    case "a[imm]":
    case "b[imm]":
      fields[operand === "a[imm]" ? "a" : "b"] = register(assembly, definition, operand);
      return memoryOffset(assembly);
    case "v":
    case "target": {
      const { text } = cursor.next;
      const isValue = registerNumber(text) === undefined ||
        (!isReservedRegister(text) && /^[-+]$/.test(cursor.afterNext.text));
      if (isValue) return assembly.expression();
      fields[FORMS[definition.form].b ? "b" : "a"] = register(assembly, definition, operand);
      return undefined;
    }
    default:
      return assembly.expression();
  }
}

function register({ cursor }: Assembly, { name }: Definition, operand: Operand): number {
  const number = registerNumber(cursor.next.text) ?? refuseNonRegister(cursor, name, operand);
  cursor.take();
  return number;
}

function controlRegister({ cursor }: Assembly): number {
  const { text } = cursor.next;
  const number = controlRegisterNumber(text) ?? registerNumber(text) ??
    cursor.refuse("a control register (cr0 to cr31)");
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
  const a = register(assembly, INSTRUCTIONS[BASE_SET][Op.li]!, "a");
  assembly.cursor.expect(",");
  const expression = assembly.expression();
  const load = (opcode: Op, immediate: Immediate): void =>
    void emit(assembly, mnemonic, INSTRUCTIONS[BASE_SET][opcode]!, { a }, immediate);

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

/** Returns the instruction's address. */
function emit(
  assembly: Assembly,
  mnemonic: Token,
  definition: Definition,
  fields: Partial<Fields>,
  immediate?: Immediate,
): number {
  const { sections, names, lines } = assembly;
  const address = sections.reserve(mnemonic, 4);
  names.describe(address, "function", 0);
  lines.add(mnemonic, sections.current.index, address);
  store(assembly, mnemonic, sections.current, address, definition, fields, immediate);
  return address;
}

function store(
  { sections, slots }: Assembly,
  at: Token,
  contents: OpenSection,
  address: number,
  definition: Definition,
  fields: Partial<Fields>,
  immediate?: Immediate,
): void {
  const section = contents.index;
  if (immediate) fields.i = 1;
  if (sections.canStore(at, contents)) {
    const whole = { section, address, firstBit: 0, bitCount: 32, flags: 0 };
    storeBits(contents, whole, encode(definition, fields));
  }
  if (!immediate) return;
  const [firstBit, bitCount] = FORMS[definition.form].imm!;
  const { expression, flags } = immediate;
  const reading = readingOf(definition);
  slots.fill({ section, address, firstBit, bitCount, flags, reading }, expression, contents);
}

function readingOf({ name }: Definition): Reading {
  return name === "cmpu" ? "unsigned" : name === "liu" ? "half" : "signed";
}
