// A name in an expression.

import type { DuckyError } from "../../../common/error.ts";
import { didYouMean } from "../../../common/text/suggest.ts";
import { errorAt, quote } from "../../preprocess/diagnostics.ts";
import { inSystemHeader, type Token } from "../../preprocess/token.ts";
import * as build from "../check/build.ts";
import type { Expression } from "../tree/tree.ts";
import { implicitFunction, includeAdvice, isLibraryFunction } from "./library.ts";
import { followUp, type Parser } from "./parser.ts";
import { isIdentifier } from "./tokens.ts";
import { stringOfText } from "./strings.ts";

const FUNCTION_NAMES = new Set(["__func__", "__FUNCTION__", "__PRETTY_FUNCTION__"]);
const COMMON_TYPES = [
  "int",
  "char",
  "void",
  "unsigned",
  "long",
  "short",
  "double",
  "float",
  "struct",
];
const COMMON_STATEMENTS = ["return", "while", "switch", "break", "continue", "else", "sizeof"];
/** Beyond this many names, the search for a likely one costs more than it helps. */
const MAX_CANDIDATES = 2000;

/** `token` has been taken. */
export function name(p: Parser, token: Token): Expression {
  const meaning = p.scope.find(token.text);
  switch (meaning?.kind) {
    case "variable":
      meaning.isUsed = true;
      return build.reference(token, meaning);
    case "constant":
      return build.integer(token, meaning.value, meaning.type);
    case "typedef":
      throw errorAt(token, `${quote(token)} is a type, not a value`);
    case "failed":
      throw followUp();
  }
  if (FUNCTION_NAMES.has(token.text)) {
    return stringOfText(p, token, p.function?.variable.name ?? "");
  }
  if (p.at("(") && p.function) return undeclaredFunction(p, token);
  p.markFailed(token, p.function?.scope);
  // A library's function is an unlikely thing to mean without calling it.
  const own = p.scope.visibleNames(["variable", "constant"]).filter((name) => {
    const meaning = p.scope.find(name)!;
    return !inSystemHeader(meaning.token) || !("type" in meaning) ||
      meaning.type.kind !== "function";
  });
  const known = [...own, ...COMMON_STATEMENTS];
  throw errorAt(token, `${quote(token)} is not declared${advise(token, known)}`);
}

/** Old C allows this, and old programs rely on it. */
function undeclaredFunction(p: Parser, token: Token): Expression {
  const name = token.text.replace(/^__builtin_/, "");
  if (name !== token.text && !isLibraryFunction(name)) {
    p.markFailed(token, p.fileScope);
    throw errorAt(token, `the builtin ${quote(token)} is not supported`);
  }
  if (name === token.text) {
    const advice = advise(token, p.scope.visibleNames(["variable"])) ||
      "; declare or define it before this call";
    p.warnings.warn(
      "implicit-function-declaration",
      token,
      `${quote(token)} is not declared${advice}`,
    );
  }
  const earlier = name === token.text && p.linked.get(name);
  const variable = earlier || implicitFunction(name, token);
  if (!earlier) p.unit.globals.push(variable);
  if (name === token.text) p.linked.set(name, variable);
  p.fileScope.names.set(token.text, variable);
  return build.reference(token, variable);
}

/** Whether the next name is meant as a type, though it is none: another name follows on its line. */
export function startsUnknownType(p: Parser): boolean {
  if (!isIdentifier(p.next)) return false;
  const kind = p.scope.find(p.next.text)?.kind;
  if (kind && kind !== "failed") return false;
  const { afterNext } = p;
  if (COMMON_STATEMENTS.some((word) => didYouMean(p.next.text, [word]))) return false;
  return afterNext.text === "*" || (isIdentifier(afterNext) && !afterNext.startsLine);
}

export function unknownType(p: Parser, token: Token): DuckyError {
  if (p.scope.find(token.text)) return followUp();
  p.markFailed(token, p.fileScope);
  const tag = p.scope.findTag(token.text);
  const advice = tag
    ? `; write \`${tag.kind === "record" ? tag.record.keyword : "enum"} ${token.text}\``
    : advise(token, [...p.scope.visibleNames(["typedef"]), ...COMMON_TYPES]);
  return errorAt(token, `there is no type ${quote(token)}${advice}`);
}

function advise({ text }: Token, known: string[]): string {
  const candidates = known.slice(0, MAX_CANDIDATES).filter((each) => each.length > 1);
  return includeAdvice(text) || (text.length > 1 ? didYouMean(text, candidates) : "");
}
