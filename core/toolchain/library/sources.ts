// For debuggers: the text behind a `<built-in>/` path in a line table.

import { BUILT_IN } from "../preprocess/file_finder.ts";
import { builtInHeader } from "../preprocess/headers.ts";
import PACK from "./generated/sources.json" with { type: "json" };
import { libraryHeaders } from "./headers.ts";

let sources: Map<string, string> | undefined;

export function builtInSource(path: string): string | undefined {
  if (!path.startsWith(BUILT_IN)) return undefined;
  const name = path.slice(BUILT_IN.length);
  sources ??= new Map(Object.entries(PACK));
  return sources.get(name) ?? libraryHeaders().get(name) ?? builtInHeader(name);
}
