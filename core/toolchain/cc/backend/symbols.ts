// A global's name in assembly.

import { registerNumber } from "../../asm/registers.ts";
import type { Global } from "../ssa/ir.ts";

/** Backquotes keep a name from being read as a register or as one of the assembler's macros. */
export function symbol({ name }: Pick<Global, "name">): string {
  const isPlain = /^[A-Za-z_.][\w.]*$/.test(name) && !/^(__[A-Z_]+__\b|cr\d+$)/i.test(name) &&
    registerNumber(name) === undefined;
  return isPlain ? name : `\`${name.replace(/[`\n]/g, "?")}\``;
}

export function symbolPlus(global: Global, offset: number): string {
  return symbol(global) + (offset > 0 ? ` + ${offset}` : offset < 0 ? ` - ${-offset}` : "");
}

/** The label after a function's last instruction. */
export function endOf(global: Global): string {
  return symbol({ name: `.Lend.${global.name}` });
}

/** The label after a function's prologue. */
export function bodyOf(global: Global): string {
  return symbol({ name: `.Lbody.${global.name}` });
}

/** A string that holds these bytes. */
export function quoted(bytes: Iterable<number>): string {
  const escape = (byte: number): string => {
    const named = { 9: "\\t", 10: "\\n", 34: '\\"', 92: "\\\\" }[byte];
    return named ??
      (byte >= 32 && byte < 127
        ? String.fromCharCode(byte)
        : `\\x${byte.toString(16).padStart(2, "0")}`);
  };
  return `"${Array.from(bytes, escape).join("")}"`;
}

export function quotedText(text: string): string {
  return quoted(new TextEncoder().encode(text));
}
