// Splits one of the library's files into the members of an archive, so that related functions can
// be read side by side, and a program still gets only those that it uses.

import type { Global } from "./ssa/ir.ts";
import { reachedFrom } from "./ssa/references.ts";

/** Each member has its own copy of the static functions and constants that it needs. */
export function splitIntoMembers(globals: Global[]): Global[][] {
  const isDefined = ({ procedure, object, alias }: Global): boolean =>
    Boolean(procedure ?? object ?? alias);
  const isShared = (global: Global): boolean =>
    isDefined(global) && (global.isExternal || global.object?.isReadOnly === false);
  let members: Set<Global>[] = [];
  for (const root of globals.filter((global) => global.isExternal && isDefined(global))) {
    const own = reachedFrom(
      [root, root.alias ?? root],
      (global) => !global.isExternal || !isDefined(global),
    );
    const joined = members.filter((member) =>
      [...own].some((global) => isShared(global) && member.has(global))
    );
    members = [
      ...members.filter((member) => !joined.includes(member)),
      joined.reduce((all, member) => all.union(member), own),
    ];
  }
  return members.map((member) => globals.filter((global) => member.has(global)));
}
