// A whole source: declarations, and the definitions of functions.

import { didYouMean } from "../../../common/text/suggest.ts";
import type { Warnings } from "../../preprocess/c_warnings.ts";
import type { TokenReader } from "../../preprocess/cursor.ts";
import { errorAt, type Log, quote } from "../../preprocess/diagnostics.ts";
import { requireComplete } from "../check/conversions.ts";
import { isCompatibleUnqualified, promotedArgument } from "../tree/compatible.ts";
import type { Unit, Variable } from "../tree/tree.ts";
import { CONST, type FunctionType, INT, isComplete, qualifiersOf } from "../tree/types.ts";
import { declaration, declareLinked, type Named } from "./declarations.ts";
import {
  declarator,
  memberDeclaration,
  parameter,
  type Parameters,
  typeName,
} from "./declarators.ts";
import { assignment } from "./expressions.ts";
import { initializer } from "./initializers.ts";
import { type Dialect, type OpenFunction, Parser, type Rules } from "./parser.ts";
import { type Specifiers, specifiers } from "./specifiers.ts";
import { block, statementExpression } from "./statements.ts";
import { stringText } from "./strings.ts";
import { isIdentifier } from "./tokens.ts";

const RULES: Rules = { assignment, typeName, memberDeclaration, initializer, statementExpression };

// unit = (declaration | function | "asm" "(" string ")" ";" | ";")*
export function parse(reader: TokenReader, log: Log, warnings: Warnings, dialect: Dialect): Unit {
  const p = new Parser(reader, log, warnings, RULES, dialect);
  while (p.next.kind !== "end") {
    if (p.at("}")) log.stop(p.next, "this `}` has no `{`");
    p.recovering(() => {
      const token = p.next;
      if (p.accept("asm")) p.unit.assembly.push({ token, text: p.list(stringText).join("") });
      else if (p.accept(";")) return;
      else if (p.startsDeclaration() || isIdentifier(token) || p.at("*") || p.at("(")) {
        declaration(p, (base, declared) => define(p, base, declared));
      } else if (token.kind !== "name") p.refuse("a declaration");
      else log.stop(token, `this ${quote(token)} is outside any function; is a \`}\` too many?`);
    });
  }
  for (const variable of p.linked.values()) log.attempt(() => finish(p, variable));
  return p.unit;
}

// function = specifiers declarator declaration* block
function define(p: Parser, base: Specifiers, declared: Named): boolean {
  const parameters = declared.parameters!;
  const { name } = declared;
  const isOldStyle = parameters.names.length > 0;
  if (!p.at("{") && !(isOldStyle && p.startsDeclaration())) return false;
  if (isOldStyle) p.within(parameters.scope, () => oldStyleParameters(p, parameters));
  const { result } = declared.type as FunctionType;
  const { variables, scope } = parameters;
  const earlier = p.linked.get(name.text)?.type;
  // A prototype says how an old-style function's arguments come, if there is one.
  const prototype = isOldStyle && earlier?.kind === "function" &&
      earlier.parameters?.length === variables.length &&
      isCompatibleUnqualified(earlier.result, result)
    ? earlier
    : undefined;
  const passedAs = prototype?.parameters ??
    variables.map(({ type }) => isOldStyle ? promotedArgument(type) : type);
  const variable = declareLinked(p, base, { ...declared, type: prototype ?? declared.type });
  if (variable.isDefined && !(variable.isInline && p.dialect.gnuInline)) {
    throw errorAt(name, `${quote(name)} is already defined`, variable.token);
  }
  if (result.kind !== "void") requireComplete(result, name);
  for (const { type, token } of variables) requireComplete(type, token);
  Object.assign(variable, { isDefined: true, token: name });
  if (p.dialect.gnuInline && !base.isInline) variable.isInlineOnly = false;

  const open: OpenFunction = p.function = { variable, result, scope, locals: [], labels: [] };
  const body = block(p, scope);
  p.function = undefined;
  body.statements.unshift(
    ...parameters.lengths.map((value) => ({ kind: "expression", token: name, value } as const)),
  );
  const { locals, labels, usesAlloca } = open;
  variable.definition = {
    parameters: variables,
    passedAs,
    body,
    locals,
    labels,
    usesAlloca,
    end: p.previous,
  };
  checkLabels(p, open);
  if (base.hasFailed) p.scope.names.set(name.text, { kind: "failed", token: name });
  return true;
}

function oldStyleParameters(p: Parser, parameters: Parameters): void {
  const declared = new Map<string, Variable>();
  while (!p.at("{")) {
    if (!p.startsDeclaration()) p.refuse("`{`");
    const base = specifiers(p);
    do {
      const variable = parameter(p, base, declarator(p, base, true));
      if (!parameters.names.some(({ text }) => text === variable.name)) {
        throw errorAt(variable.token, `${quote(variable.token)} is not among the parameters`);
      }
      declared.set(variable.name, variable);
    } while (p.accept(","));
    p.expect(";");
  }
  const implicit = { type: INT, attributes: {} };
  parameters.variables = parameters.names.map((name) =>
    declared.get(name.text) ?? parameter(p, implicit, { ...implicit, name })
  );
  parameters.lengths = p.takeLengths();
}

function checkLabels(p: Parser, { labels }: OpenFunction): void {
  if (p.log.hasErrors) return;
  const defined = labels.filter(({ isDefined }) => isDefined).map(({ token }) => token.text);
  for (const { token, isDefined, isUsed } of labels) {
    if (isUsed && !isDefined) {
      p.log.error(token, `there is no label ${quote(token)}${didYouMean(token.text, defined)}`);
    } else if (!isUsed) {
      p.warnings.warn("unused-label", token, `the label ${quote(token)} is never used`);
    }
  }
}

/** What can only be said of a name once the whole source is known. */
function finish(p: Parser, variable: Variable): void {
  const { type, token, attributes } = variable;
  if (p.pragmas.weakNames.has(variable.name)) attributes.weak = true;
  if (attributes.alias) {
    const target = p.linked.get(attributes.alias);
    if (!target?.isDefined) {
      throw errorAt(token, `an alias needs \`${attributes.alias}\` to be defined in this source`);
    }
    target.isUsed = true;
  }
  if (variable.isDefined && type.kind !== "function" && !isComplete(type)) {
    if (type.kind === "array") variable.type = { ...type, length: 1 };
    else requireComplete(type, token);
  }
  const isNeeded = variable.external || variable.isUsed || variable.isInline || attributes.unused ||
    attributes.used || attributes.constructs !== undefined || attributes.destructs !== undefined;
  if (isNeeded || !variable.isDefined || qualifiersOf(type) & CONST || p.log.hasErrors) return;
  const warning = type.kind === "function" ? "unused-function" : "unused-variable";
  p.warnings.warn(warning, token, `${quote(token)} is never used`);
}
