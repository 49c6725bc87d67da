// What loads would give, for simplify.ts: the latest loads and stores that nothing has overwritten.

import { clobbers, mayWrite } from "../ssa/alias.ts";
import type { Block, Procedure, Value } from "../ssa/ir.ts";

const MAX_ACCESSES = 24;
/** Knowledge is carried round an `if` or a loop only if that is as small as this. */
const MAX_BLOCKS_BETWEEN = 24;
const MAX_WRITERS_BETWEEN = 48;

export class KnownMemory {
  #accesses: Value[] = [];
  readonly #atEnd = new Map<Block, Value[]>();
  readonly #writers = new Map<Block, Value[]>();

  constructor(private readonly procedure: Procedure) {
    for (const block of procedure.blocks) this.#writers.set(block, block.code.filter(mayWrite));
  }

  /** Its dominator must have been left already. */
  enter(block: Block): void {
    const inherited = this.#atEnd.get(block.dominator!) ?? [];
    const writers = inherited.length > 0 ? this.#writersBefore(block) : [];
    this.#accesses = writers
      ? inherited.filter((access) => !writers.some((writer) => clobbers(writer, access)))
      : [];
  }

  leave(block: Block): void {
    this.#atEnd.set(block, this.#accesses);
  }

  /** An earlier load or store of just the same bytes. */
  find({ args: [address], imm, width }: Value): Value | undefined {
    return this.#accesses.findLast((each) =>
      each.args[0] === address && each.imm === imm && each.width === width
    );
  }

  note(value: Value): void {
    if (mayWrite(value)) {
      this.#accesses = this.#accesses.filter((access) => !clobbers(value, access));
    }
    if ((value.op !== "load" && value.op !== "store") || value.isVolatile) return;
    if (this.#accesses.push(value) > MAX_ACCESSES) this.#accesses.shift();
  }

  /** What a load from a constant object gives. */
  readConstant(
    { args: [{ global }], imm, width }: Value,
  ): { value: Value; offset: number } | undefined {
    const object = global?.isAliased || global?.isWeak ? undefined : global?.object;
    if (!object?.isReadOnly || imm < 0 || imm + width > object.size) return undefined;
    const pointer = object.pointers.get(imm);
    if (pointer && width === 4 && !pointer.base) {
      return { value: this.procedure.addressOf(pointer.target), offset: pointer.offset };
    }
    for (let at = imm - 3; at < imm + width; at++) if (object.pointers.has(at)) return undefined;
    const word = object.bytes.subarray(imm, imm + width).reduceRight(
      (all, byte) => all << 8 | byte,
      0,
    );
    return { value: this.procedure.constant(word), offset: 0 };
  }

  /** Those on any way to `block` from its dominator, unless they are too many to look at. */
  #writersBefore(block: Block): Value[] | undefined {
    if (block.predecessors.length > MAX_BLOCKS_BETWEEN) return undefined;
    const between = new Set(block.predecessors);
    const writers: Value[] = [];
    for (const each of between) {
      if (each === block.dominator) continue;
      const own = this.#writers.get(each)!;
      if (between.size > MAX_BLOCKS_BETWEEN || writers.length + own.length > MAX_WRITERS_BETWEEN) {
        return undefined;
      }
      writers.push(...own);
      for (const from of each.predecessors) between.add(from);
    }
    return writers;
  }
}
