// Times the toolchain as whole processes, and fails unless:
//
// - `as -g` and `ld` take under 2 s for 100,000 lines, and ten times the lines at most twelve times
//   the time;
// - `vm hello.c` takes at most 2.5 times as long as `vm hello.s`.
//
//   deno run -A tests/bench/toolchain.ts [as] [vm]

import { ROOT, scratch } from "../support/cli.ts";
import { race, run, tool } from "./timing.ts";

const RUNS = 3;

/** Twenty lines: code with a loop, macros and a call, and data that refers to it. */
function unit(n: number) {
  return `// Function ${n}
  .data
  .type text_${n}, string, "message number ${n}\\n"
  .align 4
pointer_${n}: .word text_${n} + 1, function_${n}
  .text
  .global function_${n}
function_${n}:
  SAVE(r1, r2)
  lc r1, pointer_${n}
  li r2, (${n} * 3 + PAGE_SIZE) & 0xFF
.loop_${n}:
  lw r0, r1[4]   /* the address of this function */
  add r0, r2
  stb r1[PAGE_SHIFT], r0
  dec r2
  bnz .loop_${n}
  call function_${Math.max(0, n - 1)}
  RESTORE(r1, r2)
  ret
`;
}

const repeat = (count: number, text: (n: number) => string) =>
  Array.from({ length: count }, (_, n) => text(n)).join("");

function assembly(lines: number) {
  return `#include "arch/ducky.h"
#define SAVE(a, b) push a  push b
#define RESTORE(a, b) pop b  pop a
${repeat(lines / 20, unit)}`;
}

using folder = scratch();
const task = (name: string, ...args: string[]) => () => run(tool(name, ...args), folder.root);
const round = (value: number) => Number(value.toFixed(1));

function timeAssembler() {
  const rows = [];
  let previous = Infinity;
  for (const lines of [10_000, 100_000, 1_000_000]) {
    folder.write("big.s", assembly(lines));
    const [as, ld] = race(RUNS, task("as", "-g", "big.s"), task("ld", "big.o", "-o", "big"))
      .map(Math.round);
    const growth = round((as + ld) / previous);
    rows.push({ lines, "as (ms)": as, "ld (ms)": ld, ...growth && { growth } });
    if (growth > 12 || (lines <= 100_000 && as + ld >= 2000)) Deno.exitCode = 1;
    previous = as + ld;
  }
  return rows;
}

function timeStart() {
  folder.write("hello.c", '#include <stdio.h>\nint main(void) { printf("Hello, %s!\\n", "C"); }');
  const [s, c] = race(21, task("vm", `${ROOT}examples/hello.s`), task("vm", "hello.c"));
  if (c > 2.5 * s) Deno.exitCode = 1;
  return [{ "vm hello.s (ms)": round(s), "vm hello.c (ms)": round(c), ratio: round(c / s) }];
}

for (const [name, time] of Object.entries({ as: timeAssembler, vm: timeStart })) {
  if (Deno.args.length === 0 || Deno.args.includes(name)) console.table(time());
}
