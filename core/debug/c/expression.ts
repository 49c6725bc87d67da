// The debugger's expressions: C's, over variables, symbols, registers and memory. One is parsed once,
// with its names resolved, so that a condition is cheap to test.

import { DuckyError } from "../../common/error.ts";
import { basicType, characterOf, numberOf, TYPE_WORDS } from "./literals.ts";
import { binary, cast, dereference, index, isTrue, truth, unary } from "./operators.ts";
import type { Expression, Scope } from "./scope.ts";
import { plain, pointerTo, sizeOf, type Type, UNSIGNED, WORD } from "./types.ts";
import { type Context, convert, load, memberOf, type Value } from "./value.ts";

/** This bounds the parser's depth. */
const MAX_TOKENS = 500;
const TOKEN =
  /0[xX]\w*|\.?\d(?:[eE][+-]|[\w.])*|[\w.$]+|'(?:[^'\\]|\\(?:[0-7]{1,3}|x[\da-fA-F]{1,2}|.)|\\)'|->|::|<<|>>|[<>=!]=|&&|\|\||\S/gu;
const WIDTHS = new Map([["byte", 1], ["short", 2], ["word", 4]]);
const QUALIFIERS = ["const", "volatile"];
const TAGS = ["struct", "union", "enum"];

/** The loosest first. */
const LEVELS = ["||", "&&", "|", "^", "&", "== !=", "< <= > >=", "<< >>", "@", "+ -", "* / %"]
  .map((level) => level.split(" "));

export function parseExpression(text: string, scope: Scope): Expression {
  const parser = new Parser(text, scope);
  return parser.whole(parser.conditional());
}

/** Of a type's name, or of an expression, which is not evaluated. */
export function typeOf(text: string, scope: Scope, context: Context): Type {
  const parser = new Parser(text, scope);
  if (parser.startsType(0)) return parser.whole(parser.typeName());
  return parser.whole(parser.conditional())({ ...context, isDry: true }).type;
}

class Parser {
  readonly #tokens: string[];

  constructor(private readonly text: string, private readonly scope: Scope) {
    this.#tokens = text.match(TOKEN) ?? [];
    if (this.#tokens.length > MAX_TOKENS) throw new DuckyError("the expression is too long");
    // Assembly's names may have dots, and C's members follow one.
    this.#tokens = this.#tokens.flatMap((token, at, all) => {
      if (!token.includes(".") || /^(\.?\d|')/.test(token)) return token;
      const isMember = [")", "]", "->"].includes(all[at - 1]) ||
        scope.isDeclared(token.split(".")[0]);
      const isLabel = !isMember && (token.startsWith(".") || scope.isSymbol(token));
      return isLabel ? token : token.split(/(\.)/, MAX_TOKENS).filter(Boolean);
    });
    if (this.#tokens.length > MAX_TOKENS) throw new DuckyError("the expression is too long");
  }

  whole<T>(result: T): T {
    const [extra] = this.#tokens;
    if (extra === undefined) return result;
    const advice = extra === "=" ? "; compare with ==, or change a value with `set`" : "";
    throw new DuckyError(`"${extra}" is out of place in "${this.text.trim()}"${advice}`);
  }

  // conditional: binary ("?" conditional ":" conditional)?
  conditional(): Expression {
    const condition = this.#binary(0);
    if (!this.#take("?")) return condition;
    const [yes, no] = [this.#closed(this.conditional(), ":"), this.conditional()];
    return (context) => (isTrue(load(condition(context), context)) ? yes : no)(context);
  }

  startsType(at: number): boolean {
    const [token = "", next] = [this.#tokens[at], this.#tokens[at + 1]];
    if (token === "short" && next === "(") return false;
    const isKeyword = TYPE_WORDS.test(token) || TAGS.includes(token) || QUALIFIERS.includes(token);
    // Assembly may call a label `long`.
    return isKeyword ? !this.scope.isSymbol(token) : this.scope.typeNamed(token) !== undefined;
  }

  // type-name: (basic-word+ | tag name | typedef-name) "*"* ("(" "*" ")")? ("[" number "]")*
  typeName(): Type {
    const words: string[] = [];
    for (this.#qualifiers(); TYPE_WORDS.test(this.#tokens[0] ?? ""); this.#qualifiers()) {
      words.push(this.#next());
    }
    let type = words.length > 0 ? basicType(words) : this.#namedType();
    for (this.#qualifiers(); this.#take("*"); this.#qualifiers()) type = pointerTo(type);
    const pointsToArray = this.#take("(") && this.#closed(this.#closed(true, "*"), ")");
    const lengths: number[] = [];
    while (this.#take("[")) lengths.push(this.#closed(Number(numberOf(this.#next()).scalar), "]"));
    type = lengths.reduceRight<Type>((element, length) => {
      if (!Number.isInteger(length)) {
        throw new DuckyError(`an array cannot have ${length} elements`);
      }
      return { kind: "array", element, length };
    }, type);
    return pointsToArray ? pointerTo(type) : type;
  }

  #namedType(): Type {
    const name = TAGS.includes(this.#tokens[0]) ? `${this.#next()} ${this.#next()}` : this.#next();
    const type = this.scope.typeNamed(name);
    if (!type) throw new DuckyError(`there is no type ${name}`);
    return type;
  }

  #qualifiers(): void {
    while (QUALIFIERS.includes(this.#tokens[0])) this.#next();
  }

  // binary: unary (operator unary)*
  #binary(level: number): Expression {
    if (level === LEVELS.length) return this.#unary();
    let result = this.#binary(level + 1);
    while (LEVELS[level].includes(this.#tokens[0])) {
      result = combine(this.#next(), result, this.#binary(level + 1));
    }
    return result;
  }

  // unary: [-+~!*&] unary | "sizeof" ("(" type-name ")" | unary) | "(" type-name ")" unary | postfix
  #unary(): Expression {
    if (/^[-+~!*&]$/.test(this.#tokens[0])) {
      const [operator, operand] = [this.#next(), this.#unary()];
      return (context) => unary(operator, operand(context), context);
    }
    if (this.#take("sizeof")) {
      const type = this.#bracketedType();
      const operand = type ? (): Value => ({ type }) : this.#unary();
      return (context) => ({
        type: UNSIGNED,
        scalar: BigInt(sizeOf(operand({ ...context, isDry: true }).type)),
      });
    }
    const type = this.#bracketedType();
    if (!type) return this.#postfix();
    const operand = this.#unary();
    return (context) => cast(type, load(operand(context), context));
  }

  #bracketedType(): Type | undefined {
    if (this.#tokens[0] !== "(" || !this.startsType(1)) return undefined;
    this.#next();
    return this.#closed(this.typeName(), ")");
  }

  // postfix: primary ("[" conditional "]" | ("." | "->") name)*
  #postfix(): Expression {
    for (let result = this.#primary();;) {
      const whole = result;
      if (this.#take("[")) {
        const subscript = this.#closed(this.conditional(), "]");
        result = (context) => index(whole(context), subscript(context), context);
      } else if (this.#take(".") || this.#take("->")) {
        const name = this.#next();
        result = (context) => {
          const value = whole(context);
          const isPointer = ["pointer", "array"].includes(plain(value.type).kind);
          return memberOf(isPointer ? dereference(value, context) : value, name);
        };
      } else if (this.#tokens[0] === "(") {
        throw new DuckyError("the debugger does not call functions");
      } else return result;
    }
  }

  // primary: "(" conditional ")" | (width | "physical") "(" conditional ")" | "::"? name | literal
  #primary(): Expression {
    const token = this.#next();
    if (token === "(") return this.#closed(this.conditional(), ")");
    if ((WIDTHS.has(token) || token === "physical") && this.#tokens[0] === "(") {
      const operand = this.#primary();
      return (context) => atAddress(load(operand(context), context), WIDTHS.get(token));
    }
    if (token === "::") return this.scope.global(this.#next());
    if (/^(\.?\d|'.)/su.test(token)) {
      const value = token.startsWith("'") ? characterOf(token) : numberOf(token);
      return () => value;
    }
    if (/^[\w.$]/.test(token)) return this.scope.resolve(token);
    throw new DuckyError(`a value is missing before "${token}"`);
  }

  #next(): string {
    const token = this.#tokens.shift();
    if (token === undefined) throw new DuckyError("a value is missing");
    return token;
  }

  #take(token: string): boolean {
    return this.#tokens[0] === token && Boolean(this.#tokens.shift());
  }

  #closed<T>(result: T, token: string): T {
    if (!this.#take(token)) throw new DuckyError(`a ${token} is missing`);
    return result;
  }
}

function combine(operator: string, left: Expression, right: Expression): Expression {
  if (operator === "@") {
    return (context) => repeated(left(context), load(right(context), context).scalar);
  }
  return (context) => {
    const x = load(left(context), context);
    if (operator !== "&&" && operator !== "||") {
      return binary(operator, x, load(right(context), context));
    }
    const isDecided = isTrue(x) === (operator === "||");
    return truth(isTrue(isDecided ? x : load(right(context), context)), x);
  };
}

/** `*p@3` is the array of three that starts with `*p`. */
function repeated(first: Value, count: bigint | number): Value {
  const { type: element, address, physical } = first;
  if (address === undefined || first.bits) {
    throw new DuckyError("@ must follow something in memory");
  }
  return {
    type: { kind: "array", element, length: Number(convert(count, UNSIGNED)) },
    address,
    physical,
  };
}

/** `byte(ADDRESS)` and its kin, or with no size, `physical(ADDRESS)`. */
function atAddress(operand: ReturnType<typeof load>, size: number | undefined): Value {
  if (size === undefined) return { ...operand, physical: true };
  const address = Number(convert(operand.scalar, UNSIGNED));
  return {
    type: size === 4 ? WORD : { ...WORD, size, signed: false },
    address,
    physical: operand.physical,
  };
}
