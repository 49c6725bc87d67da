// Links a C program: the start-up first, so that it lies at the load address, and the library last.

import { DuckyError } from "../common/error.ts";
import { C_LIBRARY, COMPILER_HELPERS, startObject } from "./library/objects.ts";
import { link, type Linked, type LinkInput, type LinkOptions } from "./link/link.ts";

export interface LinkCOptions extends LinkOptions {
  /** If false, the program starts at the first byte of its first input, and not at `main`. */
  startFiles?: boolean;
  /** If false, only the helpers that compiled code calls by itself are taken from the C library. */
  standardLibrary?: boolean;
}

export function linkC(inputs: LinkInput[], options: LinkCOptions = {}): Linked {
  const { startFiles = true, standardLibrary = true } = options;
  const libraries = [...options.libraries ?? [], standardLibrary ? C_LIBRARY : COMPILER_HELPERS];
  const hasMain = inputs.some(({ object }) => object.symbols.some(({ name }) => name === "main")) ||
    libraries.some((library) => library.memberFor("main"));
  if (startFiles && !hasMain) {
    const advice = "-c makes an object without linking, and -nostartfiles a program without main";
    const file = inputs.length === 1 ? inputs[0].name : undefined;
    throw new DuckyError(`the program has no function main; ${advice}`, { file });
  }
  const rival = startFiles &&
    inputs.find(({ object }) =>
      object.symbols.some(({ name, global }) => global && name === "_start")
    );
  if (rival) {
    const message =
      "this defines _start, but the library's start-up would run instead; add -nostartfiles";
    throw new DuckyError(message, { file: rival.name });
  }
  return link(startFiles ? [startObject(), ...inputs] : inputs, { ...options, libraries });
}
