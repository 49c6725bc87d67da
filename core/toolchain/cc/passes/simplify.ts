// One walk down the dominator tree, which folds constants and algebra (fold.ts), reuses what has been
// computed or loaded already, and decides the comparisons that an earlier branch has settled.

import { findDominators, walkDominators } from "../ssa/dominators.ts";
import type { Operand } from "../ssa/builder.ts";
import type { Block, Compare, Op, Procedure, Value } from "../ssa/ir.ts";
import {
  ALL_WAYS,
  compute,
  decide,
  inverse,
  isCommutative,
  isCompare,
  isPure,
  mirror,
  WAYS,
} from "../ssa/ops.ts";
import { constantOf, fold, withoutUnusedBits } from "./fold.ts";
import { KnownMemory } from "./known_memory.ts";

/** What an access can add to its register. */
const MAX_OFFSET = 1 << 13;

export function simplify(procedure: Procedure, reusesMemory: boolean): void {
  findDominators(procedure);
  const walk = new Walk(procedure, reusesMemory ? new KnownMemory(procedure) : undefined);
  walkDominators(procedure, (block) => walk.visit(block));
  procedure.sweep();
}

/** What is known on the way from `from` to `to`: a comparison that holds. */
export function factOfEdge(
  from: Block,
  to: Block,
): { op: Compare; a: Value; b: Value } | undefined {
  const test = from.terminator.op === "branch" ? from.terminator.args[0].actual : undefined;
  if (!test || !isCompare(test.op)) return undefined;
  return {
    op: from.successors[0] === to ? test.op : inverse(test.op),
    a: test.args[0].actual,
    b: test.args[1].actual,
  };
}

class Walk {
  /** These three hold what dominates the current block. */
  readonly #computed = new Map<string, Value>();
  /** For two values, the ways in which they may stand; see ssa/ops.ts. */
  readonly #ways = new Map<string, number>();
  readonly #constants = new Map<Value, number>();
  #undo: (() => void)[] = [];
  #block!: Block;
  #current!: Value;
  /** Stores of this block that nothing has read yet. */
  #unread: Value[] = [];

  constructor(private readonly procedure: Procedure, private readonly memory?: KnownMemory) {}

  /** Returns what forgets the block's knowledge. */
  visit(block: Block): () => void {
    const undo: (() => void)[] = this.#undo = [];
    this.#block = block;
    this.#unread = [];
    this.#learn(block);
    this.memory?.enter(block);
    for (const value of block.code.splice(0)) {
      this.#current = value;
      const simpler = this.#add(value);
      if (simpler === value) continue;
      value.replacement = simpler;
      simpler.uses += value.uses - (simpler.id > value.id && simpler.uses === 1 ? 1 : 0);
    }
    this.memory?.leave(block);
    return () => undo.reverse().forEach((step) => step());
  }

  #learn(block: Block): void {
    const fact = block.predecessors.length === 1 && factOfEdge(block.predecessors[0], block);
    if (!fact) return;
    const { op, a, b } = fact;
    this.#remember(this.#ways, `${a.id} ${b.id}`, this.#waysOf(a, b) & WAYS[op]);
    this.#remember(this.#ways, `${b.id} ${a.id}`, this.#waysOf(b, a) & WAYS[mirror(op)]);
    if (op === "eq" && b.op === "const") this.#remember(this.#constants, a, b.imm);
  }

  #waysOf(a: Value, b: Value): number {
    return this.#ways.get(`${a.id} ${b.id}`) ?? ALL_WAYS;
  }

  #remember<Key, T>(table: Map<Key, T>, key: Key, value: T): void {
    const old = table.get(key);
    table.set(key, value);
    this.#undo.push(() => old === undefined ? table.delete(key) : table.set(key, old));
  }

  readonly #make = (op: Op, ...operands: Operand[]): Value =>
    this.#add(
      this.procedure.make(op, operands.map((each) => this.#word(each)), this.#current.token),
    );

  #word(operand: Operand): Value {
    return typeof operand === "number" ? this.procedure.constant(operand) : operand;
  }

  /** Appends `value` to the block, or returns another that will do. */
  #add(value: Value): Value {
    const { args } = value;
    for (let at = 0; at < args.length; at++) args[at] = args[at].actual;
    if (!isPure(value)) return this.#addEffect(value);
    const folded = fold(value, this.#make) ?? this.#decide(value);
    if (folded !== undefined) return this.#word(folded);
    const ids = args.map(({ id }) => id);
    const key = `${value.op} ${value.imm} ${
      isCommutative(value.op) && ids[0] > ids[1] ? ids.reverse() : ids
    }`;
    const earlier = this.#computed.get(key);
    if (earlier) return earlier;
    this.#remember(this.#computed, key, value);
    return this.#block.append(value);
  }

  #decide({ op, args: [a, b] }: Value): number | undefined {
    if (!isCompare(op)) return undefined;
    if (b.op === "const" && this.#constants.has(a)) {
      return compute(op, this.#constants.get(a)!, b.imm);
    }
    const truth = decide(op, this.#waysOf(a, b));
    return truth === undefined ? undefined : Number(truth);
  }

  #addEffect(value: Value): Value {
    const { op, args, width } = value;
    if (op === "load" || op === "store") {
      const [base, offset] = this.#splitAddress(args[0]);
      args[0] = base;
      value.imm = value.imm + offset | 0;
    }
    if (op === "store" && width < 4) args[1] = withoutUnusedBits(args[1], 256 ** width - 1);
    const known = op === "load" && !value.isVolatile ? this.#reload(value) : undefined;
    if (known) return known;
    if (this.memory) this.#dropOverwritten(value);
    this.memory?.note(value);
    return this.#block.append(value);
  }

  /** An address as a value and a constant offset from it: `&a[i + 1]` is `&a[i]` and 4. */
  #splitAddress(address: Value, isWhole = true): [Value, number] {
    const { op, args: [left, right] } = address;
    const added = constantOf(address, "add");
    if (added !== undefined) {
      const isFoldable = isWhole
        ? Math.abs(added) < MAX_OFFSET || !left.block
        : address.uses === 1 && Math.abs(added) < MAX_OFFSET;
      return isFoldable ? [left, added] : [address, 0];
    }
    if (op !== "add" || !isWhole) return [address, 0];
    for (const [base, index] of [[left, right], [right, left]]) {
      const scale = constantOf(index, "mul") ?? 2 ** (constantOf(index, "shl") ?? NaN);
      const [rest, offset] = scale ? this.#splitAddress(index.args[0], false) : [index, 0];
      if (offset === 0 || !(Math.abs(offset * scale) < MAX_OFFSET)) continue;
      return [this.#make("add", base, this.#make("mul", rest, scale)), offset * scale];
    }
    return [address, 0];
  }

  #reload(load: Value): Value | undefined {
    const constant = this.memory?.readConstant(load);
    if (constant) return this.#make("add", constant.value, constant.offset);
    const earlier = this.memory?.find(load);
    if (earlier?.op !== "store") return earlier;
    return this.#make("and", earlier.args[1], 256 ** load.width - 1);
  }

  #dropOverwritten(value: Value): void {
    if (value.op !== "store" || value.isVolatile) return void (this.#unread = []);
    const { args: [address], imm, width } = value;
    const at = this.#unread.findIndex((each) =>
      each.args[0] === address && each.imm === imm && each.width === width
    );
    if (at >= 0) this.#unread.splice(at, 1)[0].replacement = this.procedure.undefined;
    if (this.#unread.push(value) > 16) this.#unread.shift();
  }
}
