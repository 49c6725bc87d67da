// What a `#define` says.

import { Cursor, readList } from "./cursor.ts";
import { errorAt } from "./diagnostics.ts";
import { spell, type Token } from "./token.ts";

export interface Macro {
  name: Token;
  /** The position of each parameter. An object-like macro has no such list. */
  parameters?: Map<string, number>;
  /** The last parameter takes all the arguments that are left. */
  variadic: boolean;
  body: Token[];
  /** The body again, with its operators and parameters found. */
  parts: Part[];
  /** It is being expanded, and so is not expanded again. */
  active: boolean;
}

/** A token of the body, a parameter, or a whole `__VA_OPT__(...)`. */
export interface Part {
  /** If the part is stringized, the `#`. */
  token: Token;
  parameter?: number;
  /** What `__VA_OPT__` holds. */
  optional?: Part[];
  stringized: boolean;
  /** A `##` comes before it. */
  joins: boolean;
}

/** Reads what follows `#define`. */
export function parseMacro(directive: Token, tokens: Token[]): Macro {
  const cursor = new Cursor(readList(tokens, directive), directive);
  const name = cursor.expectKind("name", "the macro's name");
  if (name.text === "defined") throw errorAt(name, "`defined` cannot be the name of a macro");
  const macro: Macro = { name, variadic: false, body: [], parts: [], active: false };
  if (!cursor.next.spaced && cursor.accept("(")) parseParameters(cursor, macro);
  while (cursor.next.kind !== "end") macro.body.push(cursor.take());
  macro.parts = partsOf(macro.body, macro);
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

function partsOf(body: Token[], macro: Macro): Part[] {
  const parts: Part[] = [];
  for (let at = 0; at < body.length; at++) {
    const joins = body[at].text === "##";
    if (joins && (at === 0 || body.at(-1)!.text === "##")) {
      const edge = at === 0 ? body[0] : body.at(-1)!;
      throw errorAt(edge, "`##` joins two tokens, so it cannot start or end a macro");
    }
    while (body[at].text === "##") at++;
    const token = body[at];
    const stringized = token.text === "#" && macro.parameters !== undefined;
    const operand = stringized ? body[++at] : token;
    const parameter = macro.parameters?.get(operand?.text);
    let optional: Part[] | undefined;
    if (macro.variadic && operand?.text === "__VA_OPT__") {
      optional = partsOf(body.slice(at + 2, at = endOfOptional(body, at)), macro);
    } else if (stringized && parameter === undefined) {
      throw errorAt(token, "`#` must be followed by a parameter, which it turns into a string");
    }
    parts.push({ token, parameter, optional, stringized, joins });
  }
  return parts;
}

/** The position of the parenthesis that closes the `__VA_OPT__` at `start`. */
function endOfOptional(body: Token[], start: number): number {
  for (let at = start + 1, depth = 0; body[start + 1]?.text === "(" && at < body.length; at++) {
    const { text } = body[at];
    if (text === "__VA_OPT__") throw errorAt(body[at], "one __VA_OPT__ cannot hold another");
    if (text === "(") depth++;
    if (text === ")" && --depth === 0) return at;
  }
  throw errorAt(body[start], "write __VA_OPT__(TOKENS)");
}

export function isSameMacro(a: Macro, b: Macro): boolean {
  const describe = ({ parameters, variadic, body }: Macro): string =>
    `${parameters && [...parameters.keys()]} ${variadic} ${spell(body)}`;
  return describe(a) === describe(b);
}
