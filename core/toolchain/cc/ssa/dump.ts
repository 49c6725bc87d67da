// A procedure as text, for `cc -fdump-ssa`. Its blocks must be in order.

import type { Block, Procedure, Value } from "./ir.ts";

const SILENT = new Set("store call asm setsp nop body".split(" "));

function isSilent(value: Value): boolean {
  return value === value.block!.terminator || (SILENT.has(value.op) && value.uses === 0);
}

export function dump(procedure: Procedure): string {
  const numbers = new Map<Value, number>();
  const numberOf = (value: Value): number =>
    numbers.get(value) ?? numbers.set(value, numbers.size).size - 1;
  procedure.forEachValue((value) => isSilent(value) || numberOf(value));
  const label = (block: Block): string => `b${block.index}`;

  const name = (value: Value): string => {
    if (value.op === "const") return String(value.imm);
    if (value.op === "global") return `@${value.global!.name}`;
    if (value.op === "slot") {
      return `&${value.slot!.variable?.name ?? "temporary"}.${numberOf(value)}`;
    }
    return value.block ? `%${numberOf(value)}` : value.op;
  };

  const operands = (value: Value, { predecessors, successors }: Block): string[] => {
    const { op, imm, entries } = value;
    const args = value.args.map(name);
    if (op === "phi") return args.map((arg, at) => `${label(predecessors[at])}: ${arg}`);
    if (op === "load" || op === "store") return args.with(0, `${args[0]}[${imm}]`);
    if (op === "extend" || op === "parameter" || op === "result") return [...args, String(imm)];
    if (value !== value.block!.terminator) return args;
    return [...args, ...(entries?.map((at) => successors[at]) ?? successors).map(label)];
  };

  const lines = procedure.blocks.flatMap((block) => [
    `${label(block)}:`,
    ...[...block.phis, ...block.code].map((value) => {
      const result = isSilent(value) ? "" : `${name(value)} = `;
      const op = `${value.isVolatile ? "volatile " : ""}${value.op}${
        value.width < 4 ? 8 * value.width : ""
      }`;
      return `  ${result}${op} ${operands(value, block).join(", ")}`.trimEnd();
    }),
  ]);
  return `function ${procedure.global.name}\n${lines.join("\n")}\n`;
}
