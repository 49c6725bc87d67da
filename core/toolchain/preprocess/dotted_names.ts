import type { TokenReader } from "./cursor.ts";
import type { Token } from "./token.ts";

/** Makes one name of `.rodata.motto`, which the preprocessor sees as dots and C's names. */
export function joinDottedNames(read: TokenReader): TokenReader {
  let ahead: Token | undefined;
  return () => {
    const token = ahead ?? read();
    ahead = undefined;
    if (token.kind !== "name" && !isDot(token)) return token;
    token.kind = "name";
    for (let afterDot = isDot(token);; afterDot = isDot(ahead)) {
      ahead = read();
      const isWord = ahead.kind === "name" || ahead.kind === "number";
      if (ahead.spaced || !(isDot(ahead) || (afterDot && isWord))) return token;
      token.text += ahead.text;
    }
  };
}

function isDot({ text }: Token): boolean {
  return text === "." || text === "...";
}
