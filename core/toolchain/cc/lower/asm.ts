// `asm` statements. An operand in memory is passed as its address, since a register alone is how
// the assembler writes that.

import type { AsmDetail } from "../ssa/ir.ts";
import type { AsmOperand, StatementOf } from "../tree/tree.ts";
import { isSigned, sizeOf } from "../tree/types.ts";
import { narrow } from "./arithmetic.ts";
import { place } from "./expressions.ts";
import { type Lowering, wordCount, type Words } from "./lowering.ts";
import { load, store } from "./memory.ts";

export function asm(to: Lowering, statement: StatementOf<"asm">): void {
  const written = statement.outputs.filter((output) => output.place !== "m");
  const read = [...statement.outputs.filter((output) => output.place === "m"), ...statement.inputs];
  const places = written.map(({ value }) => place(to, value));
  const describe = ({ value }: AsmOperand): AsmDetail["outputs"][number] => ({
    register: value.kind === "variable" ? value.variable.register : undefined,
    isWide: wordCount(value.type) === 2,
  });

  const inputs: AsmDetail["inputs"] = read.map((input) => ({
    ...describe(input),
    place: typeof input.place === "number"
      ? written.indexOf(statement.outputs[input.place])
      : input.place === "i"
      ? "i"
      : "r",
  }));
  const args: Words = read.flatMap(({ value }) => to.value(value));
  written.forEach((output, index) => {
    if (!output.isRead) return;
    inputs.push({ ...describe(output), place: index });
    args.push(...load(to, places[index]));
  });

  const [given, arranged] = [[...statement.outputs, ...statement.inputs], [...written, ...read]];
  const template = statement.template.map((part) =>
    typeof part === "number" && part >= 0 ? arranged.indexOf(given[part]) : part
  );
  const instruction = to.emitAll("asm", args);
  instruction.asm = {
    template,
    outputs: written.map(describe),
    inputs,
    clobbers: statement.clobbers,
  };

  let count = 0;
  const results = places.map(({ type }) =>
    Array.from({ length: wordCount(type) }, () => to.emitAll("result", [instruction], count++))
  );
  places.forEach((target, index) => {
    const { type } = target;
    store(
      to,
      target,
      results[index].map((word) => narrow(to, word, 8 * sizeOf(type), isSigned(type))),
    );
  });
}
