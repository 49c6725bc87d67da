// The PROGRAM argument of the tools that run a program or need its symbols.

import { type Diagnostic, DuckyError, inFile } from "../../core/common/error.ts";
import { MAX_FILE_SIZE } from "../../core/object/model.ts";
import { isObject, type ObjectFile, parseObject } from "../../core/object/object_file.ts";
import type { LinkInput } from "../../core/toolchain/link/link.ts";
import { inputsRead, readInput } from "../cli/io.ts";
import type { Messages } from "../cli/messages.ts";

interface Built {
  program: ObjectFile;
  warnings: Diagnostic[];
}

/** Reads an executable, links an object, or builds assembly or C. */
export async function readProgram(path: string, messages: Messages): Promise<ObjectFile> {
  const { name, bytes } = readInput(path, MAX_FILE_SIZE);
  const object = isObject(bytes) ? inFile(name, () => parseObject(bytes)) : undefined;
  if (object?.kind === "executable") return object;
  if (!object && isBinary(bytes)) {
    const message = "this is not an executable, an object or source; boot a disk with --disk";
    throw new DuckyError(message, { file: name });
  }
  const { program, warnings } =
    await (object ? linkObject({ name, object }) : buildSource(name, bytes));
  for (const warning of warnings) messages.report(warning);
  return program;
}

async function linkObject(input: LinkInput): Promise<Built> {
  const { hasCMain } = await import("../../core/toolchain/language.ts");
  if (hasCMain(input.object)) {
    return (await import("../../core/toolchain/link_c.ts")).linkC([input]);
  }
  return (await import("../../core/toolchain/link/link.ts")).link([input]);
}

/**
 * C is built with -g and -O0. Every tool must make the same program of it, or the addresses in one's
 * snapshot or profile would mean nothing to another.
 */
async function buildSource(name: string, source: Uint8Array): Promise<Built> {
  const { languageNamed, looksLikeC } = await import("../../core/toolchain/language.ts");
  const { readInclude } = await import("../../core/host/includes.ts");
  const readFile = (path: string): Uint8Array | undefined => {
    const bytes = readInclude(path);
    if (bytes) inputsRead.set(path, bytes);
    return bytes;
  };
  const language = languageNamed(name);
  if (language !== "c") {
    try {
      const { buildProgram } = await import("../../core/toolchain/build.ts");
      return buildProgram(source, { name, readFile });
    } catch (error) {
      if (language || !(error instanceof DuckyError) || !looksLikeC(source)) throw error;
    }
  }
  const { buildC } = await import("../../core/toolchain/build_c.ts");
  return buildC([{ name, source }], { readFile, debug: true });
}

/** Text has no two zero bytes in a row, not even in UTF-16. */
function isBinary(bytes: Uint8Array): boolean {
  return bytes.subarray(0, 1024).some((byte, at) => byte === 0 && bytes[at + 1] === 0);
}
