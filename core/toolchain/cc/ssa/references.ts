// Which globals lead to which.

import type { Global } from "./ir.ts";

/** One for each place that names it. */
export function referencesOf({ procedure, object, alias, owner }: Global): Global[] {
  const found = [alias, owner];
  procedure?.forEachValue(({ args }) => args.forEach(({ global }) => global && found.push(global)));
  for (const { target, base } of object?.pointers.values() ?? []) found.push(target, base);
  return found.filter((each) => each !== undefined);
}

/** `roots` and all that they lead to through those that `follows`, each after what it leads to. */
export function reachedFrom(
  roots: Global[],
  follows: (global: Global) => boolean = () => true,
): Set<Global> {
  const order = new Set<Global>();
  const seen = new Set<Global>();
  const stack = [{ global: undefined as Global | undefined, left: roots.toReversed() }];
  for (let top; (top = stack.at(-1));) {
    const global = top.left.pop();
    if (!global) {
      if (stack.pop()!.global) order.add(top.global!);
    } else if (!seen.has(global) && (!top.global || follows(global))) {
      seen.add(global);
      stack.push({ global, left: referencesOf(global) });
    }
  }
  return order;
}
