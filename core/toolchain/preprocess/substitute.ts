// The tokens that one use of a macro is replaced with.

import { type Log, quote } from "./diagnostics.ts";
import { DIGRAPHS, Lexer, LONG_MARKS } from "./lexer.ts";
import type { Macro, Part } from "./macro.ts";
import { copyToken, type Expansion, spell, type Token } from "./token.ts";

export interface Use {
  expansion: Expansion;
  /** The arguments as they were written. */
  args: Token[][];
  /** An argument with its own macros expanded. */
  expand(arg: Token[]): Token[];
  /** Sees each token that is made, and stops a use that grows too large. */
  count(token: Token): void;
  log: Log;
}

/** The body, with arguments in place of parameters and with `#` and `##` carried out. */
export function substitute(macro: Macro, use: Use): Token[] {
  const { args, expansion } = use;
  const rest = macro.variadic ? args.length - 1 : -1;
  const expanded: Token[][] = [];
  const expandedArg = (at: number): Token[] => expanded[at] ??= use.expand(args[at]);

  function pieceFor({ token, parameter, optional, stringized }: Part, isOperand: boolean): Token[] {
    if (parameter === undefined && !optional) return [copyToken(token, expansion)];
    let tokens: Token[];
    if (optional) tokens = expandedArg(rest).length > 0 ? replace(optional) : [];
    else tokens = isOperand || stringized ? args[parameter!] : expandedArg(parameter!);
    return stringized ? [stringize(token, tokens, expansion)] : tokens.map((t) => copyToken(t));
  }

  function replace(parts: Part[]): Token[] {
    const result: Token[] = [];
    /** Whether what comes before a `##` left a token to join to. */
    let hasLeft = false;
    /** White space that is owed to the next token, even if empty arguments come first. */
    let spaced = false;
    for (let at = 0; at < parts.length; at++) {
      const { token, joins, parameter } = parts[at];
      const piece = pieceFor(parts[at], joins || parts[at + 1]?.joins);
      // GNU's `, ## __VA_ARGS__` joins nothing, but drops the comma when nothing follows it.
      const followsComma = joins && parameter === rest && parts[at - 1].token.text === ",";
      hasLeft &&= joins && !followsComma;
      spaced ||= token.spaced && !joins;
      if (piece.length === 0) {
        use.count(token);
        if (followsComma) result.pop();
        continue;
      }
      if (!followsComma || token.source.language !== "c") piece[0].spaced = spaced;
      if (hasLeft) piece.splice(0, 1, ...paste(result.pop()!, piece[0], use.log));
      for (const made of piece) {
        use.count(made);
        result.push(made);
      }
      hasLeft = true;
      spaced = false;
    }
    return result;
  }

  return replace(macro.parts);
}

function stringize(hash: Token, arg: Token[], expansion: Expansion): Token {
  return { ...copyToken(hash, expansion), kind: "string", text: `"${spell(arg, spellInString)}"` };
}

function spellInString({ kind, text, source, offset }: Token): string {
  if (kind === "string" || kind === "character") return text.replace(/["\\]/g, "\\$&");
  const written = source.text.slice(offset, offset + 2 * text.length);
  return kind === "mark" && DIGRAPHS.get(written) === text ? written : text;
}

/** In assembly, tokens that do not make one are left side by side, as `.` and a name must be. */
function paste(left: Token, right: Token, log: Log): Token[] {
  const text = left.text + right.text;
  if (left.source.language === "c") {
    const isComment = /^\/[/*]/.test(text);
    const lexer = new Lexer({ ...left.source, text: isComment ? "" : text }, log);
    const joined = lexer.next();
    if (lexer.offset === text.length) {
      return [{ ...left, kind: joined.kind, text: joined.text, frozen: false }];
    }
    log.error(left, `## joins ${quote(left)} and ${quote(right)}, which do not make one token`);
  } else if ((isWord(left) && isWord(right)) || LONG_MARKS.has(text)) {
    return [{ ...left, text, frozen: false }];
  }
  return [left, { ...right, spaced: false }];
}

function isWord({ kind }: Token): boolean {
  return kind === "name" || kind === "number";
}
