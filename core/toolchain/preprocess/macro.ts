// What a `#define` says, and the tokens that one use of it is replaced with.

import { Cursor, readList } from "./cursor.ts";
import { errorAt } from "./diagnostics.ts";
import { LONG_MARKS } from "./lexer.ts";
import { copyToken, type Expansion, spell, type Token } from "./token.ts";

export interface Macro {
  name: Token;
  /** The position of each parameter. An object-like macro has no such list. */
  parameters?: Map<string, number>;
  /** The last parameter takes all the arguments that are left. */
  variadic: boolean;
  body: Token[];
  /** It is being expanded, and so is not expanded again. */
  active: boolean;
}

export interface Use {
  expansion: Expansion;
  /** The arguments as they were written. */
  args: Token[][];
  /** An argument with its own macros expanded. */
  expand(arg: Token[]): Token[];
  /** Sees each token that is made, and stops a use that grows too large. */
  count(token: Token): void;
}

/** Reads what follows `#define`. */
export function parseMacro(directive: Token, tokens: Token[]): Macro {
  const cursor = new Cursor(readList(tokens, directive), directive);
  const name = cursor.expectKind("name", "the macro's name");
  if (name.text === "defined") throw errorAt(name, "`defined` cannot be the name of a macro");
  const macro: Macro = { name, variadic: false, body: [], active: false };
  if (!cursor.next.spaced && cursor.accept("(")) parseParameters(cursor, macro);
  while (cursor.next.kind !== "end") macro.body.push(cursor.take());
  checkOperators(macro);
  return macro;
}

function parseParameters(cursor: Cursor, macro: Macro): void {
  const parameters = macro.parameters = new Map<string, number>();
  if (cursor.accept(")")) return;
  do {
    const name = cursor.next.text === "..." ? undefined : cursor.expectKind("name", "a parameter");
    if (name && parameters.has(name.text)) {
      throw errorAt(name, `there is already a parameter named ${name.text}`);
    }
    parameters.set(name?.text ?? "__VA_ARGS__", parameters.size);
    macro.variadic = cursor.accept("...");
  } while (!macro.variadic && cursor.accept(","));
  cursor.expect(")");
}

function checkOperators({ body, parameters }: Macro): void {
  for (const [index, token] of body.entries()) {
    const following = body[index + 1]?.text;
    if (token.text === "##" && (index === 0 || following === undefined)) {
      throw errorAt(token, "`##` joins two tokens, so it cannot start or end a macro");
    }
    if (token.text === "#" && parameters && !parameters.has(following)) {
      throw errorAt(token, "`#` must be followed by a parameter, which it turns into a string");
    }
  }
}

export function isSameMacro(a: Macro, b: Macro): boolean {
  const describe = ({ parameters, variadic, body }: Macro): string =>
    `${parameters && [...parameters.keys()]} ${variadic} ${spell(body)}`;
  return describe(a) === describe(b);
}

/** The body, with arguments in place of parameters and with `#` and `##` carried out. */
export function substitute({ body, parameters, variadic }: Macro, use: Use): Token[] {
  const { args, expansion } = use;
  const expanded: Token[][] = [];
  const result: Token[] = [];
  /** Whether what comes before a `##` left a token to join to. */
  let hasLeft = false;
  /** White space that is owed to the next token, even if empty arguments come first. */
  let spaced = false;

  for (let at = 0; at < body.length; at++) {
    const joins = body[at].text === "##";
    const token = body[joins ? ++at : at];
    const position = parameters?.get(token.text);
    let piece: Token[];
    if (token.text === "#" && parameters) {
      piece = [stringize(token, args[parameters.get(body[++at].text)!], expansion)];
    } else if (position === undefined) {
      piece = [copyToken(token, expansion)];
    } else {
      const isOperand = joins || body[at + 1]?.text === "##";
      const arg = isOperand ? args[position] : expanded[position] ??= use.expand(args[position]);
      piece = arg.map((each) => copyToken(each));
    }
    hasLeft &&= joins;
    spaced ||= token.spaced && !joins;
    if (piece.length === 0) {
      use.count(token);
      // GNU's `, ## __VA_ARGS__` drops the comma when there is nothing to follow it.
      const isRest = variadic && position === args.length - 1;
      if (joins && isRest && body[at - 2].text === ",") {
        result.pop();
        hasLeft = false;
      }
      continue;
    }
    piece[0].spaced = spaced;
    if (hasLeft) piece.splice(0, 1, ...paste(result.pop()!, piece[0]));
    for (const made of piece) {
      use.count(made);
      result.push(made);
    }
    hasLeft = true;
    spaced = false;
  }
  return result;
}

function stringize(hash: Token, arg: Token[], expansion: Expansion): Token {
  const escaped = ({ kind, text }: Token): string =>
    kind === "string" || kind === "character" ? text.replace(/["\\]/g, "\\$&") : text;
  return { ...copyToken(hash, expansion), kind: "string", text: `"${spell(arg, escaped)}"` };
}

/** Tokens that do not make one are left side by side, as `.` and a name must be. */
function paste(left: Token, right: Token): Token[] {
  const text = left.text + right.text;
  const isWord = ({ kind }: Token): boolean => kind === "name" || kind === "number";
  if ((isWord(left) && isWord(right)) || LONG_MARKS.has(text)) {
    return [{ ...left, text, frozen: false }];
  }
  return [left, { ...right, spaced: false }];
}
