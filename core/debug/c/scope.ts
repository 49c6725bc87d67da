// What names mean at one address: C's variables, from the innermost block outwards, and then any
// program's symbols, and then the registers.

import { DuckyError } from "../../common/error.ts";
import { alignUp } from "../../common/text/numbers.ts";
import { didYouMean } from "../../common/text/suggest.ts";
import { peek } from "../../machine/stack.ts";
import type { Program, Symbols } from "../../machine/symbols.ts";
import { findRegister, REGISTERS } from "../registers.ts";
import { type CFunction, type Declaration, infoOf, type Unit } from "./info.ts";
import { pointerTo, type Type, VOID, WORD } from "./types.ts";
import type { Context, Value } from "./value.ts";

export type Expression = (context: Context) => Value;

export class Scope {
  readonly function?: CFunction;
  #programs?: Program[];

  constructor(
    private readonly symbols: Symbols,
    private readonly address: number,
    readonly program: Program | undefined = symbols.programAt(address),
  ) {
    this.function = program && infoOf(program).functionAt(address);
  }

  get parameters(): Declaration[] {
    return this.function?.parameters.filter(({ name }) => name) ?? [];
  }

  /** Those of the blocks that hold the address, less those that an inner one hides. */
  get locals(): Declaration[] {
    const source = this.program?.table.lineAt(this.address);
    if (!source || source.file !== this.function?.file) return [];
    const open = this.function.locals.filter(({ name, lines: [first, last] = [0, 0] }) =>
      name && source.line >= first && source.line <= last
    );
    return [...new Map(open.map((each) => [each.name, each])).values()];
  }

  /** Those of its program that `global` finds. */
  get globals(): Declaration[] {
    const program = this.program ?? this.#nearest[0];
    return (program ? infoOf(program).units : []).flatMap(({ globals }) => globals)
      .filter((each) => this.#declared(each.name, program) === each);
  }

  /** All that a name could be, for completion and advice. */
  get names(): string[] {
    const units = this.#nearest.flatMap((program) => this.#unitsOf(program));
    return [
      ...[...this.locals, ...this.parameters].map(({ name }) => name),
      ...units.flatMap(({ constants }) => [...constants.keys()]),
      ...this.symbols.names,
      ...REGISTERS.map(({ name }) => name),
    ];
  }

  /** Whether it is a variable, a function or a constant of C's. */
  isDeclared(name: string): boolean {
    return this.#local(name) !== undefined ||
      this.#nearest.some((program) => this.#inC(name, program));
  }

  isSymbol(name: string): boolean {
    return this.symbols.addressOf(name) !== undefined;
  }

  resolve(name: string): Expression {
    const local = this.#local(name);
    return local ? this.valueOf(local) : this.global(name);
  }

  /** A symbol hides a register of the same name, which `$` then reaches. */
  global(name: string): Expression {
    for (const program of this.#nearest) {
      const found = this.#inC(name, program);
      if (found) return found;
      const label = program.table.symbolNamed(name);
      if (label) return () => ({ type: WORD, scalar: BigInt(label.address), label });
    }
    if (name === "NULL") return () => ({ type: pointerTo(VOID), scalar: 0n });
    const register = findRegister(name);
    if (!register) {
      const what = this.function ? "variable, symbol" : "symbol";
      throw new DuckyError(
        `there is no ${what} or register ${name}${didYouMean(name, this.names)}`,
      );
    }
    return ({ core, fp, address }) => {
      // Only these two are known of an outer frame.
      const isOuter = fp !== findRegister("fp")!.get(core);
      const own = isOuter ? { fp, ip: address }[register.name] : undefined;
      const scalar = BigInt((own ?? register.get(core)) | 0);
      return { type: WORD, scalar, register: own === undefined ? register : undefined };
    };
  }

  /** `name` is a typedef's, or such as `struct node`. */
  typeNamed(name: string): Type | undefined {
    if (this.#local(name)) return undefined;
    return this.#nearest.flatMap((program) => this.#unitsOf(program))
      .find(({ types }) => types.has(name))?.types.get(name);
  }

  valueOf({ name, type, address, slot }: Declaration): Expression {
    if (address !== undefined) return () => ({ type, address });
    if (!slot) return () => ({ type, missing: `${name} is optimised out` });
    if (!this.function || this.address < this.function.body) {
      return () => ({ type, missing: `${name} is not in its place yet` });
    }
    return (context) => {
      const own = context.fp + slot.frame >>> 0;
      const start = slot.indirect ? peek(context.core, own) ?? 0 : own;
      return { type: sized(type, context), address: alignUp(start, slot.align ?? 1) };
    };
  }

  #local(name: string): Declaration | undefined {
    const isIt = (each: Declaration): boolean => each.name === name;
    return this.locals.find(isIt) ?? this.parameters.find(isIt);
  }

  #inC(name: string, program: Program): Expression | undefined {
    const own = program === this.program ? this.function?.unit : undefined;
    const declared = !own?.constants.has(name) && this.#declared(name, program);
    if (declared) return this.valueOf(declared);
    const constant = this.#unitsOf(program).find(({ constants }) => constants.has(name))
      ?.constants.get(name);
    return constant && (() => ({ type: constant.type, scalar: constant.value }));
  }

  /** This source's own, or else one that is external, or else another's `static`. */
  #declared(name: string, program: Program): Declaration | undefined {
    const units = this.#unitsOf(program).filter(({ declarations }) => declarations.has(name));
    const found = units.map(({ declarations }) => declarations.get(name)!);
    if (units[0] === this.function?.unit) return found[0];
    return found.find(({ external }) => external) ?? found[0];
  }

  #unitsOf(program: Program): Unit[] {
    const { units } = infoOf(program);
    return program === this.program && this.function ? [this.function.unit, ...units] : units;
  }

  /** In C, its own program comes first. Assembly has the latest. */
  get #nearest(): Program[] {
    return this.#programs ??= [
      ...new Set([...this.function ? [this.program!] : [], ...this.symbols.byPresence]),
    ];
  }
}

/** With the lengths that its arrays of variable length have in this frame. */
function sized(type: Type, context: Context, depth: number = 0): Type {
  if (depth > 8) return type;
  if ("target" in type) return { ...type, target: sized(type.target, context, depth + 1) };
  if (type.kind !== "array") return type;
  const { length, lengthAt } = type;
  return {
    kind: "array",
    element: sized(type.element, context, depth + 1),
    length: lengthAt === undefined ? length : peek(context.core, context.fp + lengthAt >>> 0),
  };
}
