// The pragmas that the parser obeys.

import type { Token } from "../../preprocess/token.ts";

export class Pragmas {
  /** The most that a member is aligned to. */
  pack?: number;
  readonly weakNames = new Set<string>();
  readonly #packs: (number | undefined)[] = [];

  obey({ text }: Token): void {
    const [name, ...args] = text.match(/[\w=-]+/g) ?? [];
    if (name === "weak") this.weakNames.add(args[0]);
    if (name !== "pack") return;
    if (args[0] === "push") this.#packs.push(this.pack);
    if (args[0] === "pop" || args.length === 0) this.pack = args[0] ? this.#packs.pop() : undefined;
    if (/^(1|2|4|8|16)$/.test(args.at(-1) ?? "")) this.pack = Number(args.at(-1));
  }
}
