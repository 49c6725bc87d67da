// `__attribute__((...))`.

import { errorAt, quote } from "../../preprocess/diagnostics.ts";
import type { Attributes } from "../tree/tree.ts";
import { constant } from "./expressions.ts";
import type { Parser } from "./parser.ts";
import { stringText } from "./strings.ts";

const FLAGS = new Map<string, keyof Attributes>(Object.entries(
  {
    packed: "packed",
    noreturn: "noreturn",
    noinline: "noinline",
    noipa: "noinline",
    always_inline: "alwaysInline",
    gnu_inline: "gnuInline",
    returns_twice: "returnsTwice",
    unused: "unused",
    used: "used",
    weak: "weak",
    naked: "naked",
    cold: "cold",
  } as const,
));

const MODES = new Map(Object.entries({ QI: 1, byte: 1, HI: 2, SI: 4, word: 4, pointer: 4, DI: 8 }));
const DEFAULT_PRIORITY = 65535;
const MAX_ALIGNMENT = 1 << 22;

/** These read their arguments, if `hasArguments`. */
const READERS = new Map<string, (p: Parser, hasArguments: boolean, old: Attributes) => Attributes>([
  [
    "aligned",
    (p, has, { aligned = 1 }) => ({ aligned: Math.max(aligned, has ? alignment(p) : 8) }),
  ],
  ["section", (p) => ({ section: stringText(p) })],
  ["alias", (p) => ({ alias: stringText(p) })],
  ["constructor", (p, has) => ({ constructs: priority(p, has) })],
  ["destructor", (p, has) => ({ destructs: priority(p, has) })],
  ["format", format],
  ["mode", mode],
]);

/** Without these, a program would do something else. The rest are only hints. */
const MEANINGFUL = new Set(
  "cleanup transparent_union scalar_storage_order ms_struct weakref ifunc interrupt".split(" "),
);

export const ATTRIBUTE_NAMES: string[] = [...FLAGS.keys(), ...READERS.keys(), "fallthrough"];

// attributes = ("__attribute__" "(" "(" attribute? ("," attribute?)* ")" ")")*
export function attributes(p: Parser, into: Attributes = {}): Attributes {
  while (p.accept("__attribute__")) {
    p.expect("(");
    p.list(() => p.next.kind === "name" && attribute(p, into));
    p.expect(")");
  }
  return into;
}

// attribute = name ("(" arguments ")")?
function attribute(p: Parser, into: Attributes): void {
  const token = p.take();
  const name = plain(token.text);
  const { depth } = p;
  const isOpen = p.accept("(");
  if (name === "vector_size") throw errorAt(token, "vectors are not supported");
  if (MEANINGFUL.has(name)) {
    p.warnings.warn(
      "attributes",
      token,
      `the attribute ${quote(token)} is not supported, and is ignored`,
    );
  }
  if (FLAGS.has(name)) Object.assign(into, { [FLAGS.get(name)!]: true });
  Object.assign(into, READERS.get(name)?.(p, isOpen && !p.at(")"), into));
  p.skipParentheses(depth);
}

function plain(name: string): string {
  return name.replace(/^__(.+)__$/, "$1");
}

export function alignment(p: Parser): number {
  const { next } = p;
  const value = Number(constant(p, "an alignment"));
  if (value >= 0 && value <= MAX_ALIGNMENT && (value & value - 1) === 0) return value;
  throw errorAt(next, `an alignment is a power of two up to ${MAX_ALIGNMENT}, not ${value}`);
}

function priority(p: Parser, isGiven: boolean): number {
  return isGiven ? Number(constant(p, "a priority")) : DEFAULT_PRIORITY;
}

function format(p: Parser): Attributes {
  const style = plain(p.identifier("`printf` or `scanf`").text).replace(/^gnu_/, "");
  const [position, first] = [0, 1].map(() => p.expect(",") && Number(constant(p, "a position")));
  return style === "printf" || style === "scanf" ? { format: { style, position, first } } : {};
}

function mode(p: Parser): Attributes {
  const token = p.identifier("a mode");
  const size = MODES.get(plain(token.text));
  if (!size) throw errorAt(token, `the mode ${quote(token)} is not supported`);
  return { mode: size };
}
