// The files of cc's command line, each with its kind.

import { DuckyError } from "../../core/common/error.ts";
import { MAX_FILE_SIZE } from "../../core/object/model.ts";
import { isObject } from "../../core/object/object_file.ts";
import { languageNamed } from "../../core/toolchain/language.ts";
import { isAr } from "../../core/toolchain/link/ar.ts";
import { isArchive } from "../../core/toolchain/link/archive.ts";
import type { Language } from "../../core/toolchain/preprocess/token.ts";
import type { Token } from "../cli/flags.ts";
import { type Input, readInput } from "../cli/io.ts";

export interface Argument {
  path: string;
  /** What `-x` said. */
  language?: Language;
  /** It is stdin, because no file was named. */
  isImplied?: boolean;
}

/** Without a language it is for the linker. */
export type File = Input & Argument;

/** With no file named, stdin. */
export function argumentsOf(tokens: Token[]): Argument[] {
  const found: Argument[] = [];
  let language: Language | undefined;
  for (const { flag, value } of tokens) {
    if (flag === undefined) found.push({ path: value, language });
    if (flag !== "language") continue;
    language = value === "none" ? undefined : value === "c" ? "c" : "assembly";
  }
  return found.length > 0 ? found : [{ path: "-", language, isImplied: true }];
}

export function readArgument({ path, language, isImplied }: Argument): File {
  const { name, bytes } = readInput(path, MAX_FILE_SIZE);
  if (!language && /\.(cc|cpp|cxx|c\+\+|C)$/.test(name)) {
    throw new DuckyError("this is named as C++, and cc compiles only C; -x c takes it for C", {
      file: name,
    });
  }
  if (isImplied && bytes.length === 0) {
    throw new DuckyError("no file was named, and this is empty", { file: name });
  }
  const isBuilt = isObject(bytes) || isAr(bytes) || isArchive(bytes) || /\.(o|a|tgz)$/.test(name);
  return {
    name,
    bytes,
    path,
    language: language ?? (isBuilt ? undefined : languageNamed(name) ?? "c"),
  };
}
