// What names mean in one block.

import type { Token } from "../../preprocess/token.ts";
import type { Label, Variable } from "../tree/tree.ts";
import type { IntegerType, RecordType, Type } from "../tree/types.ts";

export type Meaning =
  | Variable
  | { kind: "typedef"; token: Token; type: Type }
  | { kind: "constant"; token: Token; type: Type; value: bigint }
  // Its declaration had an error, so its uses are dropped without another.
  | { kind: "failed"; token: Token };

export class Scope {
  readonly names = new Map<string, Meaning>();
  readonly tags = new Map<string, RecordType | IntegerType>();
  /** Those that `__label__` declares. A function's outermost scope has all the others. */
  labels?: Map<string, Label>;
  /** The latest variable-length array that is in scope. */
  lastArray?: Variable;

  constructor(readonly outer?: Scope) {
    this.lastArray = outer?.lastArray;
  }

  find(name: string): Meaning | undefined {
    return this.names.get(name) ?? this.outer?.find(name);
  }

  findTag(name: string): RecordType | IntegerType | undefined {
    return this.tags.get(name) ?? this.outer?.findTag(name);
  }

  findLabel(name: string): Label | undefined {
    return this.labels?.get(name) ?? this.outer?.findLabel(name);
  }

  /** Innermost first, for suggestions. */
  visibleNames(kinds: Meaning["kind"][]): string[] {
    const own = [...this.names].filter(([, { kind }]) => kinds.includes(kind));
    return [...own.map(([name]) => name), ...this.outer?.visibleNames(kinds) ?? []];
  }
}
