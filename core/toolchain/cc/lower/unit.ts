// A unit's tree, to its globals: each function in SSA form, and each object as bytes.

import type { Settings } from "../settings.ts";
import { type Global, Procedure, type Value } from "../ssa/ir.ts";
import type { FunctionDefinition, Unit, Variable } from "../tree/tree.ts";
import {
  type FunctionType,
  hasVariableSize,
  INT,
  isBool,
  isSigned,
  sizeOf,
} from "../tree/types.ts";
import { cast, narrow } from "./arithmetic.ts";
import { value } from "./expressions.ts";
import { Globals } from "./globals.ts";
import { Lowering, wordCount } from "./lowering.ts";
import { load, store } from "./memory.ts";
import { statement } from "./statements.ts";
import { placeOfVariable, setAddress } from "./variables.ts";

/** What nothing leads to is left out, as are most of the inline functions of headers. */
export function lower(unit: Unit, settings: Settings): Global[] {
  const globals = new Globals(unit, settings.builtins);
  for (const variable of unit.globals) {
    const { isDefined, isInline, isInlineOnly, external, literal, attributes } = variable;
    if (!isDefined && !attributes.alias) continue;
    const isKept = (external && !isInlineOnly) || attributes.used ||
      attributes.section !== undefined ||
      attributes.constructs !== undefined || attributes.destructs !== undefined ||
      (!settings.optimizes && !isInline && !literal);
    if (isKept) globals.of(variable).isKept = true;
  }
  for (let global; (global = globals.pending.pop());) {
    const { variable } = global;
    if (variable?.attributes.alias) {
      global.alias = globals.runtime(variable.attributes.alias, variable.token);
      global.alias.isAliased = true;
    } else if (variable?.definition) {
      global.procedure = lowerFunction(global, variable.definition, globals, settings);
    } else if (variable?.isDefined) global.object = globals.objectOf(variable);
  }
  return globals.all;
}

function lowerFunction(
  global: Global,
  definition: FunctionDefinition,
  globals: Globals,
  settings: Settings,
): Procedure {
  const procedure = new Procedure(global);
  const variable = global.variable!;
  const to = new Lowering(procedure, definition, globals, settings, { value, statement });
  const { result } = variable.type as FunctionType;
  to.token = variable.token;
  if (!variable.attributes.naked) receiveArguments(to, variable);
  if (definition.locals.some(({ type }) => hasVariableSize(type))) {
    store(to, to.stackBase = to.temporary(), [to.emit("getsp")]);
  }
  if (settings.pinsVariables) to.emit("body");
  to.enter(to.newBlock());

  statement(to, definition.body);
  to.token = definition.end;
  if (variable.attributes.naked) to.end("unreachable");
  else if (variable.name === "main" && result.kind !== "void") to.end("return", [to.word(0)]);
  else to.end("return").imm = Number(result.kind !== "void");

  finishComputedGotos(to);
  // `longjmp` gives registers the values that they had at `setjmp`, which would surprise.
  if (procedure.returnsTwice) {
    for (const slot of to.procedure.slots.values()) {
      slot.isPinned = true;
    }
  }
  return procedure;
}

function receiveArguments(to: Lowering, { type }: Variable): void {
  const { parameters, passedAs } = to.definition;
  const next = (): Value => to.emitAll("parameter", [], to.parameterWords++);
  if ((type as FunctionType).result.kind === "record") to.resultAddress = next();
  const received = passedAs.map((passed) => Array.from({ length: wordCount(passed) }, next));
  parameters.forEach((parameter, index) => {
    const [own, passed, words] = [parameter.type, passedAs[index], received[index]];
    if (own.kind === "record") return setAddress(to, parameter, words[0]);
    // It is the callee that narrows.
    const isNarrow = passed.kind === "integer" && passed.size < INT.size && !isBool(passed);
    const given = isNarrow ? [narrow(to, words[0], 8 * sizeOf(passed), isSigned(passed))] : words;
    store(to, placeOfVariable(to, parameter), cast(to, passed, own, given));
  });
}

/** Each label whose address is taken gets a block that only the dispatcher leads to. */
function finishComputedGotos(to: Lowering): void {
  const labels = to.definition.labels.filter(({ label }) => label);
  const landings = labels.map((label) => {
    const block = to.block = to.newBlock();
    to.procedure.labels.push(block.label = to.globals.of(label));
    to.token = label.token;
    to.jump(to.blockOf(label));
    return block;
  });
  if (!to.dispatch) return;
  to.block = to.dispatch.block;
  to.token = undefined;
  to.end("indirect", load(to, to.dispatch.target), landings);
}
