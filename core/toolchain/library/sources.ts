// For debuggers: the text behind a `<built-in>/` path in a line table.

import { BUILT_IN } from "../preprocess/file_finder.ts";
import { builtInHeader } from "../preprocess/headers.ts";
import PACK from "./generated/sources.txt" with { type: "text" };
import { libraryHeaders } from "./headers.ts";
import { unpackTexts } from "./texts.ts";

let sources: Map<string, string> | undefined;

export function builtInSource(path: string): string | undefined {
  if (!path.startsWith(BUILT_IN)) return undefined;
  const name = path.slice(BUILT_IN.length);
  sources ??= unpackTexts(PACK);
  return sources.get(name) ?? libraryHeaders().get(name) ?? builtInHeader(name);
}
