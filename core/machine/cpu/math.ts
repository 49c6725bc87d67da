// The interpreter's half for instruction set 1: a stack of eight 64-bit values.

import { FAULTS } from "../../isa/architecture.ts";
import { MathOp, SP } from "../../isa/instructions.ts";
import type { Core } from "./core.ts";
import { Fault } from "./fault.ts";
import { MATH_STACK_DEPTH, MATH_STACK_OFFSET, Slot } from "./state.ts";

/** By opcode: how many values it takes off the stack, and how many it leaves in their place. */
export const STACK_EFFECTS: { pops: number; pushes: number }[] = [];
for (
  const [pops, pushes, ...opcodes] of [
    [0, 1, MathOp.popw, MathOp.popuw, MathOp.popl, MathOp.loadw, MathOp.loaduw, MathOp.load],
    [1, 0, MathOp.pushw, MathOp.pushl, MathOp.savew, MathOp.save, MathOp.drop],
    [1, 1, MathOp.incl, MathOp.decl],
    [1, 2, MathOp.dup],
    [2, 1, MathOp.addl, MathOp.mull, MathOp.divl, MathOp.modl],
    [2, 1, MathOp.symdivl, MathOp.symmodl, MathOp.udivl, MathOp.umodl],
    [2, 2, MathOp.swpl],
    [2, 4, MathOp.dup2],
  ]
) for (const opcode of opcodes) STACK_EFFECTS[opcode] = { pops, pushes };

const DEPTH = Slot.mathDepth;
const BOTTOM = MATH_STACK_OFFSET / 4;

export function executeMath(core: Core, opcode: number, a: number, b: number): void {
  const effect = STACK_EFFECTS[opcode];
  if (!effect) throw new Fault(FAULTS.invalidOpcode);
  const { words: r, math: stack } = core.state;
  const x = r[DEPTH] - effect.pops;
  const y = x + 1;
  const depth = x + effect.pushes;
  if (x < 0 || depth > MATH_STACK_DEPTH) throw new Fault(FAULTS.coprocessorStack);
  // The halves of value x, as words.
  const low = BOTTOM + 2 * x;
  const high = low + 1;

  // With `asIntN`, V8 uses machine integers and allocates nothing.
  // deno-fmt-ignore
  switch (opcode) {
    case 0 satisfies MathOp.popw: r[low] = core.pop(); r[high] = r[low] >> 31; break;
    case 1 satisfies MathOp.popuw: r[low] = core.pop(); r[high] = 0; break;
    case 6 satisfies MathOp.popl: [r[high], r[low]] = core.peek(2); r[SP] += 8; break;
    case 4 satisfies MathOp.loadw: r[low] = r[a]; r[high] = r[a] >> 31; break;
    case 5 satisfies MathOp.loaduw: r[low] = r[a]; r[high] = 0; break;
    case 9 satisfies MathOp.load: r[high] = r[a]; r[low] = r[b]; break;
    case 2 satisfies MathOp.pushw: core.push(r[low]); break;
    case 8 satisfies MathOp.pushl: core.pushPair(r[low], r[high]); break;
    case 3 satisfies MathOp.savew: r[a] = r[low]; break;
    case 7 satisfies MathOp.save: r[a] = r[high]; r[b] = r[low]; break;
    case 23 satisfies MathOp.drop: break;
    case 20 satisfies MathOp.dup: stack[y] = stack[x]; break;
    case 21 satisfies MathOp.dup2: stack[x + 2] = stack[x]; stack[y + 2] = stack[y]; break;
    case 22 satisfies MathOp.swpl: { const below = stack[x]; stack[x] = stack[y]; stack[y] = below; break; }
    case 30 satisfies MathOp.incl: stack[x] = BigInt.asIntN(64, stack[x] + 1n); break;
    case 31 satisfies MathOp.decl: stack[x] = BigInt.asIntN(64, stack[x] - 1n); break;
    case 32 satisfies MathOp.addl: stack[x] = BigInt.asIntN(64, stack[x] + stack[y]); break;
    case 10 satisfies MathOp.mull: stack[x] = BigInt.asIntN(64, stack[x] * stack[y]); break;
    default: stack[x] = divide(opcode, stack[x], stack[y]);
  }
  r[DEPTH] = depth;
}

function divide(opcode: number, x: bigint, y: bigint): bigint {
  if (y === 0n) throw new Fault(FAULTS.divisionByZero);
  if (opcode === MathOp.udivl) return BigInt.asUintN(64, x) / BigInt.asUintN(64, y);
  if (opcode === MathOp.umodl) return BigInt.asUintN(64, x) % BigInt.asUintN(64, y);
  if (opcode === MathOp.symdivl) return x / y;
  if (opcode === MathOp.symmodl) return x % y;
  const roundedUp = x % y !== 0n && x < 0n !== y < 0n;
  if (opcode === MathOp.divl) return roundedUp ? x / y - 1n : x / y;
  return roundedUp ? x % y + y : x % y;
}
