// Declarations: what each declarator adds to its scope, and to the unit.

import { errorAt, quote } from "../../preprocess/diagnostics.ts";
import type { Token } from "../../preprocess/token.ts";
import { registerNumber } from "../../asm/registers.ts";
import { dataOf } from "../check/constants.ts";
import { requireComplete, rvalue } from "../check/conversions.ts";
import { composite, isCompatible, isCompatibleUnqualified } from "../tree/compatible.ts";
import { quoteType } from "../tree/spell.ts";
import type { Statement, Variable } from "../tree/tree.ts";
import {
  hasVariableSize,
  isComplete,
  isScalar,
  qualified,
  sizeOf,
  type Type,
  unqualified,
} from "../tree/types.ts";
import { type Declarator, declarator, staticAssertion, trailingAttributes } from "./declarators.ts";
import { assignment } from "./expressions.ts";
import { initializer } from "./initializers.ts";
import { followUp, type Parser } from "./parser.ts";
import { type Specifiers, specifiers } from "./specifiers.ts";
import { stringText } from "./strings.ts";

/** An object file takes 255, and some labels add to a name. */
const MAX_NAME = 240;

export type Named = Declarator & { name: Token };

/** Reads a function's body, if one follows, and says whether it did. */
export type Define = (base: Specifiers, declared: Named) => boolean;

// declaration = specifiers (init-declarator ("," init-declarator)*)? ";" | static-assertion
export function declaration(p: Parser, define: Define): Statement[] {
  const statements: Statement[] = [];
  if (staticAssertion(p)) return statements;
  const base = specifiers(p);
  if (p.at(";") || (p.next.startsLine && p.startsDeclaration() && p.previous.text === "}")) {
    p.semicolon();
    return statements;
  }
  do {
    const declared = declarator(p, base, true) as Named;
    const { name } = declared;
    if (name.text.length > MAX_NAME / 4 && new TextEncoder().encode(name.text).length > MAX_NAME) {
      throw errorAt(name, `a name may have ${MAX_NAME} bytes`);
    }
    if (base.isImplicit && !base.hasFailed) {
      p.warnings.warn(
        "implicit-int",
        name,
        `${quote(name)} has no type, so it is taken for \`int\``,
      );
    }
    for (const value of p.takeLengths()) {
      statements.push({ kind: "expression", token: name, value });
    }
    try {
      if (declared.parameters && define(base, declared)) return statements;
      if (base.hasFailed) throw followUp();
      statements.push(...initDeclarator(p, base, declared));
    } catch (error) {
      p.markFailed(name);
      throw error;
    }
  } while (p.accept(","));
  p.semicolon();
  return statements;
}

// init-declarator = declarator ("asm" "(" string ")")? attributes ("=" initializer)?
function initDeclarator(p: Parser, base: Specifiers, declared: Named): Statement[] {
  const label = p.accept("asm") ? p.list(stringText)[0] : undefined;
  trailingAttributes(p, declared);
  const { storage } = base;
  const { name, type } = declared;
  if (storage === "typedef") return declareType(p, declared);
  if (type.kind === "void" && storage !== "extern") {
    throw errorAt(name, "a variable cannot be `void`");
  }
  const isLinked = !p.function || storage === "extern" || type.kind === "function";
  if (!isLinked && storage !== "static") return automatic(p, base, declared, label);

  if (hasVariableSize(type)) throw errorAt(name, "a static array's length must be a constant");
  const variable = isLinked
    ? declareLinked(p, base, declared)
    : declareLocal(p, declared, "static");
  if (label) variable.label = label;
  if (p.at("=")) staticInitializer(p, variable, name);
  if (type.kind !== "function" && storage !== "extern" && !variable.isDefined) {
    Object.assign(variable, { isDefined: true, token: name });
  }
  if (!isLinked) requireComplete(variable.type, name);
  return [];
}

function declareType(p: Parser, { name, type: given, attributes }: Named): Statement[] {
  const type = { ...given, alias: name.text, align: attributes.aligned ?? given.align };
  const old = p.scope.names.get(name.text);
  if (old?.kind === "typedef" && isCompatible(old.type, type)) return [];
  p.declare(name, { kind: "typedef", token: name, type });
  p.unit.types.push({ type, token: name });
  return [];
}

function declareLocal(
  p: Parser,
  { name, type, attributes }: Named,
  storage: Variable["storage"],
): Variable {
  const variable: Variable = {
    kind: "variable",
    name: name.text,
    type,
    token: name,
    storage,
    attributes,
  };
  p.declare(name, variable);
  p.function!.locals.push(variable);
  if (storage === "static") {
    variable.label = p.uniqueName(`${name.text}.`);
    p.unit.globals.push(variable);
  }
  return variable;
}

function automatic(p: Parser, base: Specifiers, declared: Named, register?: string): Statement[] {
  const { name: token } = declared;
  const deduced = base.isDeduced && p.expect("=") && rvalue(assignment(p));
  if (deduced) declared.type = qualified(unqualified(deduced.type), base.type.qualifiers);
  const variable = declareLocal(p, declared, "automatic");
  const statement: Statement = { kind: "declaration", token, variable, under: p.scope.lastArray };
  if (register !== undefined) {
    variable.register = registerNumber(register);
    if (variable.register === undefined) throw errorAt(token, `there is no register "${register}"`);
  }
  if (deduced) statement.initializer = [{ offset: 0, type: variable.type, value: deduced }];
  else if (p.accept("=")) {
    ({ initializer: statement.initializer, type: variable.type } = initializer(p, variable.type));
  }
  if (!isComplete(variable.type)) p.scope.names.delete(token.text);
  requireComplete(variable.type, token);
  if (hasVariableSize(variable.type)) p.scope.lastArray = variable;
  return [statement];
}

function staticInitializer(p: Parser, variable: Variable, name: Token): void {
  const token = p.take();
  if (variable.type.kind === "function") throw errorAt(token, "a function cannot be initialised");
  if (variable.data) throw errorAt(name, `${quote(name)} is already defined`, variable.token);
  p.inStaticInitializer = true;
  try {
    const { initializer: parts, type } = initializer(p, variable.type);
    Object.assign(variable, { type, token: name, isDefined: true, data: dataOf(parts, variable) });
  } finally {
    p.inStaticInitializer = false;
  }
}

/** Declares what may have been declared before, here or in another block. */
export function declareLinked(
  p: Parser,
  base: Specifiers,
  { name, type, attributes }: Named,
): Variable {
  const { storage, isInline } = base;
  if (storage === "auto" || storage === "register") {
    throw errorAt(name, `outside a function, nothing can be \`${storage}\``);
  }
  let variable = p.linked.get(name.text);
  if (variable) redeclare(variable, name, type, storage === "static");
  else {
    const external = storage !== "static";
    variable = {
      kind: "variable",
      name: name.text,
      type,
      token: name,
      storage: "static",
      attributes: {},
      external,
    };
    p.linked.set(name.text, variable);
    p.unit.globals.push(variable);
  }
  p.declare(name, variable);
  Object.assign(variable.attributes, attributes);
  variable.isInline ||= isInline;
  if (!p.function) {
    // Which of the two leaves the real definition to another unit has changed over the years.
    const isGnu = p.dialect.gnuInline || variable.attributes.gnuInline;
    const isInlineOnly = Boolean(isInline) && (storage === "extern") === Boolean(isGnu);
    if (isInline || !isGnu) variable.isInlineOnly = isInlineOnly && (variable.isInlineOnly ?? true);
  }
  return variable;
}

function redeclare(variable: Variable, name: Token, type: Type, isStatic: boolean): void {
  const { type: old, isImplicit } = variable;
  const differs = `${quote(name)} is ${quoteType(type)} here`;
  if (isImplicit) {
    if (!isHarmlessGuess(old, type)) {
      const message = `${differs}, but an earlier call had to guess; declare it before that call`;
      throw errorAt(name, message);
    }
    Object.assign(variable, {
      type,
      token: name,
      isImplicit: false,
      external: !isStatic,
      attributes: {},
    });
  } else if (!isCompatible(old, type)) {
    throw errorAt(name, `${differs}, but was ${quoteType(old)}`, variable.token);
  } else if (isStatic && variable.external) {
    throw errorAt(name, `${quote(name)} was declared without \`static\``, variable.token);
  } else variable.type = composite(type, old);
}

/** Whether calls that guessed at a function's type will work all the same. */
function isHarmlessGuess(guess: Type, type: Type): boolean {
  if (guess.kind !== "function" || type.kind !== "function") return false;
  const { result } = type;
  return result.kind === "void" || isCompatibleUnqualified(guess.result, result) ||
    (isScalar(result) && result.kind !== "real" && sizeOf(result) <= 4);
}
