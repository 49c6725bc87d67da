// What the fuzzer starts from: our own fixtures and examples.

import { FIXTURES, ROOT } from "../support/cli.ts";
import { PROGRAMS } from "../support/toolchain.ts";

const FOLDERS = [
  PROGRAMS,
  `${PROGRAMS}/built`,
  ...["config", "object"].map((name) => `${FIXTURES}/formats/${name}`),
  `${ROOT}examples`,
  `${ROOT}examples/boot`,
  `${ROOT}tests/core/toolchain/cc/programs`,
];

/** By name, in sorted order, so that a seed means the same everywhere. */
export const FILES = new Map(
  FOLDERS.flatMap((folder) =>
    [...Deno.readDirSync(folder)].filter(({ isFile }) => isFile).map(({ name }) => name).sort()
      .map((name) => [name, Deno.readFileSync(`${folder}/${name}`)] as const)
  ),
);

export const filesLike = (pattern: RegExp) =>
  [...FILES].filter(([name]) => pattern.test(name)).map(([, bytes]) => bytes);

export const textsLike = (pattern: RegExp) =>
  filesLike(pattern).map((bytes) => new TextDecoder().decode(bytes));
