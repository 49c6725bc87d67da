// The unit's names in the assembly. Each is made when it is first needed.

import type { Token } from "../../preprocess/token.ts";
import type { DataObject, Global } from "../ssa/ir.ts";
import type { Label, Unit, Variable } from "../tree/tree.ts";
import { alignOf, CONST, qualifiersOf, sizeOf, VOLATILE } from "../tree/types.ts";

const READERS = /^(strlen|strcmp|strncmp|memcmp|strchr|strrchr|memchr)$/;

export class Globals {
  /** Those that have been asked for, but not yet given a body or data. */
  readonly pending: Global[] = [];
  readonly #byName = new Map<string, Global>();
  /** Several declarations may lead to one name. This is the one that says most. */
  readonly #variables = new Map<string, Variable>();
  readonly #owners = new Map<Label, Variable>();

  constructor(unit: Unit, private readonly builtins: boolean) {
    for (const variable of unit.globals) {
      const old = this.#variables.get(nameOf(variable));
      if (!old || old.isImplicit || variable.isDefined) {
        this.#variables.set(nameOf(variable), variable);
      }
      for (const label of variable.definition?.labels ?? []) this.#owners.set(label, variable);
    }
  }

  /** In the order of the source. */
  get all(): Global[] {
    const names = new Set([...this.#variables.keys(), ...this.#byName.keys()]);
    return [...names].flatMap((name) => this.#byName.get(name) ?? []);
  }

  of(target: Variable | Label): Global {
    if (target.kind === "label") {
      const owner = this.of(this.#owners.get(target)!);
      return this.#find(target.label!, () => ({ token: target.token, isExternal: false, owner }));
    }
    const variable = this.#variables.get(nameOf(target)) ?? target;
    const { token, external = false, attributes, isDefined, isInlineOnly } = variable;
    return this.#find(nameOf(variable), () => ({
      token,
      variable,
      isExternal: external,
      // An inline function whose real definition is elsewhere, or nowhere, is a spare copy here.
      isWeak: external && (attributes.weak || (isDefined && isInlineOnly)),
      isAliased: attributes.alias !== undefined || attributes.weak,
      effects: this.builtins && !isDefined && READERS.test(variable.name) ? "reads" : undefined,
    }));
  }

  /** A routine of the library's that the compiler calls by itself. */
  runtime(name: string, token: Token, effects?: "none"): Global {
    const variable = this.#variables.get(name);
    return variable
      ? this.of(variable)
      : this.#find(name, () => ({ token, isExternal: true, effects }));
  }

  constant(bytes: Uint8Array, token: Token): Global {
    const object = { size: bytes.length, align: 4, isReadOnly: true, bytes, pointers: new Map() };
    return this.#find(
      `.Lconstant${this.#byName.size}`,
      () => ({ token, isExternal: false, object }),
    );
  }

  objectOf(variable: Variable): DataObject {
    const { type, data, attributes, literal } = variable;
    const pointers: DataObject["pointers"] = new Map();
    for (const [at, { target, offset, base }] of data?.pointers ?? []) {
      pointers.set(at, { target: this.of(target), offset, base: base && this.of(base) });
    }
    const bytes = data?.bytes ?? new Uint8Array();
    return {
      // A flexible member's first value makes the object larger than its type.
      size: Math.max(sizeOf(type), bytes.length),
      align: Math.max(alignOf(type), attributes.aligned ?? 1),
      isReadOnly: literal === "string" || (qualifiersOf(type) & (CONST | VOLATILE)) === CONST,
      bytes,
      pointers,
    };
  }

  #find(name: string, describe: () => Omit<Global, "name">): Global {
    let global = this.#byName.get(name);
    if (!global) {
      this.#byName.set(name, global = { name, ...describe() });
      this.pending.push(global);
    }
    return global;
  }
}

function nameOf({ label, name }: Variable): string {
  return label ?? name;
}
