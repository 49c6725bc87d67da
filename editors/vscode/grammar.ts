// The TextMate grammar of assembly, made from the instruction table when the extension is packed.

import { REFERENCE, type ReferenceEntry } from "../../core/toolchain/asm/reference.ts";

export function assemblyGrammar(): object {
  const patterns = [
    { name: "comment.line.double-slash", match: "//.*" },
    { name: "comment.block", begin: "/\\*", end: "\\*/" },
    { name: "string.quoted.double", match: /"(?:[^"\\]|\\.)*"?/.source },
    { name: "string.quoted.single", match: /'(?:[^'\\]|\\.)*'?/.source },
    { name: "keyword.control.directive", match: /^\s*#\s*\w+/.source },
    { name: "entity.name.function", match: word(/[A-Za-z_.][\w.]*/.source) + "(?=:)" },
    { name: "keyword.other.mnemonic", match: word(wordsOf("instruction")) },
    { name: "storage.type.directive", match: word(wordsOf("directive")) },
    { name: "variable.other.register", match: word("c?r(?:[12]?\\d|3[01])|fp|sp") },
    { name: "constant.numeric", match: word("\\d\\w*") },
  ];
  return {
    scopeName: "source.ducky",
    patterns: patterns.map((pattern) => ({ ...pattern, name: `${pattern.name}.ducky` })),
  };
}

/** A dot is part of a name, so `\b` will not do. */
function word(pattern: string): string {
  return `(?<![\\w.])(?i:${pattern})(?![\\w.])`;
}

function wordsOf(kind: ReferenceEntry["kind"]): string {
  return [...REFERENCE].filter(([, entry]) => entry.kind === kind)
    .map(([name]) => name.replace(".", "\\.")).join("|");
}
