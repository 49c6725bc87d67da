// Code that is legal, but seldom what its writer meant.

import type { Warnings } from "../../preprocess/c_warnings.ts";
import { quote } from "../../preprocess/diagnostics.ts";
import type { Expression } from "../tree/tree.ts";
import { sizeOf, VOLATILE } from "../tree/types.ts";

/** For an expression whose value is thrown away. */
export function checkEffect(value: Expression, warnings: Warnings): void {
  const { kind, token, type } = value;
  const isInert = ["binary", "variable", "member", "dereference", "integer", "real"].includes(kind);
  if (!isInert || token.expansion || type.qualifiers & VOLATILE || type.kind === "void") return;
  const advice = token.text === "=="
    ? "; to assign, write `=`"
    : type.kind === "function"
    ? "; to call it, add `()`"
    : "";
  warnings.warn("unused-value", token, `this value is never used${advice}`);
}

export function checkReturned(value: Expression, warnings: Warnings): void {
  if (value.type.kind !== "pointer") return;
  let at = value;
  while (at.kind === "cast" || at.kind === "binary") at = at.kind === "cast" ? at.operand : at.left;
  if (at.kind !== "address") return;
  for (at = at.operand; at.kind === "member";) at = at.operand;
  if (at.kind !== "variable" || at.variable.storage !== "automatic") return;
  const message = `${quote(at.token)} is gone once this function returns, so its address is no ` +
    "use; make it `static`, or use `malloc`";
  warnings.warn("return-local-addr", at.token, message);
}

/** For an element that is used, and whose address is not merely taken. */
export function checkIndex(array: Expression, index: Expression, warnings: Warnings): void {
  const { type } = array;
  if (array.kind !== "variable" || type.kind !== "array" || index.kind !== "integer") return;
  if (!type.length || sizeOf(type) === 0 || warnings.unevaluated || index.token.expansion) return;
  if (index.value >= 0n && index.value < type.length) return;
  const message = `${quote(array.token)} has elements 0 to ${type.length - 1}, not ${index.value}`;
  warnings.warn("array-bounds", index.token, message);
}
