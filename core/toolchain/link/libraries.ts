// A library's member is linked only if it defines a global that is needed.

import { DEBUG_SECTION, type Relocation } from "../../object/model.ts";
import { RELOCATION_FLAGS } from "../../object/records.ts";
import type { LinkInput } from "./layout.ts";

export interface Library {
  /** The globals that its members define. */
  names(): Iterable<string>;
  /** The member that defines a global. One member must always be the same value. */
  memberFor(name: string): LinkInput | undefined;
}

export function libraryOf(members: LinkInput[]): Library {
  const index = new Map<string, LinkInput>();
  for (const member of members) {
    for (const { name, global } of member.object.symbols) {
      if (global && !index.has(name)) index.set(name, member);
    }
  }
  return { names: () => index.keys(), memberFor: (name) => index.get(name) };
}

/** Whether a reference is content with address 0, and so asks for no member. */
export function isOptional({ object }: LinkInput, { flags, section }: Relocation): boolean {
  return (flags & RELOCATION_FLAGS.weak) !== 0 || object.sections[section].name === DEBUG_SECTION;
}

/** The inputs, and after them the members that they need, and that those need. */
export function withMembers(inputs: LinkInput[], libraries: Library[] = []): LinkInput[] {
  if (libraries.length === 0) return inputs;
  const all = new Set<LinkInput>();
  /** The names that no library is to be asked for. */
  const settled = new Set<string>();
  // A member's weak global settles nothing, so that an earlier library may still replace it.
  const add = (input: LinkInput, isMember: boolean): void => {
    all.add(input);
    for (const { name, global, weak } of input.object.symbols) {
      if (global && !(weak && isMember)) settled.add(name);
    }
  };
  for (const input of inputs) add(input, false);
  // A set's iterator also visits what is added on the way.
  for (const input of all) {
    const { symbols, relocations } = input.object;
    const locals = new Set(symbols.filter(({ global }) => !global).map(({ name }) => name));
    for (const relocation of relocations) {
      const { symbol } = relocation;
      if (settled.has(symbol) || locals.has(symbol) || isOptional(input, relocation)) continue;
      settled.add(symbol);
      const member = libraries.values().map((each) => each.memberFor(symbol)).find(Boolean);
      if (member && !all.has(member)) add(member, true);
    }
  }
  return [...all];
}
