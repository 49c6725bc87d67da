// Random programs from Csmith, each of which must print the checksum that it does under gcc -m32.
// Needs Debian's csmith, libcsmith-dev and gcc-multilib, and qemu-user, since not every kernel runs
// 32-bit programs.
//
//   deno task csmith [-O LEVEL]... [-v] [SEED | FIRST..LAST]...
//
// By default it takes seeds from 1 until it has 2,000 programs, and runs them at -O0 and -O2. A seed
// whose program runs long under gcc is skipped; many never end. Every fourth has Csmith's usual
// size of up to ten functions, and the others, which are three times quicker to check, up to three.

import { run } from "../bench/timing.ts";
import { cacheFolder, type Case, exists, readCommandLine, runCases } from "./harness.ts";

export const INCLUDE = "/usr/include/csmith";
const PROGRAMS = 2000;
/** Of processor time, in microseconds, so that a busy machine skips the same seeds. */
const NATIVE_LIMIT = 400_000;

/** Stops the native program once it has had its time. */
const WATCHDOG = `#include <sys/time.h>
__attribute__((constructor)) static void watch(void) {
  setitimer(ITIMER_VIRTUAL, &(struct itimerval){ .it_value.tv_usec = ${NATIVE_LIMIT} }, 0);
}
`;
/** i386 aligns 64-bit types to 4 unless it is told otherwise. */
const GCC = ["gcc", "-m32", "-malign-double", "-static", "-w"];

/** What gcc's build of the seed's program prints: nothing, if it runs too long. */
function nativeOutput(seed: number, cache: string) {
  const answer = `${cache}/${seed}.out`;
  if (exists(answer)) return Deno.readTextFileSync(answer);
  const size = seed % 4 === 0 ? [] : ["--max-funcs", "3"];
  const work = Deno.makeTempDirSync({ dir: cache });
  try {
    // Csmith learns the target's sizes from this file.
    Deno.writeTextFileSync(`${work}/platform.info`, "integer size = 4\npointer size = 4\n");
    Deno.writeTextFileSync(`${work}/watchdog.h`, WATCHDOG);
    Deno.writeTextFileSync(
      `${work}/a.c`,
      run(["csmith", "--seed", `${seed}`, ...size], work).output,
    );
    run([...GCC, `-I${INCLUDE}`, "-include", "watchdog.h", "a.c"], work);
    const { success, signal, stdout } = new Deno.Command("qemu-i386", { args: [`${work}/a.out`] })
      .outputSync();
    if (!success && signal !== "SIGVTALRM") throw new Error(`gcc's build of seed ${seed} failed`);
    Deno.writeFileSync(`${work}/answer`, success ? stdout : new Uint8Array());
    Deno.renameSync(`${work}/a.c`, `${cache}/${seed}.c`);
    Deno.renameSync(`${work}/answer`, answer);
  } finally {
    Deno.removeSync(work, { recursive: true });
  }
  return Deno.readTextFileSync(answer);
}

export function* casesFor(first: number, last: number): Generator<Case> {
  const cache = cacheFolder("csmith");
  for (let seed = first; seed <= last; seed++) {
    const output = nativeOutput(seed, cache);
    const flags = ["-w", `-I${INCLUDE}`];
    if (output) yield { name: `seed ${seed}`, path: `${cache}/${seed}.c`, flags, output };
  }
}

if (import.meta.main) {
  const { ranges, ...options } = readCommandLine();
  const cases = ranges.length === 0
    ? casesFor(1, Infinity).take(PROGRAMS)
    : ranges.values().flatMap(({ first, last }) => casesFor(Number(first), Number(last)));
  const { total, failures } = await runCases(cases, options, () => undefined);
  Deno.exit(failures.length > 0 || total === 0 ? 1 : 0);
}
