// The calling convention: parameters, calls and results, by the ABI in docs/c.md.

import { FP, SP } from "../../../isa/instructions.ts";
import { FIRST_ARGUMENT } from "../lower/intrinsics.ts";
import type { Value } from "../ssa/ir.ts";
import {
  ARGUMENT_REGISTERS,
  fitsSigned,
  IMMEDIATE,
  IMMEDIATE_BITS,
  LONG_IMMEDIATE_BITS,
} from "./machine.ts";
import { isConstant, type Selection } from "./operands.ts";

export function parameter(to: Selection, value: Value): void {
  const inMemory = to.procedure.spreadsArguments ? value.imm : value.imm - ARGUMENT_REGISTERS;
  if (inMemory < 0) to.emit("mov", [to.result(value)], [value.imm]);
  else to.emit("lw", [to.result(value)], [FP], FIRST_ARGUMENT + 4 * inMemory);
}

/** With `isFar`, the target may be out of a `call`'s reach. */
export function call(to: Selection, value: Value, results: Value[], isFar: boolean): void {
  const [target, ...words] = value.args;
  const pushed = words.splice(ARGUMENT_REGISTERS);
  for (const word of pushed.toReversed()) {
    if (to.fits(word, LONG_IMMEDIATE_BITS)) to.emit("push", [], [IMMEDIATE], word.imm);
    else to.emit("push", [], [to.register(word)]);
  }
  const global = isFar ? undefined : target.global;
  const through = global ? [] : [to.register(target)];
  const registers = pass(to, words);
  to.emit("call", results.map(({ imm }) => imm), [...through, ...registers])
    .with({ global, forbidsSaving: pushed.length > 0 || to.procedure.returnsTwice });
  for (const result of results) to.emit("mov", [to.result(result)], [result.imm]);
  for (let left = 4 * pushed.length; left > 0;) {
    const step = fitsSigned(left, IMMEDIATE_BITS) ? left : 1 << IMMEDIATE_BITS - 2;
    to.emit("add", [SP], [SP, IMMEDIATE], step);
    left -= step;
  }
}

/** Puts words in r0 and up, and returns those registers. */
export function pass(to: Selection, words: Value[]): number[] {
  const registers = [...words.keys()].filter((at) => words[at].op !== "undefined");
  // A value is likely to be still in the register that it came in, so that is overwritten last.
  const isHome = (register: number, { op, imm }: Value): boolean =>
    (op === "parameter" || op === "result") && imm === register;
  const left = registers.toSorted((a, b) =>
    Number(isConstant(words[a])) - Number(isConstant(words[b]))
  );
  while (left.length > 0) {
    const free = left.findIndex((register) =>
      left.every((other) => other === register || !isHome(register, words[other]))
    );
    const [register] = left.splice(Math.max(free, 0), 1);
    to.move(register, words[register]);
  }
  return registers;
}
