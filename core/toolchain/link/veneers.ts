// A veneer is code that the linker adds after an input section, to get to a symbol that an
// instruction cannot reach. No register is free for it, so a jump goes by way of the stack.
//
//   la r1, far    becomes  j veneer     veneer:  lc r1, far   j back
//   call far      becomes  call veneer  veneer:  call 0   lc fp, far   stw sp[4], fp   ret
//
// Under a script nothing moves absolute addresses, so there the `lc` is a distance added to an `la`.

import { DuckyError } from "../../common/error.ts";
import { alignUp } from "../../common/text/numbers.ts";
import { decode, encode, type Fields, FORMS } from "../../isa/encoding.ts";
import { BASE_SET, FP, INSTRUCTIONS, Op, SP } from "../../isa/instructions.ts";
import type { ObjectSymbol, Relocation, Section, Site } from "../../object/model.ts";
import { patch, storeBits } from "../../object/patch.ts";
import { RELOCATION_FLAGS } from "../../object/records.ts";
import type { LinkInput, Piece } from "./layout.ts";

const { relative, inWords, low, high, veneer, weak } = RELOCATION_FLAGS;
const [firstBit, bitCount] = FORMS.I.imm!;
const FIRST_MARGIN = 1 << 12;

export class Veneers {
  /** Where in its piece the veneer of each relocation starts. */
  readonly #offsets = new Map<Piece, Map<Relocation, number>>();
  /** What is this near to the edge counts as out of reach. It grows, so that the rounds are few. */
  #margin = 0;

  constructor(private readonly isScripted: boolean) {}

  /** Makes room for the veneers that the present addresses call for. Says whether it made any. */
  extend(
    piecesOf: Map<LinkInput, Piece[]>,
    addressOf: (input: LinkInput, name: string) => number | undefined,
  ): boolean {
    const near: [Piece, Relocation][] = [];
    let isNeeded = false;
    for (const [input, pieces] of piecesOf) {
      for (const relocation of input.object.relocations) {
        const piece = pieces[relocation.section];
        if (!(relocation.flags & (veneer | weak)) || this.has(piece, relocation)) continue;
        const spare = spareReach(piece, relocation, addressOf(input, relocation.symbol));
        if (spare < this.#margin) near.push([piece, relocation]);
        isNeeded ||= spare < 0;
      }
    }
    if (!isNeeded) return false;
    for (const [piece, relocation] of near) {
      const offset = alignUp(piece.size, 4);
      this.#offsets.set(piece, (this.#offsets.get(piece) ?? new Map()).set(relocation, offset));
      const register = loadedRegister(piece.section, relocation);
      piece.size = offset + 4 * codeFor(register, 0, 0, this.isScripted).length;
    }
    this.#margin = Math.max(FIRST_MARGIN, 4 * this.#margin);
    return true;
  }

  has(piece: Piece, relocation: Relocation): boolean {
    return this.#offsets.get(piece)?.has(relocation) ?? false;
  }

  /** A name for a piece's veneers, so that they are not taken for its last function. */
  symbolFor(piece: Piece, section: number): ObjectSymbol | undefined {
    if (!this.#offsets.has(piece)) return undefined;
    const address = piece.address + alignUp(piece.section.size, 4);
    const rest = { global: false, size: 0, file: piece.input.name, line: 0 };
    return { name: "__veneers", type: "function", section, address, ...rest };
  }

  /**
   * Writes the veneer and leads `site` to it. If `isNull`, `target` is an address in memory, and not
   * in the program. Returns the sites that are still to be given the target's absolute address.
   */
  write(
    piece: Piece,
    relocation: Relocation,
    contents: Section,
    site: Site,
    target: number,
    isNull: boolean,
  ): Site[] {
    const start = piece.address + this.#offsets.get(piece)!.get(relocation)!;
    const register = loadedRegister(piece.section, relocation);
    const at = (address: number, flags: number): Site => (
      { section: site.section, address, firstBit, bitCount, flags }
    );
    const code = codeFor(register, start, target, this.isScripted && !isNull);
    code.forEach((word, index) => storeWord(contents, start + 4 * index, word));
    if (register === undefined) patch(contents, site, start);
    else {
      storeWord(contents, site.address, instruction(Op.j, { imm: 0 }));
      patch(contents, at(site.address, relative | inWords), start);
      patch(contents, at(start + 4 * code.length - 4, relative | inWords), site.address + 4);
    }
    const load = register === undefined ? start + 4 : start;
    return this.isScripted || isNull ? [] : [at(load, low), at(load + 4, high)];
  }
}

/** Makes the `la` at `site`, whose weak symbol nobody defines, load the plain number. */
export function loadNull(contents: Section, site: Site, value: number): string | undefined {
  const a = loadedRegister(contents, site);
  if (a === undefined) throw new DuckyError("nothing defines it, and this is not an `la`");
  storeWord(contents, site.address, instruction(Op.li, { a, imm: 0 }));
  return patch(contents, { ...site, flags: 0 }, value);
}

/** By how many bytes the symbol is within reach. What no veneer could help has room to spare. */
function spareReach(piece: Piece, relocation: Relocation, address: number | undefined): number {
  const { flags, addend } = relocation;
  if (!(flags & relative)) return Infinity;
  // A jump to a missing weak symbol goes to address 0, wherever the program is loaded.
  if (address === undefined) return flags & weak && flags & inWords ? -1 : Infinity;
  if (!(flags & veneer)) return Infinity;
  if (!(flags & inWords) && (loadedRegister(piece.section, relocation) ?? SP) === SP) {
    return Infinity;
  }
  const distance = address + addend - (relocation.address - piece.section.base + piece.address + 4);
  const reach = (flags & inWords ? 4 : 1) * 2 ** (relocation.bitCount - 1);
  return distance < 0 ? reach + distance : reach - 1 - distance;
}

/** The register that the instruction at `site` loads, if it is an `la`. */
function loadedRegister({ base, bytes }: Section, site: Site): number | undefined {
  const at = site.address - base;
  const found = decode(bytes[at] | bytes[at + 1] << 8, BASE_SET);
  return found?.definition.opcode === Op.la && !(site.flags & inWords) ? found.a : undefined;
}

/** A veneer at `start` that loads `register` and ends in a blank `j`; or, with none, that jumps. */
function codeFor(
  register: number | undefined,
  start: number,
  target: number,
  isRelative: boolean,
): number[] {
  const load = isRelative ? loadRelative : loadConstant;
  if (register !== undefined) {
    return [...load(register, target, start), instruction(Op.j, { imm: 0 })];
  }
  return [
    instruction(Op.call, { imm: 0 }),
    ...load(FP, target, start + 4),
    instruction(Op.stw, { a: SP, b: FP, imm: 4 }),
    instruction(Op.ret, {}),
  ];
}

function loadConstant(a: number, value: number): number[] {
  return [
    instruction(Op.li, { a, imm: value & 0xFFFF }),
    instruction(Op.liu, { a, imm: value >>> 16 }),
  ];
}

function loadRelative(a: number, target: number, start: number): number[] {
  const borrowed = a === 0 ? 1 : 0;
  return [
    instruction(Op.push, { a: borrowed }),
    instruction(Op.la, { a: borrowed, imm: -8 }),
    ...loadConstant(a, target - start),
    instruction(Op.add, { a, b: borrowed }),
    instruction(Op.pop, { a: borrowed }),
  ];
}

function instruction(opcode: Op, fields: Partial<Fields>): number {
  return encode(INSTRUCTIONS[BASE_SET][opcode]!, { ...fields, i: "imm" in fields ? 1 : 0 });
}

function storeWord(contents: Section, address: number, word: number): void {
  storeBits(contents, { section: 0, address, firstBit: 0, bitCount: 32, flags: 0 }, word);
}
