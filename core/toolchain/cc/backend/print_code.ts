// A function's instructions as text. This is where three addresses become the machine's two.

import { registerName } from "../../../isa/disassemble.ts";
import { lineOf, originOf } from "../../preprocess/token.ts";
import type { Compare, Global } from "../ssa/ir.ts";
import { inverse, isCompare } from "../ssa/ops.ts";
import { UNIQUE } from "./asm.ts";
import { PROBE_INTERVAL } from "./frame.ts";
import type { Listing } from "./listing.ts";
import {
  type Condition,
  fitsSigned,
  IMMEDIATE,
  type Instruction,
  isBinary,
  LONG_IMMEDIATE_BITS,
  type MachineBlock,
  type MachineFunction,
} from "./machine.ts";
import { bodyOf, quotedText, symbol, symbolPlus } from "./symbols.ts";

/** No instruction has this opcode, and the machine says that the program stopped itself. */
export const TRAP = 41;

const SUFFIXES: Record<string, string> = { eq: "e", lt: "l", gt: "g" };
const OPPOSITES: Record<string, Condition> = { z: "nz", nz: "z", s: "ns", ns: "s" };

export function printCode(out: Listing, machine: MachineFunction): void {
  new Printer(out, machine).print();
}

function opposite(condition: Condition): Condition {
  return isCompare(condition) ? inverse(condition as Compare) : OPPOSITES[condition];
}

function suffixOf(condition: Condition): string {
  const plain = condition.replace(/u$/, "");
  return SUFFIXES[plain] ?? plain;
}

class Printer {
  readonly #labels = new Map<MachineBlock, string>();

  constructor(private readonly out: Listing, private readonly machine: MachineFunction) {}

  print(): void {
    const { out, machine: { blocks, procedure } } = this;
    const needsLabel = new Set(blocks.flatMap((block, at) => {
      const { successors, terminator: { op } } = block;
      if (op === "indirect") return [];
      return op === "table" || successors[0] === successors[1]
        ? successors
        : successors.filter((to) => to !== blocks[at + 1]);
    }));
    for (const block of blocks) if (needsLabel.has(block)) this.#labels.set(block, out.newLabel());
    // A label that nothing can jump to still has an address.
    const placed = new Set<Global>(blocks.flatMap(({ labels }) => labels));
    for (const label of procedure.labels) if (!placed.has(label)) out.define(label);

    blocks.forEach((block, at) => {
      for (const label of block.labels) out.define(label);
      if (this.#labels.has(block)) out.label(this.#labels.get(block)!);
      for (const instruction of block.code) {
        if (instruction === block.terminator) this.#terminator(block, blocks[at + 1]);
        else this.#instruction(instruction);
      }
    });
  }

  #instruction(instruction: Instruction): void {
    const { out } = this;
    const { op, defs, uses, imm, global, token } = instruction;
    const [d, a, b, c] = [defs[0], ...uses].map((register) =>
      register === IMMEDIATE ? `${imm}` : registerName(register)
    );
    const memory = imm === 0 ? a : `${a}[${imm}]`;
    const copy = (from: number): void =>
      void (defs[0] !== from && out.op("mov", d, registerName(from)));
    if (op === "body") return out.label(bodyOf(this.machine.procedure.global));
    out.locate(token);
    if (isBinary(op)) {
      const swaps = uses[1] === defs[0] && uses[0] !== defs[0];
      if (!swaps) copy(uses[0]);
      if (op !== "add" || uses[1] !== IMMEDIATE) return out.op(op, d, swaps ? a : b);
      return Math.abs(imm) === 1
        ? out.op(imm > 0 ? "inc" : "dec", d)
        : imm < 0 && imm > -0x4000
        ? out.op("sub", d, `${-imm}`)
        : out.op(op, d, b);
    }
    switch (op) {
      case "mov":
        return out.op(op, d, a);
      case "li":
        return out.op(
          fitsSigned(imm, LONG_IMMEDIATE_BITS) ? "li" : "lc",
          d,
          Math.abs(imm) < 4096 ? `${imm}` : `${imm < 0 ? "-" : ""}0x${Math.abs(imm).toString(16)}`,
        );
      case "la":
        return out.op(out.canReach(global!, imm) ? "la" : "lc", d, symbolPlus(global!, imm));
      case "lw":
      case "ls":
      case "lb":
        return out.op(op, d, memory);
      case "stw":
      case "sts":
      case "stb":
        return out.op(op, memory, b);
      case "not":
        copy(uses[0]);
        return out.op(op, d);
      case "push":
        return out.op(op, a);
      case "pop":
        return out.op(op, d);
      case "set":
        return out.op(`set${suffixOf(this.#compare(instruction))}`, d);
      case "sel": {
        const condition = this.#compare(instruction);
        if (uses[3] === defs[0]) return out.op(`sel${suffixOf(opposite(condition))}`, d, c);
        copy(uses[2]);
        return out.op(
          `sel${suffixOf(condition)}`,
          d,
          uses[3] === IMMEDIATE ? `${instruction.alternative}` : registerName(uses[3]),
        );
      }
      case "cas":
        copy(uses[0]);
        return out.op(op, b, d, c);
      case "alloca":
        copy(uses[0]);
        return this.#alloca(d);
      case "call":
        return out.op(op, global ? symbol(global) : a);
      case "asm":
        return this.#asm(instruction);
      default:
        return out.op(op);
    }
  }

  #compare({ uses: [a, b], imm, condition, hasFlags }: Instruction): Condition {
    if (!hasFlags) {
      this.out.op(
        condition!.endsWith("u") ? "cmpu" : "cmp",
        registerName(a),
        b === IMMEDIATE ? `${imm}` : registerName(b),
      );
    }
    return condition!;
  }

  #alloca(size: string): void {
    const { out } = this;
    const [again, rest] = [out.newLabel(), out.newLabel()];
    out.label(again);
    out.op("cmpu", size, `${PROBE_INTERVAL}`);
    out.op("ble", rest);
    out.op("sub", "sp", `${PROBE_INTERVAL - 4}`);
    out.op("push", "0");
    out.op("sub", size, `${PROBE_INTERVAL}`);
    out.op("j", again);
    out.label(rest);
    out.op("add", size, "3");
    out.op("and", size, "-4");
    out.op("sub", "sp", size);
    out.op("mov", size, "sp");
  }

  #asm(instruction: Instruction): void {
    const { template, token } = instruction;
    const unique = this.out.newLabel().slice(2);
    const text = template!.map((part) =>
      part === UNIQUE
        ? unique
        : typeof part === "string"
        ? part
        : part(instruction).map(registerName).join(", ")
    ).join("");
    if (text.trim() === "") return;
    const origin = originOf(token!);
    this.out.verbatim(text, `# ${lineOf(origin)} ${quotedText(origin.source.name)}`);
  }

  #terminator(
    { terminator, successors, chances, code }: MachineBlock,
    next: MachineBlock | undefined,
  ): void {
    const { out } = this;
    const { op, defs, uses, entries, token } = terminator;
    const jump = (to: MachineBlock): void => {
      if (to === next) return;
      out.locate(token);
      out.op("j", this.#labels.get(to)!);
    };
    if (op === "jump") return jump(successors[0]);
    if (
      op === "unreachable" &&
      (code.at(-2)?.op === "call" || this.machine.procedure.global.variable!.attributes.naked)
    ) return;
    out.locate(token);
    if (op === "branch") {
      const condition = this.#compare(terminator);
      const swaps = successors[0] === next || (successors[1] !== next && chances[1] > chances[0]);
      const [taken, other] = swaps ? successors.toReversed() : successors;
      const holds = swaps ? opposite(condition) : condition;
      out.branch(suffixOf(holds), suffixOf(opposite(holds)), this.#labels.get(taken)!);
      jump(other);
    } else if (op === "table") {
      const [[target, base], table] = [defs.map(registerName), out.newLabel()];
      if (defs[0] !== uses[0]) out.op("mov", target, registerName(uses[0]));
      out.op("la", base, table);
      out.op("shiftl", target, "2");
      out.op("add", target, base);
      out.op("j", target);
      out.label(table);
      for (const at of entries!) out.op("j", this.#labels.get(successors[at])!);
    } else if (op === "indirect") out.op("j", registerName(uses[0]));
    else if (op === "ret") out.op("ret");
    else out.op(".word", `${TRAP} // A trap: no instruction has this opcode.`);
  }
}
