// `asm` statements, as gcc writes them.

import { registerNumber } from "../../asm/registers.ts";
import { errorAt } from "../../preprocess/diagnostics.ts";
import type { Token } from "../../preprocess/token.ts";
import * as build from "../check/build.ts";
import { integerValue } from "../check/constants.ts";
import { rvalue } from "../check/conversions.ts";
import { isLvalue, requireModifiable } from "../check/operators.ts";
import { quoteType } from "../tree/spell.ts";
import type { AsmOperand, Statement } from "../tree/tree.ts";
import { isScalar, sizeOf } from "../tree/types.ts";
import { expression } from "./expressions.ts";
import type { Parser } from "./parser.ts";
import { stringText } from "./strings.ts";

/** As many as there are registers to give them, and a few to spare. */
const MAX_OPERANDS = 24;
const REFERENCE = /%(?:[a-z]?(\d+)|[a-z]?\[(\w+)\]|(.?))/gs;

// asm = "asm" ("volatile" | "inline")* "(" string (":" outputs (":" inputs (":" clobbers)?)?)? ")" ";"
export function asm(p: Parser): Statement {
  const token = p.take();
  while (p.accept("volatile") || p.accept("inline"));
  if (p.at("goto")) throw errorAt(p.next, "`asm goto` is not supported");
  p.expect("(");
  const text = stringText(p);
  const isExtended = p.at(":");
  const section = <T>(item: () => T): T[] => {
    const items: T[] = [];
    if (p.accept(":") && !p.at(":") && !p.at(")")) {
      do items.push(item()); while (p.accept(","));
    }
    return items;
  };
  const outputs = section(() => operand(p));
  const inputs = section(() => operand(p, outputs));
  const clobbers = section(() => clobber(p)).flat();
  p.expect(")");
  p.semicolon();
  const operands = [...outputs, ...inputs];
  if (operands.length > MAX_OPERANDS) {
    throw errorAt(token, `\`asm\` may have ${MAX_OPERANDS} operands`);
  }
  const template = isExtended ? parseTemplate(text, operands, token) : [text];
  return { kind: "asm", token, template, outputs, inputs, clobbers };
}

// operand = ("[" name "]")? string "(" expression ")"
function operand(p: Parser, outputs?: AsmOperand[]): AsmOperand {
  const name = p.accept("[") ? p.identifier("the operand's name").text : undefined;
  if (name) p.expect("]");
  const token = p.next;
  const constraint = stringText(p);
  p.expect("(");
  let value = expression(p);
  p.expect(")");
  if (/[=+]/.test(constraint) === Boolean(outputs)) {
    throw errorAt(token, "an output's constraint starts with `=` or `+`, and an input's does not");
  }
  const place = placeOf(
    constraint,
    value.type.kind === "integer" && integerValue(value) !== undefined,
    outputs,
  );
  if (place === undefined) {
    throw errorAt(
      token,
      `the constraint "${constraint}" is not one of r, i, m and an output's number`,
    );
  }
  if (place === "m") {
    if (!isLvalue(value)) throw errorAt(value.token, "an operand in memory must be an object");
    return { name, place, isRead: false, value: build.address(value) };
  }
  if (outputs) value = rvalue(value);
  else requireModifiable(token, value);
  if (!isScalar(value.type) || (sizeOf(value.type) > 4 && place === "i")) {
    throw errorAt(value.token, `${quoteType(value.type)} does not fit this constraint`);
  }
  return { name, place, isRead: constraint.includes("+"), value };
}

function placeOf(
  constraint: string,
  isConstant: boolean,
  outputs?: AsmOperand[],
): AsmOperand["place"] | undefined {
  const [, number, name] = /(\d+)|\[(\w+)\]/.exec(constraint) ?? [];
  const tied = number
    ? Number(number)
    : outputs?.findIndex((output) => name && output.name === name);
  if (outputs?.[tied!]?.place === "r") return tied;
  const takesImmediate = outputs && /[insgX]/.test(constraint);
  if (takesImmediate && isConstant) return "i";
  if (/[rgX]/.test(constraint)) return "r";
  return /[mo]/.test(constraint) ? "m" : takesImmediate ? "i" : undefined;
}

function clobber(p: Parser): number[] {
  const token = p.next;
  const name = stringText(p);
  // Every `asm` is taken to change both of these.
  if (name === "memory" || name === "cc") return [];
  const number = registerNumber(name);
  if (number === undefined) throw errorAt(token, `there is no register "${name}"`);
  return [number];
}

function parseTemplate(text: string, operands: AsmOperand[], token: Token): (string | number)[] {
  const template: (string | number)[] = [];
  let done = 0;
  for (const { 0: whole, 1: number, 2: name, 3: mark, index } of text.matchAll(REFERENCE)) {
    template.push(text.slice(done, index));
    done = index + whole.length;
    const at = number ? Number(number) : operands.findIndex((each) => name && each.name === name);
    if (mark === "%" || mark === "=") template.push(mark === "%" ? "%" : -1);
    else if (operands[at]) template.push(at);
    else throw errorAt(token, `there is no operand \`${whole}\`; write %% for a % sign`);
  }
  return [...template, text.slice(done)];
}
