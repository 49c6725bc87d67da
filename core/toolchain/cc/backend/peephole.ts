// After allocation: drops the copies and constants that a register holds already, and the comparisons
// whose answer is in the flags already. Most instructions set Z and S by their result.

import { FP, SP } from "../../../isa/instructions.ts";
import {
  ARGUMENT_REGISTERS,
  type Condition,
  IMMEDIATE,
  type Instruction,
  isBinary,
  isLoad,
  type MachineBlock,
} from "./machine.ts";

const AGAINST_ZERO: Partial<Record<Condition, Condition>> = {
  eq: "z",
  ne: "nz",
  lt: "s",
  ge: "ns",
};

/** Equal names stand for equal contents. */
type Name = number | string;

interface Known {
  registers: Name[];
  /** The value that Z and S describe. */
  result?: Name;
  /** What was compared last, if the flags still say so. */
  compared?: { a: Name; b: Name; isUnsigned: boolean };
}

/** The blocks are in reverse postorder. */
export function peephole(blocks: MachineBlock[]): void {
  const atEnd = new Map<MachineBlock, Known>();
  let names = 0;
  const fresh = (): Name => names++;
  for (const block of blocks) {
    const { predecessors, labels } = block;
    const inherited = predecessors.length === 1 && labels.length === 0 && block !== blocks[0]
      ? atEnd.get(predecessors[0])
      : undefined;
    const known: Known = {
      ...inherited,
      registers: inherited?.registers.slice() ?? Array.from({ length: 32 }, fresh),
    };
    block.code = block.code.filter((instruction) => follow(instruction, known, fresh));
    atEnd.set(block, known);
  }
}

/** Notes what the instruction does, and says whether it is needed. */
function follow(instruction: Instruction, known: Known, fresh: () => Name): boolean {
  const { op, defs, uses, imm, global } = instruction;
  const { registers } = known;
  const copied = op === "mov"
    ? registers[uses[0]]
    : op === "li"
    ? `${imm}`
    : op === "la"
    ? `${global!.name} ${imm}`
    : undefined;
  if (copied !== undefined && registers[defs[0]] === copied) return false;
  if (instruction.condition) compare(instruction, known);
  if (
    (isBinary(op) || op === "not") && registers[defs[0]] === registers[uses[0]] &&
    uses[1] !== defs[0]
  ) uses[0] = defs[0];

  for (const register of defs) registers[register] = copied ?? fresh();
  if (op === "call") {
    for (let register = 0; register < ARGUMENT_REGISTERS; register++) {
      registers[register] = fresh();
    }
  }
  if (op === "push" || op === "pop" || op === "alloca" || op === "asm") registers[SP] = fresh();
  if (op === "asm") registers[FP] = fresh();

  if (/^(mov|push|st[wsb]|nop|body|jump|branch)$/.test(op)) return true;
  const setsFlags = isBinary(op) || isLoad(op) || /^(not|pop|li|la|set|sel)$/.test(op);
  known.result = setsFlags ? registers[defs[0]] : undefined;
  known.compared = undefined;
  return true;
}

function compare(instruction: Instruction, known: Known): void {
  const { uses, imm } = instruction;
  const condition = instruction.condition!;
  const [a, b] = [
    known.registers[uses[0]],
    uses[1] === IMMEDIATE ? `${imm}` : known.registers[uses[1]],
  ];
  const isUnsigned = condition.endsWith("u");
  const { compared } = known;
  if (b === "0" && a === known.result && AGAINST_ZERO[condition]) {
    instruction.with({ condition: AGAINST_ZERO[condition], hasFlags: true });
  } else if (
    compared?.a === a && compared.b === b &&
    (compared.isUnsigned === isUnsigned || /^(eq|ne)$/.test(condition))
  ) {
    instruction.hasFlags = true;
  } else Object.assign(known, { result: undefined, compared: { a, b, isUnsigned } });
}
