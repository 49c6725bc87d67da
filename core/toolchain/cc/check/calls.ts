// A call, against its function's type.

import { plural } from "../../../common/text/numbers.ts";
import type { Warnings } from "../../preprocess/c_warnings.ts";
import { errorAt } from "../../preprocess/diagnostics.ts";
import { quoteType } from "../tree/spell.ts";
import type { Expression, Variable } from "../tree/tree.ts";
import { unqualified } from "../tree/types.ts";
import { assignable, promoteArgument, requireComplete, rvalue } from "./conversions.ts";
import { checkFormat } from "./format.ts";

export function call(operand: Expression, given: Expression[], warnings: Warnings): Expression {
  const callee = rvalue(operand);
  const { token } = operand;
  const name = operand.kind === "variable" ? `\`${operand.variable.name}\`` : "this";
  const type = callee.type.kind === "pointer" ? callee.type.target : undefined;
  if (type?.kind !== "function") {
    throw errorAt(token, `${name} is ${quoteType(operand.type)}, which is not a function`);
  }
  const { parameters = [], variadic, result } = type;
  const takesMore = variadic || !type.parameters;
  if (given.length < parameters.length || (given.length > parameters.length && !takesMore)) {
    const count = (variadic ? "at least " : "") + plural(parameters.length, "argument");
    throw errorAt(token, `${name} takes ${count}, not ${given.length}; it is ${quoteType(type)}`);
  }
  if (result.kind !== "void") requireComplete(result, token);

  const args = given.map((arg, index) => {
    if (arg.type.kind === "void") throw errorAt(arg.token, "this is `void`, so it has no value");
    return index < parameters.length
      ? assignable(arg, parameters[index], `parameter ${index + 1} of ${name}`, warnings)
      : promoteArgument(rvalue(arg));
  });
  const format = calledFunction(callee)?.attributes.format;
  if (format && warnings.mayBeOn("format")) checkFormat(format, args, warnings);
  return { kind: "call", type: unqualified(result), token, callee, args };
}

/** The function that a call names, if it is direct. */
export function calledFunction(callee: Expression): Variable | undefined {
  return callee.kind === "address" && callee.operand.kind === "variable"
    ? callee.operand.variable
    : undefined;
}
