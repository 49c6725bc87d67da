import PACK from "./generated/headers.txt" with { type: "text" };
import { unpackTexts } from "./texts.ts";

let headers: Map<string, string> | undefined;

/** The C library's headers, by the name that `#include` gives. */
export function libraryHeaders(): Map<string, string> {
  return headers ??= unpackTexts(PACK);
}
