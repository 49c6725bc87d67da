// The C library as the linker takes it. Only the members that a program needs are decoded.
//
//   for each member: [its name, its globals between spaces, its object in base64]

import { parseObject } from "../../object/object_file.ts";
import type { LinkInput } from "../link/layout.ts";
import type { Library } from "../link/libraries.ts";
import { BUILT_IN } from "../preprocess/file_finder.ts";
import PACK from "./generated/objects.json" with { type: "json" };

const START = `${BUILT_IN}bare/start.s`;
/** What compiled code calls by itself, for 64-bit division and the like. */
const HELPERS = `${BUILT_IN}runtime/`;

interface Packed {
  name: string;
  encoded: string;
  input?: LinkInput;
}

let byGlobal: Map<string, Packed> | undefined;

function index(): Map<string, Packed> {
  if (byGlobal) return byGlobal;
  byGlobal = new Map();
  for (const [name, globals, encoded] of PACK) {
    const packed = { name, encoded };
    for (const global of globals.split(" ")) byGlobal.set(global, packed);
  }
  return byGlobal;
}

function decode(packed: Packed): LinkInput {
  if (packed.input) return packed.input;
  const text = atob(packed.encoded);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return packed.input = { name: packed.name, object: parseObject(bytes) };
}

function libraryWhere(isOffered: (global: string, member: string) => boolean): Library {
  const find = (global: string): Packed | undefined => {
    const packed = index().get(global);
    return packed && packed.name !== START && isOffered(global, packed.name) ? packed : undefined;
  };
  return {
    names: () => index().keys().filter(find),
    memberFor(global): LinkInput | undefined {
      const packed = find(global);
      return packed && decode(packed);
    },
  };
}

export const C_LIBRARY: Library = libraryWhere(() => true);

/** The part of it that even a freestanding program cannot do without. */
export const COMPILER_HELPERS: Library = libraryWhere((global, member) =>
  member.startsWith(HELPERS) && global.startsWith("__")
);

/** The first instructions of a C program. */
export function startObject(): LinkInput {
  return decode(index().get("_start")!);
}
