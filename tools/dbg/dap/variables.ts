// The requests about scopes, variables and expressions.

import type { DebugProtocol as Dap } from "@vscode/debugprotocol";
import { DuckyError } from "../../../core/common/error.ts";
import { hex } from "../../../core/common/text/numbers.ts";
import type { Debugger } from "../../../core/debug/debugger.ts";
import type { Frame } from "../../../core/debug/inspect.ts";
import {
  argumentsOf,
  childrenOf,
  globalsOf,
  localsOf,
  registersOf,
  type Variable,
  variableOf,
} from "../../../core/debug/variables.ts";
import type { Naming } from "./naming.ts";

const SCOPES = {
  Locals: (dbg: Debugger, frame: Frame) => [...argumentsOf(dbg, frame), ...localsOf(dbg, frame)],
  Globals: globalsOf,
  Registers: registersOf,
  Data: globalsOf,
} satisfies Record<string, (dbg: Debugger, frame: Frame) => Variable[]>;

/** What a `variablesReference` stands for. */
type Container = { frameId: number } & ({ scope: keyof typeof SCOPES } | { expression: string });

export class Variables {
  /** By reference, less 1. They are looked up anew each time, so they outlast a stop. */
  readonly #containers: Container[] = [];
  readonly #references = new Map<string, number>();

  constructor(private readonly dbg: Debugger, private readonly naming: Naming) {}

  scopes({ frameId }: Dap.ScopesArguments): Dap.ScopesResponse["body"] {
    const isInC = this.dbg.scopeOf(this.naming.frameWith(frameId)).function;
    const names = isInC
      ? ["Locals", "Globals", "Registers"] as const
      : ["Registers", "Data"] as const;
    const scopes = names.map((scope) => ({
      name: scope,
      presentationHint: scope === "Locals" || scope === "Registers"
        ? scope.toLowerCase()
        : undefined,
      variablesReference: this.#referenceTo({ frameId, scope }),
      expensive: false,
    }));
    return { scopes };
  }

  variables(
    { variablesReference, start, count }: Dap.VariablesArguments,
  ): Dap.VariablesResponse["body"] {
    const { frame, variables } = this.#contents(variablesReference, start, count || undefined);
    return {
      variables: variables.map((each) => ({
        name: each.name,
        value: each.text,
        evaluateName: each.expression || undefined,
        ...this.#details(each, frame),
      })),
    };
  }

  setVariable(
    { variablesReference, name, value }: Dap.SetVariableArguments,
  ): Dap.SetVariableResponse["body"] {
    const { frame, expression } = this.find(variablesReference, name);
    this.dbg.assign(expression, value, frame);
    const after = this.find(variablesReference, name);
    return { value: after.text, ...this.#details(after, frame) };
  }

  setExpression(
    { expression, value, frameId }: Dap.SetExpressionArguments,
  ): Dap.SetExpressionResponse["body"] {
    this.dbg.assign(expression, value, this.naming.frameWith(frameId));
    const { result, ...details } = this.evaluate({ expression, frameId });
    return { value: result, ...details };
  }

  evaluate({ expression, frameId, format }: Dap.EvaluateArguments): Dap.EvaluateResponse["body"] {
    const frame = this.naming.frameWith(frameId);
    const variable = variableOf(this.dbg, expression, frame);
    const result = this.dbg.show(
      this.dbg.value(expression, frame),
      frame,
      format?.hex ? "x" : undefined,
    );
    return { result, ...this.#details(variable, frame) };
  }

  /** One of a container's variables. */
  find(reference: number, name: string): Variable & { frame: Frame } {
    const [, index] = /^\[(\d+)\]$/.exec(name) ?? [];
    const { frame, variables } = this.#contents(
      reference,
      Number(index ?? 0),
      index ? 1 : undefined,
    );
    const variable = variables.findLast((each) => each.name === name);
    if (!variable) throw new DuckyError(`there is no variable ${name}`);
    return { ...variable, frame };
  }

  #contents(
    reference: number,
    start?: number,
    count?: number,
  ): { frame: Frame; variables: Variable[] } {
    const container = this.#containers[reference - 1];
    if (!container) throw new DuckyError(`there are no variables ${reference}`);
    const frame = this.naming.frameWith(container.frameId);
    const variables = "scope" in container
      ? SCOPES[container.scope](this.dbg, frame)
      : childrenOf(this.dbg, container.expression, frame, start, count);
    return { frame, variables };
  }

  #details(
    { expression, type, children, isArray, address }: Variable,
    frame: Frame,
  ): Omit<Dap.EvaluateResponse["body"], "result"> {
    const frameId = this.naming.idOf(frame);
    return {
      type,
      variablesReference: children > 0 ? this.#referenceTo({ frameId, expression }) : 0,
      indexedVariables: isArray ? children : undefined,
      memoryReference: address === undefined ? undefined : hex(address),
    };
  }

  #referenceTo(container: Container): number {
    const key = JSON.stringify(container);
    if (!this.#references.has(key)) this.#references.set(key, this.#containers.push(container));
    return this.#references.get(key)!;
  }
}
