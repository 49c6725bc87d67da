// Calls, by the ABI in docs/c.md, and the few functions of the library that are done in line.

import { calledFunction } from "../check/calls.ts";
import { stringOf } from "../check/constants.ts";
import type { ExpressionOf } from "../tree/tree.ts";
import { UCHAR, unqualified } from "../tree/types.ts";
import { type Lowering, type Place, wordCount, type Words } from "./lowering.ts";
import { copy, isSmall, placeAt, store } from "./memory.ts";

const RETURNS_TWICE = /^_*(setjmp|sigsetjmp|vfork|getcontext)$/;

/** A structure is returned into `result`, or else into a new temporary. */
export function call(to: Lowering, expression: ExpressionOf<"call">, result?: Place): Words {
  const { callee, args, type, token } = expression;
  const variable = calledFunction(callee);
  const isLibrary = variable?.external && !variable.isDefined && to.settings.builtins &&
    to.settings.optimizes;
  const inline = isLibrary && inLine(to, variable.name, expression);
  if (inline) return inline;

  const words = args.flatMap((arg) => {
    if (arg.type.kind !== "record" || arg.kind === "call") return to.value(arg);
    return store(to, to.temporary(unqualified(arg.type)), to.value(arg));
  });
  const hidden = type.kind === "record" ? [to.addressOf(result ?? to.temporary(type))] : undefined;
  const [target] = to.value(callee);
  const outer = to.token;
  to.token = token;
  const returned = to.call(target, [...hidden ?? [], ...words], hidden ? 0 : wordCount(type));
  if (variable?.attributes.noreturn) to.end("unreachable");
  to.token = outer;
  to.procedure.returnsTwice ||= variable !== undefined &&
    (variable.attributes.returnsTwice || RETURNS_TWICE.test(variable.name));
  return hidden ?? returned;
}

function inLine(
  to: Lowering,
  name: string,
  { args, type }: ExpressionOf<"call">,
): Words | undefined {
  const [first, second, third] = args;
  if (wordCount(type) !== 1 || args.some((arg) => wordCount(arg.type) !== 1)) return undefined;
  if (name === "strlen" && args.length === 1) {
    const text = stringOf(first);
    return text === undefined ? undefined : [to.word(text.length)];
  }
  if ((name === "abs" || name === "labs") && args.length === 1) {
    const [value] = to.value(first);
    return [to.withSign(value, to.emit("sar", value, 31))];
  }
  const isFill = name === "memset" && second?.kind === "integer";
  if ((name !== "memcpy" && !isFill) || third?.kind !== "integer" || args.length > 3) {
    return undefined;
  }
  const size = Number(third.value);
  if (size < 0 || !isSmall(to, size, 4)) return undefined;
  const [target] = to.value(first);
  const source = isFill ? Number(second.value & 0xFFn) : placeAt(to.value(second)[0], UCHAR);
  copy(to, placeAt(target, UCHAR), source, size, 4);
  return [target];
}
