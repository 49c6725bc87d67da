// The interpreter's inner loop: arithmetic, jumps, and aligned accesses to plain RAM. It stops before
// any instruction that could fault or that someone must be told of.
//
// Its shape is for V8's sake. It calls nothing that is not inlined, so its arrays are checked once and
// not at each instruction. Its cases are literals, which alone make a jump table; `satisfies` checks
// them against the instruction table. Fields are cut out in place; see FORMS in isa/encoding.ts.

import { PAGE_SHIFT, PAGE_SIZE, PTE, RIGHTS } from "../../isa/architecture.ts";
import { OPCODE_MASK } from "../../isa/encoding.ts";
import * as isa from "../../isa/instructions.ts";
import type { Op, Test } from "../../isa/instructions.ts";
import { DEVICE_TRAP } from "../memory/memory.ts";
import { quickWalk } from "../memory/walk.ts";
import type { Core } from "./core.ts";
import { Slot } from "./state.ts";

/** What the JIT learns from the interpreter. */
export interface Probe {
  /** How often a branch has led to each instruction, by `probeIndex`. */
  readonly counts: Uint16Array;
  /** The fast path stops at an instruction whose count is this, and after a jump to a register. */
  readonly limit: number;
  /** The address of that jump. */
  jumpedFrom?: number;
}

export const PROBE_SIZE = 1 << 18;

// V8 folds a module's own constants into the code, but loads imported ones each time.
const { ip: IP, fuel: FUEL, difference: DIFFERENCE, magnitude: MAGNITUDE } = Slot;
const { sign: SIGN, overflow: OVERFLOW } = Slot;
const { read: READ, write: WRITE, execute: EXECUTE } = RIGHTS;
const { FP, SP } = isa;
const OPCODE = OPCODE_MASK;
const SHIFT = PAGE_SHIFT;
const DEVICE = DEVICE_TRAP;
const PROBE_MASK = PROBE_SIZE - 1;
const walk = quickWalk;
/** The bits of an aligned word's place in its page. */
const IN_PAGE = PAGE_SIZE - 4;
/** No ip has these bits outside `IN_PAGE`. */
const NO_PAGE = 4;

/** By opcode: the right that its access needs, if it makes one here. */
const NEEDS = new Uint8Array(OPCODE_MASK + 1);
for (const op of [isa.Op.lw, isa.Op.ls, isa.Op.lb, isa.Op.pop, isa.Op.ret]) NEEDS[op] = READ;
for (const op of [isa.Op.stw, isa.Op.sts, isa.Op.stb, isa.Op.push, isa.Op.call]) NEEDS[op] = WRITE;

/** The word is part of it, so that programs that lie at one address are counted apart. */
export function probeIndex(address: number, word: number): number {
  return (address >>> 2) + (Math.imul(word, 0x9E3779B1) >>> 20) & PROBE_MASK;
}

/**
 * Executes `word`, which was fetched from `ip` and is paid for, and then at most `more`. Returns false,
 * having done nothing, if `word` needs care.
 */
export function runFastPath(
  core: Core,
  ip: number,
  word: number,
  more: number,
  probe?: Probe,
): boolean {
  const r = core.state.words;
  const { words, bytes, traps, readTraps, writeTraps } = core.memory;
  const { checkFrames } = core.options;
  const { translating } = core;
  const isPaged = translating || core.isInUserMode;
  const table = (translating ? core.rootTable : core.pageTable) | 0;
  const mode = r[Slot.privileged] ? 0 : PTE.user;
  // The page that is being executed, and how far its physical address is from that.
  let page = NO_PAGE;
  let codeShift = 0;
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
    let branched = false;

    // How far the access's physical address is from its virtual one.
    let shift = 0;
    if (isPaged && NEEDS[word & OPCODE] !== 0) {
      const opcode = word & OPCODE;
      const needs = NEEDS[opcode];
      if (opcode <= (6 satisfies Op.stb)) at = (needs === READ ? y : x) + offset | 0;
      else at = r[SP] - (needs === READ ? 0 : opcode === (24 satisfies Op.push) ? 4 : 8) | 0;
      const physical = translating
        ? walk(words, traps, table, at, needs | mode)
        : allow(bytes, table, at, needs);
      if (physical < 0) break;
      shift = physical - at | 0;
      // The store may be to the table.
      if (needs === WRITE) page = NO_PAGE;
    }

    // A case that breaks has a result for register a, which the flags follow.
    // deno-fmt-ignore
    done: {
      switch (word & OPCODE) {
        case 1 satisfies Op.lw:
          if (!isPlain(traps, readTraps, at = y + offset + shift | 0, 3)) break running;
          result = words[at >> 2];
          break;
        case 2 satisfies Op.ls:
          if (!isPlain(traps, readTraps, at = y + offset + shift | 0, 1)) break running;
          result = bytes[at] | bytes[at + 1] << 8;
          break;
        case 3 satisfies Op.lb:
          if (!isPlain(traps, readTraps, at = y + offset + shift | 0, 0)) break running;
          result = bytes[at];
          break;
        case 4 satisfies Op.stw:
          if (!isPlain(traps, writeTraps, at = x + offset + shift | 0, 3)) break running;
          words[at >> 2] = y;
          break done;
        case 5 satisfies Op.sts:
          if (!isPlain(traps, writeTraps, at = x + offset + shift | 0, 1)) break running;
          bytes[at] = y;
          bytes[at + 1] = y >> 8;
          break done;
        case 6 satisfies Op.stb:
          if (!isPlain(traps, writeTraps, at = x + offset + shift | 0, 0)) break running;
          bytes[at] = y;
          break done;
        case 24 satisfies Op.push:
          if (!isPlain(traps, writeTraps, at = r[SP] - 4 + shift | 0, 3)) break running;
          words[at >> 2] = word & 1 << 11 ? word >> 12 : x;
          r[SP] -= 4;
          break done;
        case 25 satisfies Op.pop:
          if (!isPlain(traps, readTraps, at = r[SP] + shift | 0, 3)) break running;
          result = words[at >> 2];
          r[SP] += 4;
          break;
        case 15 satisfies Op.call:
          at = r[SP] - 8 + shift | 0;
          if (checkFrames || (at & IN_PAGE) === IN_PAGE || !isPlain(traps, writeTraps, at, 3)) break running;
          words[at + 4 >> 2] = next;
          words[at >> 2] = r[FP];
          r[FP] = r[SP] -= 8;
          next = word & 1 << 11 ? next + (word >> 12 << 2) | 0 : r[a];
          branched = true;
          break done;
        case 16 satisfies Op.ret:
          at = r[SP] + shift | 0;
          if (checkFrames || (at & IN_PAGE) === IN_PAGE || !isPlain(traps, readTraps, at, 3)) break running;
          r[FP] = words[at >> 2];
          next = words[at + 4 >> 2];
          r[SP] += 8;
          branched = true;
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
          branched = true;
          break done;
        case 46 satisfies Op.j:
          next = word & 1 << 11 ? next + (word >> 12 << 2) | 0 : x;
          branched = true;
          if (probe !== undefined && !(word & 1 << 11)) {
            probe.jumpedFrom = ip;
            more -= left - 1;
            left = 1;
          }
          break done;
        case 0 satisfies Op.nop: break done;
        default: break running;
      }
      r[a] = r[MAGNITUDE] = r[SIGN] = result;
      r[OVERFLOW] = overflow;
    }

    ip = next;
    if (--left === 0) break;
    if ((ip & ~IN_PAGE) !== page) {
      if (core.processor.breakpoints?.pages?.has(ip >>> SHIFT)) break;
      let physical = ip;
      if (translating) physical = walk(words, traps, table, ip, EXECUTE | mode);
      else if (isPaged) physical = allow(bytes, table, ip, READ | EXECUTE);
      if (!isPlain(traps, DEVICE, physical, 3)) break;
      page = ip & ~IN_PAGE;
      codeShift = physical - ip | 0;
    }
    word = words[ip + codeShift >> 2];
    if (branched && probe !== undefined) {
      const index = probeIndex(ip, word);
      if (probe.counts[index] >= probe.limit) break;
      probe.counts[index]++;
    }
  }
  if (left > more) return false;
  r[IP] = ip;
  r[FUEL] -= more - left;
  return true;
}

/** `address` if cr2's table gives it these rights, and else -1. */
function allow(bytes: Uint8Array, table: number, address: number, rights: number): number {
  const entry = (table >>> 0) + (address >>> SHIFT);
  return entry < bytes.length && (bytes[entry] & rights) === rights ? address : -1;
}

function isPlain(traps: Uint8Array, heeded: number, address: number, low: number): boolean {
  const page = address >>> SHIFT;
  return (address & low) === 0 && page < traps.length && (traps[page] & heeded) === 0;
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
