// Which warnings are on, under gcc's names and flags.

import { inSystemHeader } from "../preprocess/c.ts";
import type { Log } from "../preprocess/diagnostics.ts";
import { originOf, type Token } from "../preprocess/token.ts";

/** With the flag that turns each on. */
const WARNINGS = {
  "attributes": "always",
  "discarded-qualifiers": "always",
  "div-by-zero": "always",
  "excess-initializers": "always",
  "implicit-function-declaration": "always",
  "implicit-int": "always",
  "incompatible-pointer-types": "always",
  "int-conversion": "always",
  "multichar": "always",
  "overflow": "always",
  "return-local-addr": "always",
  "return-mismatch": "always",
  "shift-count-overflow": "always",
  "sizeof-array-argument": "always",
  "unknown-escape-sequence": "always",
  "address": "all",
  "array-bounds": "all",
  "format": "all",
  "parentheses": "all",
  "return-type": "all",
  "uninitialized": "all",
  "unused-function": "all",
  "unused-label": "all",
  "unused-value": "all",
  "unused-variable": "all",
  "empty-body": "extra",
  "unused-parameter": "extra",
} as const;

export type Warning = keyof typeof WARNINGS;

export class Warnings {
  /** While this is above 0, the code that is read will never run, as in `sizeof`. */
  unevaluated = 0;
  readonly #on = new Map<string, boolean>([["always", true]]);
  readonly #fatal = new Map<string, boolean>();
  #pushed: Map<string, boolean>[] = [];

  /** `flags` are the words after `-W`, and "none" for `-w`. */
  constructor(private readonly log: Log, flags: string[] = []) {
    for (const flag of flags) {
      const [, no, error, name] = /^(no-)?(error(?:=|$))?(.*?)(?:=\d)?$/s.exec(flag)!;
      if (error) this.#fatal.set(name, !no);
      if (!error || (name && !no)) this.#on.set(name, !no);
    }
  }

  isOn(name: Warning): boolean {
    const family = name.split("-")[0];
    return !this.#on.get("none") &&
      (this.#on.get(name) ?? this.#on.get(family) ?? this.#on.get(WARNINGS[name]) ?? false);
  }

  warn(name: Warning, token: Token, message: string): void {
    if (!this.isOn(name) || inSystemHeader(originOf(token))) return;
    const isFatal = this.#fatal.get(name) ?? this.#fatal.get("");
    if (isFatal) this.log.error(token, `${message} [-Werror=${name}]`);
    else this.log.warn(token, `${message} [-W${name}]`);
  }

  /** `#pragma GCC diagnostic ACTION "-WNAME"`. */
  pragma(action: string, name: string): void {
    if (action === "push") this.#pushed.push(new Map(this.#on));
    else if (action !== "pop") this.#on.set(name, action !== "ignored");
    else if (this.#pushed.length > 0) {
      this.#on.clear();
      for (const [each, isOn] of this.#pushed.pop()!) this.#on.set(each, isOn);
    }
  }
}
