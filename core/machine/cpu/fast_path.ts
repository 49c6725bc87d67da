// The interpreter's inner loop: arithmetic, jumps, and aligned accesses to plain RAM. It stops before
// any instruction that could fault or that someone must be told of.
//
// Its shape is for V8's sake. It calls nothing that is not inlined, so its arrays are checked once and
// not at each instruction. Its cases are literals, which alone make a jump table; `satisfies` checks
// them against the instruction table. Fields are cut out in place; see FORMS in isa/encoding.ts.

import { PAGE_SHIFT, PAGE_SIZE } from "../../isa/architecture.ts";
import { OPCODE_MASK } from "../../isa/encoding.ts";
import * as isa from "../../isa/instructions.ts";
import type { Op, Test } from "../../isa/instructions.ts";
import type { Core } from "./core.ts";
import { Slot } from "./state.ts";

// V8 folds a module's own constants into the code, but loads imported ones each time.
const { ip: IP, fuel: FUEL, difference: DIFFERENCE, magnitude: MAGNITUDE } = Slot;
const { sign: SIGN, overflow: OVERFLOW } = Slot;
const { FP, SP } = isa;
const OPCODE = OPCODE_MASK;
const SHIFT = PAGE_SHIFT;
/** The bits of an aligned word's place in its page. */
const IN_PAGE = PAGE_SIZE - 4;
/** For a core whose every access must be checked: there is no page without traps. */
const ALL_TRAPPED = new Uint8Array();

/** Executes `word`, which was fetched from `ip`, is paid for and needs no care; then at most `more`. */
export function runFastPath(core: Core, ip: number, word: number, more: number): void {
  const r = core.state.words;
  const { words, bytes } = core.memory;
  const traps = core.isInUserMode || core.translating ? ALL_TRAPPED : core.memory.traps;
  const checksFrames = core.options.checkFrames;
  let page = ip >> SHIFT << SHIFT;
  let left = more + 1;

  running: for (;;) {
    const a = word >> 6 & 31;
    const b = word >> 11 & 31;
    const isImmediate = word << 15 >> 31;
    const offset = word >> 17 & isImmediate;
    const x = r[a];
    const y = r[b];
    const v = offset | y & ~isImmediate;
    let next = ip + 4 | 0;
    let at = 0;
    let result = 0;
    let overflow = 0;

    // A case that breaks has a result for register a, which the flags follow.
    // deno-fmt-ignore
    done: {
      switch (word & OPCODE) {
        case 1 satisfies Op.lw:
          if (!isPlain(traps, at = y + offset | 0, 4)) break running;
          result = words[at >> 2];
          break;
        case 3 satisfies Op.lb:
          if (!isPlain(traps, at = y + offset | 0, 1)) break running;
          result = bytes[at];
          break;
        case 4 satisfies Op.stw:
          if (!isPlain(traps, at = x + offset | 0, 4)) break running;
          words[at >> 2] = y;
          break done;
        case 6 satisfies Op.stb:
          if (!isPlain(traps, at = x + offset | 0, 1)) break running;
          bytes[at] = y;
          break done;
        case 24 satisfies Op.push:
          if (!isPlain(traps, at = r[SP] - 4 | 0, 4)) break running;
          words[at >> 2] = word & 1 << 11 ? word >> 12 : x;
          r[SP] = at;
          break done;
        case 25 satisfies Op.pop:
          if (!isPlain(traps, at = r[SP], 4)) break running;
          result = words[at >> 2];
          r[SP] = at + 4;
          break;
        case 15 satisfies Op.call:
          if (checksFrames || !isPlain(traps, at = r[SP] - 8 | 0, 4) || !isPlain(traps, at + 4, 4)) break running;
          words[at + 4 >> 2] = next;
          words[at >> 2] = r[FP];
          r[FP] = r[SP] = at;
          next = word & 1 << 11 ? next + (word >> 12 << 2) | 0 : r[a];
          break done;
        case 16 satisfies Op.ret:
          if (checksFrames || !isPlain(traps, at = r[SP], 4) || !isPlain(traps, at + 4, 4)) break running;
          r[FP] = words[at >> 2];
          next = words[at + 4 >> 2];
          r[SP] = at + 8;
          break done;

        case 8 satisfies Op.la: result = next + (word >> 12) | 0; break;
        case 9 satisfies Op.li: result = word >> 12; break;
        case 10 satisfies Op.liu: result = word >> 12 << 16 | x & 0xFFFF; break;
        case 11 satisfies Op.mov: r[a] = y; break done;
        case 12 satisfies Op.swp: r[a] = y; r[b] = x; break done;

        case 26 satisfies Op.inc: result = x + 1 | 0; overflow = +(result === 0); break;
        case 27 satisfies Op.dec: result = x - 1 | 0; break;
        case 28 satisfies Op.add: result = x + v | 0; overflow = +(result >>> 0 < v >>> 0); break;
        case 29 satisfies Op.sub: result = x - v | 0; break;
        case 30 satisfies Op.mul: result = Math.imul(x, v); overflow = +(x * v > 0xFFFFFFFF); break;
        case 34 satisfies Op.and: result = x & v; break;
        case 35 satisfies Op.or: result = x | v; break;
        case 36 satisfies Op.xor: result = x ^ v; break;
        case 37 satisfies Op.not: result = ~x; break;
        case 38 satisfies Op.shiftl: result = v >>> 5 ? 0 : x << v; overflow = result >>> v ^ x; break;
        case 39 satisfies Op.shiftr: result = v >>> 5 ? 0 : x >>> v | 0; break;
        case 40 satisfies Op.shiftrs: result = x >> (v >>> 5 ? 31 : v); break;

        case 47 satisfies Op.cmp: compare(r, x, v, x < v); break done;
        case 48 satisfies Op.cmpu:
          result = isImmediate ? word >>> 17 : y;
          compare(r, x, result, x >>> 0 < result >>> 0);
          break done;
        case 49 satisfies Op.set: result = +holds(r, word >> 16); break;
        case 51 satisfies Op.sel:
          result = holds(r, word >> 16) ? x : word & 1 << 20 ? word >> 21 : y;
          break;
        case 50 satisfies Op.b:
          if (holds(r, word >> 11)) next = word & 1 << 15 ? next + (word >> 16 << 2) | 0 : x;
          break done;
        case 46 satisfies Op.j: next = word & 1 << 11 ? next + (word >> 12 << 2) | 0 : x; break done;
        case 0 satisfies Op.nop: break done;
        default: break running;
      }
      r[a] = r[MAGNITUDE] = r[SIGN] = result;
      r[OVERFLOW] = overflow;
    }

    ip = next;
    if (--left === 0) break;
    if ((ip & ~IN_PAGE) !== page) {
      if (!isPlain(traps, ip, 4)) break;
      page = ip & ~IN_PAGE;
    }
    word = words[ip >> 2];
  }
  r[IP] = ip;
  r[FUEL] -= more - left;
}

function isPlain(traps: Uint8Array, address: number, width: number): boolean {
  const page = address >>> SHIFT;
  return (address & width - 1) === 0 && page < traps.length && traps[page] === 0;
}

function compare(r: Int32Array, x: number, y: number, less: boolean): void {
  r[DIFFERENCE] = x ^ y;
  r[MAGNITUDE] = x | y;
  r[SIGN] = less ? -1 : 0;
  r[OVERFLOW] = 0;
}

/** `field` has `cond` in its low three bits, and `want` above them. */
function holds(r: Int32Array, field: number): boolean {
  const want = (field & 8) !== 0;
  // deno-fmt-ignore
  switch (field & 7) {
    case 0 satisfies Test.Equal: return (r[DIFFERENCE] === 0) === want;
    case 1 satisfies Test.Zero: return (r[MAGNITUDE] === 0) === want;
    case 2 satisfies Test.Overflow: return (r[OVERFLOW] !== 0) === want;
    case 3 satisfies Test.Sign: return (r[SIGN] < 0) === want;
    case 4 satisfies Test.Less: return (r[SIGN] < 0 && r[DIFFERENCE] !== 0) === want;
    case 5 satisfies Test.Greater: return (r[SIGN] >= 0 && r[DIFFERENCE] !== 0) === want;
    default: return false;
  }
}
