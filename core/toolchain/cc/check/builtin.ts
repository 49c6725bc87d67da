import type { Warnings } from "../../preprocess/c_warnings.ts";
import type { Token } from "../../preprocess/token.ts";
import type { Expression, Variable } from "../tree/tree.ts";
import { functionOf, type Type } from "../tree/types.ts";
import { address, reference } from "./build.ts";

/** What looks like a function, but is turned into an expression where it is called. */
export interface Builtin {
  /** The fewest arguments that it takes. */
  count: number;
  make(token: Token, args: Expression[], warnings: Warnings): Expression;
}

/** Calls one of the library's routines for compiled code, which no header declares. */
export function callRuntime(
  token: Token,
  name: string,
  type: Type,
  args: Expression[],
): Expression {
  const variable: Variable = {
    kind: "variable",
    name,
    type: functionOf(type, args.map((arg) => arg.type)),
    token,
    storage: "static",
    attributes: {},
    external: true,
  };
  return { kind: "call", type, token, callee: address(reference(token, variable)), args };
}
