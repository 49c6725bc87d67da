// The library is packed as JSON, since a text import needs read permission behind a symbolic link.

import PACK from "./generated/headers.json" with { type: "json" };

let headers: Map<string, string> | undefined;

/** The C library's headers, by the name that `#include` gives. */
export function libraryHeaders(): Map<string, string> {
  return headers ??= new Map(Object.entries(PACK));
}
