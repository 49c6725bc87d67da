// Packs the C library, so that the tools need no file of it at run time.

import { walkSync } from "@std/fs";
import { relative } from "node:path";
import { fileURLToPath } from "node:url";
import { packTexts } from "../core/toolchain/library/texts.ts";

const TOOLCHAIN = fileURLToPath(new URL("../core/toolchain/", import.meta.url));

function textsIn(folder: string): Map<string, string> {
  const paths = [...walkSync(folder)].filter(({ isFile }) => isFile).map(({ path }) => path).sort();
  return new Map(paths.map((path) => [relative(folder, path), Deno.readTextFileSync(path)]));
}

const headers = textsIn(`${TOOLCHAIN}libc/include`);
Deno.writeTextFileSync(`${TOOLCHAIN}library/generated/headers.txt`, packTexts(headers));
