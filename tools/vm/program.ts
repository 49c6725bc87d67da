// The PROGRAM argument of the tools that run a program or need its symbols.

import { type Diagnostic, DuckyError, inFile } from "../../core/common/error.ts";
import { MAX_FILE_SIZE } from "../../core/object/model.ts";
import { isObject, type ObjectFile, parseObject } from "../../core/object/object_file.ts";
import { inputsRead, readInput } from "../cli/io.ts";
import type { Messages } from "../cli/messages.ts";

/** Reads an executable, links an object, or builds source. */
export async function readProgram(path: string, messages: Messages): Promise<ObjectFile> {
  const { name, bytes } = readInput(path, MAX_FILE_SIZE);
  const object = isObject(bytes) ? inFile(name, () => parseObject(bytes)) : undefined;
  if (object?.kind === "executable") return object;
  if (!object && isBinary(bytes)) {
    const message = "this is not an executable, an object or source; boot a disk with --disk";
    throw new DuckyError(message, { file: name });
  }
  const { program, warnings } = object
    ? (await import("../../core/toolchain/link/link.ts")).link([{ name, object }])
    : await buildSource(name, bytes);
  for (const warning of warnings) messages.report(warning);
  return program;
}

async function buildSource(
  name: string,
  source: Uint8Array,
): Promise<{ program: ObjectFile; warnings: Diagnostic[] }> {
  const { buildProgram } = await import("../../core/toolchain/build.ts");
  const { readInclude } = await import("../../core/host/includes.ts");
  return buildProgram(source, {
    name,
    readFile(path: string): Uint8Array | undefined {
      const bytes = readInclude(path);
      if (bytes) inputsRead.set(path, bytes);
      return bytes;
    },
  });
}

/** Text has no two zero bytes in a row, not even in UTF-16. */
function isBinary(bytes: Uint8Array): boolean {
  return bytes.subarray(0, 1024).some((byte, at) => byte === 0 && bytes[at + 1] === 0);
}
