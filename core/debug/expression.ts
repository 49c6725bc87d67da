// The debugger's expressions: C's operators on signed 32-bit words, over numbers, characters,
// registers, symbols and memory. One is parsed once, so that a condition is cheap to test.

import { DuckyError } from "../common/error.ts";
import { hex, parseInteger } from "../common/text/numbers.ts";
import { didYouMean } from "../common/text/suggest.ts";
import type { Core } from "../machine/cpu/core.ts";
import type { Memory, Width } from "../machine/memory/memory.ts";
import { findRegister, REGISTERS } from "./registers.ts";
import type { Symbols } from "../machine/symbols.ts";

export interface Expression {
  /** Signed. It throws a `DuckyError` for a division by zero or a read outside RAM. */
  (core: Core): number;
  /** If the value is that of a register or of memory: which, so that it can be set. */
  register?: string;
  memory?: { address: Expression; width: Width };
}

type Operator = (x: number, y: number) => number | boolean;

/** This bounds the parser's depth. */
const MAX_TOKENS = 500;
const TOKEN = /[\w.$]+|'[^']'|<<|>>|[<>=!]=|&&|\|\||\S/gu;
const WIDTHS = new Map<string, Width>([["byte", 1], ["short", 2], ["word", 4]]);

/** The loosest first. */
const LEVELS: Record<string, Operator>[] = [
  { "||": (x, y) => x !== 0 || y !== 0 },
  { "&&": (x, y) => x !== 0 && y !== 0 },
  { "|": (x, y) => x | y },
  { "^": (x, y) => x ^ y },
  { "&": (x, y) => x & y },
  { "==": (x, y) => x === y, "!=": (x, y) => x !== y },
  { "<": (x, y) => x < y, "<=": (x, y) => x <= y, ">": (x, y) => x > y, ">=": (x, y) => x >= y },
  { "<<": (x, y) => y >>> 5 ? 0 : x << y, ">>": (x, y) => y >>> 5 ? 0 : x >>> y },
  { "+": (x, y) => x + y, "-": (x, y) => x - y },
  { "*": Math.imul, "/": (x, y) => x / divisor(y), "%": (x, y) => x % divisor(y) },
];

export function parseExpression(text: string, symbols: Symbols): Expression {
  const tokens = text.match(TOKEN) ?? [];
  if (tokens.length > MAX_TOKENS) throw new DuckyError("the expression is too long");
  const parser = new Parser(tokens, symbols);
  const expression = parser.binary(0);
  if (tokens.length > 0) throw new DuckyError(`"${tokens[0]}" is out of place in "${text.trim()}"`);
  return expression;
}

/** An unsigned value from RAM. No device and no watchpoint notices. */
export function valueAt(memory: Memory, address: number, width: Width): number {
  requireRam(memory, address, width);
  let value = 0;
  for (let at = address + width - 1; at >= address; at--) value = value * 256 + memory.bytes[at];
  return value;
}

/** How many of the bytes from `address` on are RAM, up to `length`. */
export function ramFrom(memory: Memory, address: number, length: number): number {
  const end = Math.min(address + length, memory.size);
  let at = address;
  while (at >= 0 && at < end && memory.isRam(at)) at++;
  return at - address;
}

export function requireRam(memory: Memory, address: number, length: number): void {
  const end = address + ramFrom(memory, address, length);
  if (end === address + length) return;
  const what = memory.contains(end, 1) ? "a device's port, not RAM" : "outside memory";
  throw new DuckyError(`${hex(end)} is ${what}`);
}

class Parser {
  /** Takes from the front of `tokens`. */
  constructor(private readonly tokens: string[], private readonly symbols: Symbols) {}

  binary(level: number): Expression {
    if (level === LEVELS.length) return this.unary();
    let result = this.binary(level + 1);
    while (Object.hasOwn(LEVELS[level], this.tokens[0])) {
      const name = this.tokens.shift()!;
      const [left, right, operate] = [result, this.binary(level + 1), LEVELS[level][name]];
      result = (core) => {
        const x = left(core);
        const isDecided = name === "&&" ? x === 0 : name === "||" && x !== 0;
        return Number(operate(x, isDecided ? 0 : right(core))) | 0;
      };
    }
    return result;
  }

  unary(): Expression {
    if (!["-", "~", "!", "*"].includes(this.tokens[0])) return this.primary();
    const [operator, operand] = [this.tokens.shift(), this.unary()];
    if (operator === "*") return load(operand, 4);
    if (operator === "-") return (core) => -operand(core) | 0;
    return operator === "~" ? (core) => ~operand(core) : (core) => Number(operand(core) === 0);
  }

  primary(): Expression {
    const token = this.tokens.shift();
    if (token === undefined) throw new DuckyError("a value is missing");
    if (token === "(") {
      const inner = this.binary(0);
      if (this.tokens.shift() !== ")") throw new DuckyError("a ) is missing");
      return inner;
    }
    if (WIDTHS.has(token) && this.tokens[0] === "(") {
      return load(this.primary(), WIDTHS.get(token)!);
    }
    if (/^'.+'$/su.test(token)) return constant(token.codePointAt(1)!);
    if (/^\d/.test(token)) return constant(parseInteger(token));
    if (/^[\w.$]/.test(token)) return this.name(token);
    throw new DuckyError(`a value is missing before "${token}"`);
  }

  /** A symbol hides a register of the same name, which `$` then reaches. */
  name(name: string): Expression {
    const address = this.symbols.addressOf(name);
    if (address !== undefined) return constant(address);
    const register = findRegister(name);
    if (register) return Object.assign((core: Core) => register.get(core) | 0, { register: name });
    const known = [...this.symbols.names, ...REGISTERS.map((each) => each.name)];
    throw new DuckyError(`there is no symbol or register ${name}${didYouMean(name, known)}`);
  }
}

function constant(value: number): Expression {
  if (value >= 2 ** 32) throw new DuckyError(`${value} does not fit in 32 bits`);
  return () => value | 0;
}

function load(address: Expression, width: Width): Expression {
  const read = (core: Core): number => valueAt(core.memory, address(core) >>> 0, width) | 0;
  return Object.assign(read, { memory: { address, width } });
}

function divisor(value: number): number {
  if (value === 0) throw new DuckyError("division by zero");
  return value;
}
