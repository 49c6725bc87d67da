// The words that start a declaration: its storage class, its base type and their qualifiers.

import { errorAt, quote } from "../../preprocess/diagnostics.ts";
import type { Token } from "../../preprocess/token.ts";
import type { Attributes } from "../tree/tree.ts";
import * as types from "../tree/types.ts";
import { alignment, attributes } from "./attributes.ts";
import { expression } from "./expressions.ts";
import { startsUnknownType, unknownType } from "./names.ts";
import type { Parser } from "./parser.ts";
import { tagged } from "./tags.ts";

export interface Specifiers {
  type: types.Type;
  storage?: "typedef" | "extern" | "static" | "auto" | "register";
  isInline?: boolean;
  /** `__auto_type`: the initialiser gives the type. */
  isDeduced?: boolean;
  /** No type was written, so it is `int`. */
  isImplicit?: boolean;
  /** The type was in error, so nothing more is to be said of what is declared. */
  hasFailed?: boolean;
  attributes: Attributes;
}

export const QUALIFIERS = new Map(
  Object.entries({
    const: types.CONST,
    volatile: types.VOLATILE,
    _Atomic: types.ATOMIC,
    restrict: 0,
  }),
);

/** By their words in alphabetical order, less an `int` or a `signed` that adds nothing. */
const BASIC_TYPES = new Map<string, types.Type>(Object.entries({
  "void": types.VOID,
  "_Bool": types.BOOL,
  "char": types.CHAR,
  "char signed": types.SCHAR,
  "char unsigned": types.UCHAR,
  "short": types.SHORT,
  "short unsigned": types.USHORT,
  "": types.INT,
  "unsigned": types.UINT,
  "long": types.LONG,
  "long unsigned": types.ULONG,
  "long long": types.LLONG,
  "long long unsigned": types.ULLONG,
  "float": types.FLOAT,
  "double": types.DOUBLE,
  "double long": types.LDOUBLE,
}));
const BASIC_WORDS = new Set(
  "void _Bool char short int long float double signed unsigned".split(" "),
);
const STORAGE_CLASSES = new Set(["typedef", "extern", "static", "auto", "register"]);

const REFUSED = new Map(Object.entries({
  _Complex: "complex numbers are",
  _Imaginary: "complex numbers are",
  _Thread_local: "thread-local storage is",
  __int128: "128-bit integers are",
  _Decimal32: "decimal floats are",
  _Decimal64: "decimal floats are",
  _Decimal128: "decimal floats are",
}));

// specifiers = (storage-class | qualifier | basic-word | tagged | typedef-name | typeof | ...)*
export function specifiers(p: Parser): Specifiers {
  const result: Specifiers = { type: types.INT, attributes: {} };
  const words: Token[] = [];
  let named: types.Type | undefined;
  let qualifiers = 0;
  for (let token; (token = p.next).kind === "name";) {
    const { text } = token;
    const hasType = named !== undefined || words.length > 0;
    if (otherSpecifier(p, result)) continue;
    if (QUALIFIERS.has(text) && !(text === "_Atomic" && p.afterNext.text === "(")) {
      qualifiers |= QUALIFIERS.get(p.take().text)!;
    } else if (BASIC_WORDS.has(text) && !named) {
      words.push(p.take());
    } else if (!hasType) {
      if (!(named = namedType(p, result))) break;
    } else if (BASIC_WORDS.has(text) || /^(struct|union|enum)$/.test(text)) {
      // Most often, the `;` after a structure's `}` is missing.
      if (token.startsLine) break;
      throw errorAt(token, `this already has a type, so ${quote(token)} cannot follow`);
    } else break;
  }
  result.isImplicit = !named && words.length === 0;
  result.type = types.qualified(named ?? basicType(words), qualifiers);
  return result;
}

/** Reads one that is no part of the type. */
function otherSpecifier(p: Parser, result: Specifiers): boolean {
  const token = p.next;
  const { text } = token;
  if (REFUSED.has(text)) {
    p.log.error(p.take(), `${REFUSED.get(text)} not supported`);
    result.hasFailed = true;
  } else if (STORAGE_CLASSES.has(text)) {
    if (result.storage) throw errorAt(token, `this is already \`${result.storage}\``);
    result.storage = p.take().text as Specifiers["storage"];
  } else if (p.accept("inline")) result.isInline = true;
  else if (p.accept("_Noreturn")) result.attributes.noreturn = true;
  else if (text === "__attribute__") attributes(p, result.attributes);
  else if (p.accept("_Alignas")) {
    p.expect("(");
    const align = p.startsType() ? types.alignOf(p.rules.typeName(p)) : alignment(p);
    result.attributes.aligned = Math.max(align, result.attributes.aligned ?? 1);
    p.expect(")");
  } else return false;
  return true;
}

function namedType(p: Parser, result: Specifiers): types.Type | undefined {
  const { text } = p.next;
  if (text === "struct" || text === "union" || text === "enum") return tagged(p);
  if (p.accept("__builtin_va_list")) return types.VA_LIST;
  if (p.accept("__auto_type")) return Object.assign(result, { isDeduced: true }).type;
  if (p.accept("typeof") || p.accept("_Atomic")) {
    p.expect("(");
    const type = p.nested(() =>
      p.startsType() ? p.rules.typeName(p) : p.unevaluated(() => expression(p)).type
    );
    p.expect(")");
    return text === "typeof" ? type : types.qualified(type, types.ATOMIC);
  }
  const meaning = p.scope.find(text);
  if (meaning?.kind === "typedef") {
    p.take();
    return meaning.type;
  }
  if (!startsUnknownType(p)) return undefined;
  const error = unknownType(p, p.take());
  p.log.attempt(() => {
    throw error;
  });
  result.hasFailed = true;
  return types.INT;
}

function basicType(tokens: Token[]): types.Type {
  const words = tokens.map(({ text }) => text).sort();
  const isInteger = words.every((word) => /^(short|int|long|signed|unsigned)$/.test(word));
  const idle = !isInteger ? [] : words.includes("unsigned") ? ["int"] : ["int", "signed"];
  const telling = words.filter((word, index) => !idle.includes(word) || word === words[index - 1]);
  const type = BASIC_TYPES.get(telling.join(" "));
  if (type) return type;
  throw errorAt(tokens[0], `\`${tokens.map(({ text }) => text).join(" ")}\` is not a type`);
}
