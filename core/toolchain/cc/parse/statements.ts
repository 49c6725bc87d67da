// Statements and blocks.

import { errorAt, quote } from "../../preprocess/diagnostics.ts";
import type { Token } from "../../preprocess/token.ts";
import * as build from "../check/build.ts";
import { assignable, promote, rvalue } from "../check/conversions.ts";
import { checkEffect, checkReturned } from "../check/suspects.ts";
import { quoteType } from "../tree/spell.ts";
import type { Case, Expression, Label, Statement, StatementOf } from "../tree/tree.ts";
import { INT, unqualified, VOID } from "../tree/types.ts";
import { asm } from "./asm.ts";
import { attributes } from "./attributes.ts";
import { declaration } from "./declarations.ts";
import { constant, expression, test } from "./expressions.ts";
import { startsUnknownType } from "./names.ts";
import type { OpenFunction, Parser } from "./parser.ts";
import { Scope } from "./scope.ts";
import { isIdentifier } from "./tokens.ts";

const RULES = new Map<string, (p: Parser, token: Token) => Statement>(Object.entries({
  if: ifStatement,
  while: whileStatement,
  do: doStatement,
  for: forStatement,
  switch: switchStatement,
  goto: gotoStatement,
  break: jump,
  continue: jump,
  return: returnStatement,
}));

// block = "{" (label | declaration | statement)* "}"
export function block(p: Parser, scope: Scope = new Scope(p.scope)): StatementOf<"block"> {
  const token = p.expect("{");
  const statements: Statement[] = [];
  p.within(scope, () => {
    while (!p.at("}") && p.next.kind !== "end") p.recovering(() => blockItem(p, statements));
  });
  if (p.next.kind === "end") p.log.stop(token, "this `{` has no `}`");
  closeScope(p, scope, p.take());
  return { kind: "block", token, statements };
}

function blockItem(p: Parser, statements: Statement[]): void {
  if (startsLabel(p)) statements.push(label(p));
  else if (p.accept("__label__")) {
    do p.declareLabel(p.identifier("a label"), p.scope); while (p.accept(","));
    p.semicolon();
  } else if (p.startsDeclaration() || startsUnknownType(p)) {
    for (const each of localDeclaration(p)) statements.push(each);
  } else statements.push(statement(p));
}

function localDeclaration(p: Parser): Statement[] {
  return declaration(p, (_, { name, parameters }) => {
    if (!p.at("{") && !(parameters!.names.length > 0 && p.startsDeclaration())) return false;
    return p.log.stop(name, "nested functions are not supported; is a `}` missing before this?");
  });
}

function closeScope(p: Parser, scope: Scope, end: Token): void {
  for (const variable of scope.names.values()) {
    if (variable.kind !== "variable" || variable.external !== undefined) continue;
    variable.end = end;
    if (variable.isUsed || variable.attributes.unused || p.log.hasErrors) continue;
    const warning = variable.isParameter ? "unused-parameter" : "unused-variable";
    p.warnings.warn(warning, variable.token, `${quote(variable.token)} is never used`);
  }
}

// statement-expression = "(" block ")"
export function statementExpression(p: Parser): Expression {
  if (!p.function) {
    throw errorAt(p.next, "outside a function, an expression cannot hold statements");
  }
  const { token, statements } = block(p);
  const last = statements.at(-1);
  if (last?.kind !== "expression") return { kind: "block", type: VOID, token, statements };
  const value = rvalue(last.value);
  return {
    kind: "block",
    type: unqualified(value.type),
    token,
    statements: statements.slice(0, -1),
    value,
  };
}

// statement = label* (block | if | while | do | for | switch | jump | asm | expression? ";")
function statement(p: Parser): Statement {
  const token = p.next;
  if (startsLabel(p)) {
    const statements: Statement[] = [];
    while (startsLabel(p)) statements.push(label(p));
    return { kind: "block", token, statements: [...statements, statement(p)] };
  }
  const rule = RULES.get(token.text);
  if (rule) return p.nested(() => rule(p, p.take()));
  if (p.at("{")) return block(p);
  if (p.at("asm")) return asm(p);
  if (p.at("else")) {
    throw errorAt(token, "this `else` has no `if`; are braces missing, or is a `;` too many?");
  }
  attributes(p);
  if (p.accept(";")) return { kind: "block", token, statements: [] };
  const value = expression(p);
  p.semicolon();
  const endsStatementExpression = p.at("}") && p.afterNext.text === ")";
  if (!endsStatementExpression) checkEffect(value, p.warnings);
  return { kind: "expression", token, value };
}

function startsLabel(p: Parser): boolean {
  return p.at("case") || p.at("default") || (isIdentifier(p.next) && p.afterNext.text === ":");
}

// label = (name | "case" constant ("..." constant)? | "default") ":"
function label(p: Parser): Statement {
  const token = p.take();
  const label = isIdentifier(token) ? p.label(token) : caseLabel(p, token);
  p.expect(":");
  if (label.isDefined) {
    throw errorAt(token, `there is already a label ${quote(token)}`, label.token);
  }
  Object.assign(label, { token, isDefined: true });
  if (p.at("__attribute__") && attributes(p).unused) label.isUsed = true;
  return { kind: "label", token, label };
}

function caseLabel(p: Parser, token: Token): Label {
  const open = p.function!.switch;
  if (!open) throw errorAt(token, `this ${quote(token)} is in no \`switch\``);
  const label = anonymousLabel(token);
  if (token.text === "default") return open.otherwise ??= label;
  const value = (): bigint =>
    (build.integer(token, constant(p, "a case"), open.type) as Expression & { value: bigint })
      .value;
  const low = value();
  const high = p.accept("...") ? value() : low;
  if (low <= high) open.cases.push({ low, high, label });
  return label;
}

function anonymousLabel(token: Token): Label {
  return { kind: "label", token };
}

/** Reads what a statement has in parentheses. After an error there, its body is still read. */
function header<T>(p: Parser, rule: () => T): T | undefined {
  const { depth } = p;
  p.expect("(");
  let result: T | undefined;
  const read = (): void => {
    result = rule();
    p.expect(")");
  };
  if (!p.log.attempt(read)) p.skipParentheses(depth);
  return result;
}

// if = "if" "(" expression ")" statement ("else" statement)?
function ifStatement(p: Parser, token: Token): Statement {
  const result: StatementOf<"if"> = { kind: "if", token, arms: [] };
  do {
    const condition = header(p, () => test(p)) ?? build.integer(token, 0);
    if (p.at(";") && p.afterNext.text !== "else" && !p.next.expansion && !p.next.spaced) {
      p.warnings.warn("empty-body", p.next, "this `;` is the whole body of the `if`");
    }
    const body = p.unevaluated(() => statement(p), build.truthOf(condition) === false);
    result.arms.push({ test: condition, body });
    if (!p.accept("else")) return result;
  } while (p.accept("if"));
  return { ...result, otherwise: statement(p) };
}

/** Reads a body in which `break`, `continue` or `case` mean something new. */
function body(p: Parser, inner: Pick<OpenFunction, "exit" | "next" | "switch">): Statement {
  const open = p.function!;
  const outer = { exit: open.exit, next: open.next, switch: open.switch };
  Object.assign(open, inner);
  try {
    return statement(p);
  } finally {
    Object.assign(open, outer);
  }
}

function loop(p: Parser, token: Token): StatementOf<"loop"> {
  const [next, exit] = [anonymousLabel(token), anonymousLabel(token)];
  return { kind: "loop", token, testsFirst: true, next, exit, body: body(p, { next, exit }) };
}

// while = "while" "(" expression ")" statement
function whileStatement(p: Parser, token: Token): Statement {
  return { test: header(p, () => test(p)), ...loop(p, token) };
}

// do = "do" statement "while" "(" expression ")" ";"
function doStatement(p: Parser, token: Token): Statement {
  const result = { ...loop(p, token), testsFirst: false };
  p.expect("while");
  result.test = header(p, () => test(p));
  p.semicolon();
  return result;
}

// for = "for" "(" (declaration | expression? ";") expression? ";" expression? ")" statement
function forStatement(p: Parser, token: Token): Statement {
  const scope = new Scope(p.scope);
  const statements: Statement[] = [];
  p.within(scope, () => {
    const parts = header(p, () => {
      if (p.startsDeclaration() || startsUnknownType(p)) statements.push(...localDeclaration(p));
      else if (!p.accept(";")) {
        statements.push({ kind: "expression", token: p.next, value: expression(p) });
        p.expect(";");
      }
      const condition = p.at(";") ? undefined : test(p);
      p.expect(";");
      return { test: condition, step: p.at(")") ? undefined : expression(p) };
    });
    statements.push({ ...parts, ...loop(p, token) });
  });
  closeScope(p, scope, p.previous);
  return { kind: "block", token, statements };
}

// switch = "switch" "(" expression ")" statement
function switchStatement(p: Parser, token: Token): Statement {
  const value = header(p, () => {
    const value = promote(rvalue(expression(p)));
    if (value.type.kind === "integer") return value;
    throw errorAt(value.token, `\`switch\` takes an integer, not ${quoteType(value.type)}`);
  });
  const open: OpenFunction["switch"] = { type: value?.type ?? INT, cases: [] };
  const exit = anonymousLabel(token);
  const inner = body(p, { exit, switch: open });
  const cases = open.cases.sort((a, b) => Number(a.low - b.low));
  cases.forEach((each, index) => checkDistinct(p, cases[index - 1], each));
  const otherwise = open.otherwise ?? exit;
  const statements: Statement[] = [
    {
      kind: "switch",
      token,
      value: value ?? build.integer(token, 0),
      cases,
      otherwise,
      body: inner,
    },
    { kind: "label", token, label: exit },
  ];
  return { kind: "block", token, statements };
}

function checkDistinct(p: Parser, before: Case | undefined, { low, label }: Case): void {
  if (before && before.high >= low) p.log.error(label.token, `there is already a case for ${low}`);
}

// goto = "goto" (name | "*" expression) ";"
function gotoStatement(p: Parser, token: Token): Statement {
  if (p.accept("*")) {
    const target = rvalue(expression(p));
    if (target.type.kind !== "pointer") {
      throw errorAt(target.token, "`goto *` takes a label's address");
    }
    p.semicolon();
    return { kind: "computed goto", token, target };
  }
  const label = p.label(p.identifier("a label"));
  label.isUsed = true;
  p.semicolon();
  return { kind: "goto", token, label };
}

// jump = ("break" | "continue") ";"
function jump(p: Parser, token: Token): Statement {
  const isBreak = token.text === "break";
  const label = isBreak ? p.function!.exit : p.function!.next;
  if (!label) {
    throw errorAt(token, `this ${quote(token)} is in no loop${isBreak ? " or `switch`" : ""}`);
  }
  p.semicolon();
  return { kind: "goto", token, label };
}

// return = "return" expression? ";"
function returnStatement(p: Parser, token: Token): Statement {
  const { result, variable: { name } } = p.function!;
  let value = p.at(";") ? undefined : expression(p);
  if (result.kind === "void") {
    if (value && value.type.kind !== "void") {
      p.warnings.warn(
        "return-mismatch",
        value.token,
        `\`${name}\` is \`void\`, so it returns no value`,
      );
    }
  } else if (value) {
    value = assignable(value, result, `the result of \`${name}\``, p.warnings);
    checkReturned(value, p.warnings);
  } else p.warnings.warn("return-mismatch", token, `\`${name}\` must return ${quoteType(result)}`);
  p.semicolon();
  return { kind: "return", token, value };
}
