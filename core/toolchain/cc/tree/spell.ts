// A type as a programmer would write it.

import { ATOMIC, CONST, type Type, VOLATILE } from "./types.ts";

const QUALIFIERS = [[CONST, "const "], [VOLATILE, "volatile "], [ATOMIC, "_Atomic "]] as const;
/** Typedefs can double a type's spelling at each step, so a message shows only so much. */
const MAX_PARAMETER_DEPTH = 2;

/** For messages: `char *`, in backquotes. */
export function quoteType(type: Type): string {
  return `\`${spell(type, "", 0)}\``;
}

export function spellQualifiers({ qualifiers }: Type): string {
  return QUALIFIERS.map(([bit, word]) => qualifiers & bit ? word : "").join("");
}

function spell(type: Type, declarator: string, depth: number): string {
  const qualifiers = spellQualifiers(type);
  const named = (name: string): string => `${qualifiers}${name} ${declarator}`.trim();
  const bound = declarator.startsWith("*") ? `(${declarator})` : declarator;
  if (type.alias) return named(type.alias);
  switch (type.kind) {
    case "void":
      return named("void");
    case "integer":
      return named(type.enumeration ? `enum ${type.enumeration.tag ?? "{...}"}` : type.name);
    case "real":
      return named(type.name);
    case "record":
      return named(`${type.record.keyword} ${type.record.tag ?? "{...}"}`);
    case "pointer":
      return spell(type.target, `*${qualifiers}${declarator}`.trim(), depth);
    case "array":
      return spell(
        type.element,
        `${bound}[${type.variableLength ? "*" : type.length ?? ""}]`,
        depth,
      );
    case "function": {
      const isCut = depth === MAX_PARAMETER_DEPTH;
      const list = isCut ? [] : type.parameters?.map((each) => spell(each, "", depth + 1));
      if (type.variadic || isCut) list?.push("...");
      return spell(type.result, `${bound}(${list ? list.join(", ") || "void" : ""})`, depth);
    }
  }
}
