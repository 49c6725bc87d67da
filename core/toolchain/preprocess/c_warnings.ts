// Which of C's warnings are on, under the names, flags and pragmas of gcc and clang.

import type { Log } from "./diagnostics.ts";
import {
  inSystemHeader,
  originOf,
  type Overrides,
  type Token,
  type WarningAction,
} from "./token.ts";

/** With the flag that turns each on. */
const WARNINGS = {
  "attributes": "always",
  "cpp": "always",
  "discarded-qualifiers": "always",
  "div-by-zero": "always",
  "excess-initializers": "always",
  "extra-tokens": "always",
  "implicit-function-declaration": "always",
  "implicit-int": "always",
  "incompatible-pointer-types": "always",
  "int-conversion": "always",
  "macro-redefined": "always",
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
  #overrides?: Overrides;
  readonly #pushed: (Overrides | undefined)[] = [];
  /** Those that some pragma has turned on. */
  readonly #askedFor = new Set<Warning>();

  /** `flags` are the words after `-W`, and "none" for `-w`. */
  constructor(private readonly log: Log, flags: string[] = []) {
    for (const flag of flags) {
      const [, no, error, name] = /^(no-)?(error(?:=|$))?(.*?)(?:=\d)?$/s.exec(flag)!;
      if (error) this.#fatal.set(name, !no);
      if (!error || (name && !no)) this.#on.set(name, !no);
    }
  }

  /** False if it is off in all that has been read, so that looking for it can be spared. */
  mayBeOn(name: Warning): boolean {
    return this.#askedFor.has(name) || this.#actionOf(name) !== "ignored";
  }

  warn(name: Warning, token: Token, message: string): void {
    const action = this.#actionOf(name, token.overrides);
    // Of what the system's headers do, only a `#warning` concerns the user.
    if (action === "ignored" || (name !== "cpp" && inSystemHeader(originOf(token)))) return;
    if (action === "error") this.log.warnFatally(token, `${message} [-Werror=${name}]`);
    else this.log.warn(token, `${message} [-W${name}]`);
  }

  /**
   * Gives the token the pragmas that are in force, and obeys it if it is one. Each token needs its
   * own, since some warnings are found only after the whole source has been read.
   */
  mark(token: Token): Token {
    if (token.kind === "pragma") this.#obey(token.text);
    return this.#overrides ? { ...token, overrides: this.#overrides } : token;
  }

  #obey(pragma: string): void {
    const [, action, flag] = /^GCC diagnostic (\w+) ?(?:"-W([\w-]+))?/.exec(pragma) ?? [];
    if (action === "push") this.#pushed.push(this.#overrides);
    if (action === "pop") this.#overrides = this.#pushed.pop();
    if (action !== "ignored" && action !== "warning" && action !== "error") return;
    const overrides = new Map(this.#overrides);
    for (const name of Object.keys(WARNINGS) as Warning[]) {
      if (!flagsOf(name).includes(flag)) continue;
      overrides.set(name, action);
      if (action !== "ignored") this.#askedFor.add(name);
    }
    this.#overrides = overrides;
  }

  #actionOf(name: Warning, overrides?: Overrides): WarningAction {
    if (this.#on.get("none")) return "ignored";
    if (overrides?.has(name)) return overrides.get(name)!;
    const flags = flagsOf(name);
    const says = (given: Map<string, boolean>): boolean | undefined =>
      flags.map((flag) => given.get(flag)).find((value) => value !== undefined);
    if (!says(this.#on)) return "ignored";
    return says(this.#fatal) ?? this.#fatal.get("") ? "error" : "warning";
  }
}

/** The flags that cover a warning, from the narrowest to the widest. */
function flagsOf(name: Warning): string[] {
  return [name, ...name.match(/^(?:unused|implicit)(?=-)/) ?? [], WARNINGS[name]];
}
