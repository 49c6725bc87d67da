// gcc.c-torture/execute, from Debian's gcc-12-source. Each case must end with status 0.
//
//   deno task torture [-O LEVEL]... [-v] [NAME | FIRST..LAST]...
//
// By default it runs all, at -O0 and -O2. FIRST and LAST are names, or positions from 1 in
// alphabetical order. With -v it names each case as it starts, and shows the excused failures too.

import { buildDisk, MemoryStorage } from "../../mod.ts";
import { run } from "../bench/timing.ts";
import {
  cacheFolder,
  type Case,
  exists,
  type Outcome,
  readCommandLine,
  runCases,
} from "./harness.ts";
import { EXCUSED, REFUSED_FEATURES } from "./torture_excused.ts";

export const ARCHIVE = "/usr/src/gcc-12/gcc-12.2.0-dfsg.tar.xz";
const MEMBER = "gcc-12.2.0/gcc/testsuite/gcc.c-torture/execute";
/** Of the whole suite. */
const MIN_PASSED = 1380;

/** Of a case's own options, those that change what it means. The rest steer gcc's optimiser. */
const MEANINGFUL = /^-(std=.*|fwrapv|fno-strict-(aliasing|overflow)|fno-builtin.*|fgnu89-inline)$/;

function unpack() {
  const cache = cacheFolder("torture");
  if (!exists(`${cache}/execute`)) {
    if (!exists(ARCHIVE)) throw new Error(`${ARCHIVE} is missing; install gcc-12-source`);
    const draft = Deno.makeTempDirSync({ dir: cache });
    run(["tar", "-xJf", ARCHIVE, "-C", draft, "--strip-components=4", MEMBER]);
    if (!exists(`${cache}/execute`)) Deno.renameSync(`${draft}/execute`, `${cache}/execute`);
    Deno.removeSync(draft, { recursive: true });
  }
  return `${cache}/execute`;
}

export function caseNames() {
  return [...Deno.readDirSync(unpack())].flatMap(({ name }) => /^(.*)\.c$/.exec(name)?.[1] ?? [])
    .sort();
}

export function caseNamed(name: string): Case {
  const path = `${unpack()}/${name}.c`;
  const source = Deno.readTextFileSync(path);
  const flags = [...source.matchAll(/dg-(?:additional-)?options[ {]*"([^"]*)"(?! *\{ *target)/g)]
    .flatMap(([, options]) => options.split(" ")).filter((flag) => MEANINGFUL.test(flag))
    .map((flag) => flag === "-fgnu89-inline" ? "-std=gnu89" : flag);
  const withDisk = () => ({ storages: { 0: new MemoryStorage(buildDisk({ size: 1 << 20 })) } });
  return {
    name,
    path,
    flags: ["-w", ...flags],
    machine: /tmpnam/.test(source) ? withDisk : undefined,
  };
}

export function excuse({ name }: Case, { verdict, detail }: Outcome) {
  if (verdict === "refused" && REFUSED_FEATURES.test(detail!)) return "a feature that is refused";
  return verdict === "crashed" ? undefined : EXCUSED[name];
}

if (import.meta.main) {
  const { ranges, ...options } = readCommandLine();
  const all = caseNames();
  const position = (word: string) => {
    const at = all.includes(word) ? all.indexOf(word) : Math.min(Number(word), all.length) - 1;
    if (!(at >= 0)) throw new Error(`there is no case ${word}`);
    return at;
  };
  const names = ranges.flatMap(({ first, last }) =>
    all.slice(position(first.replace(/\.c$/, "")), position(last.replace(/\.c$/, "")) + 1)
  );
  const isWhole = ranges.length === 0;
  const { passed, failures } = await runCases(
    (isWhole ? all : names).map(caseNamed),
    options,
    excuse,
  );
  Deno.exit(failures.length > 0 || (isWhole && passed < MIN_PASSED) ? 1 : 0);
}
