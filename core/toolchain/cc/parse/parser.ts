// The state of a parse. The grammar is in the files beside this one, a function to a rule.

import { DuckyError } from "../../../common/error.ts";
import type { Warnings } from "../../preprocess/c_warnings.ts";
import type { TokenReader } from "../../preprocess/cursor.ts";
import { errorAt, type Log, quote } from "../../preprocess/diagnostics.ts";
import type { Token } from "../../preprocess/token.ts";
import type { Field } from "../tree/layout.ts";
import type { Case, Expression, Initializer, Label, Unit, Variable } from "../tree/tree.ts";
import type { Type } from "../tree/types.ts";
import { Pragmas } from "./pragmas.ts";
import { type Meaning, Scope } from "./scope.ts";
import { STORAGE_WORDS, Tokens, TYPE_WORDS } from "./tokens.ts";

/** Brackets, blocks and declarators within one another. */
const MAX_NESTING = 256;

/** C's grammar is a circle, which files may not be. These rules are the way back round. */
export interface Rules {
  assignment(p: Parser): Expression;
  typeName(p: Parser): Type;
  memberDeclaration(p: Parser): Field[];
  initializer(p: Parser, type: Type): { initializer: Initializer; type: Type };
  statementExpression(p: Parser): Expression;
}

export interface Dialect {
  /** `inline` has the meaning that gcc gave it before C99. */
  gnuInline: boolean;
}

export interface OpenFunction {
  variable: Variable;
  result: Type;
  /** Its outermost scope. */
  scope: Scope;
  locals: Variable[];
  labels: Label[];
  usesAlloca?: boolean;
  /** Where `break` and `continue` go. */
  exit?: Label;
  next?: Label;
  switch?: { type: Type; cases: Case[]; otherwise?: Label };
}

export class Parser extends Tokens {
  readonly unit: Unit = { globals: [], assembly: [], types: [] };
  readonly pragmas: Pragmas;
  readonly fileScope: Scope = new Scope();
  scope: Scope = this.fileScope;
  /** Whatever has linkage, even if only a block has declared it. */
  readonly linked = new Map<string, Variable>();
  /** String literals, by their type and bytes. */
  readonly strings = new Map<string, Variable>();
  function?: OpenFunction;
  inStaticInitializer = false;
  /** Assignments to the lengths of variable-length arrays, for whoever began the type to run. */
  lengths: Expression[] = [];
  #nesting = 0;
  #names = 0;

  constructor(
    reader: TokenReader,
    log: Log,
    readonly warnings: Warnings,
    readonly rules: Rules,
    readonly dialect: Dialect,
  ) {
    const pragmas = new Pragmas();
    super(reader, log, (token) => pragmas.obey(token));
    this.pragmas = pragmas;
  }

  startsType({ kind, text }: Token = this.next): boolean {
    return kind === "name" && (TYPE_WORDS.has(text) || this.scope.find(text)?.kind === "typedef");
  }

  startsDeclaration(): boolean {
    return this.startsType() || STORAGE_WORDS.has(this.next.text);
  }

  /** Runs a rule that may come round to itself. */
  nested<T>(rule: () => T): T {
    if (++this.#nesting > MAX_NESTING) {
      this.log.stop(this.next, `this is nested more than ${MAX_NESTING} deep`);
    }
    try {
      return rule();
    } finally {
      this.#nesting--;
    }
  }

  // list = "(" (item ("," item)*)? ")"
  list<T>(item: (p: Parser) => T): T[] {
    const items: T[] = [];
    this.expect("(");
    if (!this.at(")")) {
      do items.push(this.nested(() => item(this))); while (this.accept(","));
    }
    if (!this.accept(")")) this.refuse("`,` or `)`");
    return items;
  }

  within<T>(scope: Scope, rule: () => T): T {
    const outer = this.scope;
    this.scope = scope;
    try {
      return this.nested(rule);
    } finally {
      this.scope = outer;
    }
  }

  /** Runs a rule for code that will not run, if `isSkipped`. */
  unevaluated<T>(rule: () => T, isSkipped = true): T {
    this.warnings.unevaluated += Number(isSkipped);
    try {
      return rule();
    } finally {
      this.warnings.unevaluated -= Number(isSkipped);
    }
  }

  /** Runs a statement's or declaration's rule. After an error, it goes on with the next. */
  recovering(rule: () => void): void {
    const { depth, next } = this;
    if (this.log.attempt(rule)) return;
    this.lengths = [];
    const hasEnded = this.previous.text === ";" && this.depth.braces === depth.braces;
    if (this.next === next || !hasEnded) this.skipStatement(depth);
  }

  declare(name: Token, meaning: Meaning): void {
    const old = this.scope.names.get(name.text);
    if (old && old !== meaning && old.kind !== "failed") {
      throw errorAt(name, `${quote(name)} is already declared here`, old.token);
    }
    this.scope.names.set(name.text, meaning);
  }

  /** Keeps later uses of a name from repeating the error that it has just caused. */
  markFailed(name: Token, scope: Scope = this.scope): void {
    if (!scope.names.has(name.text)) scope.names.set(name.text, { kind: "failed", token: name });
  }

  /** A name for the assembly that nothing else has. */
  uniqueName(prefix: string): string {
    return `${prefix}${++this.#names}`;
  }

  takeLengths(): Expression[] {
    return this.lengths.splice(0);
  }

  /** The label of that name, which may be defined later. */
  label(name: Token): Label {
    if (!this.function) throw errorAt(name, "only a function has labels");
    return this.scope.findLabel(name.text) ?? this.declareLabel(name, this.function.scope);
  }

  declareLabel(name: Token, scope: Scope): Label {
    const label: Label = { kind: "label", token: name };
    (scope.labels ??= new Map()).set(name.text, label);
    this.function!.labels.push(label);
    return label;
  }
}

/** To throw where the cause has been reported already. */
export function followUp(): DuckyError {
  return new DuckyError([]);
}
