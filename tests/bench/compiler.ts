// Times `cc` on sources of several shapes, by the processor time of the whole process. It fails if
// ten times the input takes over fifteen times as long.
//
//   deno run -A tests/bench/compiler.ts [SHAPE...]

import { ROOT, scratch } from "../support/cli.ts";

const MAX_GROWTH = 15;

const times = (count: number, make: (n: number) => string) =>
  Array.from({ length: count }, (_, n) => make(n)).join("\n");
const inFunction = (body: string) =>
  `int g(int), memory[64];\nint f(int a, int b, int *p) {\n${body}\nreturn a + b; }`;

/** With the smaller of the two sizes. */
const SHAPES: Record<string, [number, (count: number) => string]> = {
  functions: [
    400,
    (count) =>
      "int f0(int a, int *p);\n" +
      times(count, (n) =>
        `int f${
          n + 1
        }(int a, int *p) { int s = 0; for (int i = 0; i < a; i++) s += p[i] * ${n} > 9 ? f${n}(i, p) : i; return s; }`),
  ],
  chain: [
    400,
    (count) =>
      "int f0(int);\n" + times(count, (n) =>
        `static int f${n + 1}(int a) { return f${n}(a * 3) ^ ${n}; }`) +
      `\nint f(int a) { return f${count}(a); }`,
  ],
  straight: [
    2000,
    (count) =>
      inFunction(
        times(count, (n) =>
          `int v${n} = a * ${n} + p[${n % 50}]; b ^= v${n}; a += g(b); p[${n % 7}] = a;`),
      ),
  ],
  branches: [
    1000,
    (count) =>
      inFunction(
        times(count, (n) => `if (p[${n % 50}] > a) { int t = g(b); a += t; } else b ^= ${n};`),
      ),
  ],
  exits: [
    1000,
    (count) =>
      inFunction(
        times(count, (n) => `a += p[${n % 50}]; if (a == b + ${n}) goto out;`) +
          "\nb++; out: g(a);",
      ),
  ],
  loops: [
    400,
    (count) =>
      inFunction(
        times(
          count,
          (n) => `for (int i = 0; i < b; i++) a += p[i] * ${n} / 3 + memory[${n % 64}];`,
        ),
      ),
  ],
  cases: [
    500,
    (count) =>
      inFunction(`for (;;) switch (*p++) {\n${
        times(
          count,
          (n) => `case ${n}: { int t = a * ${n}; if (t > b) b = g(t); else a++; break; }`,
        )
      }\ndefault: return a; }`),
  ],
  live: [
    200,
    (count) =>
      inFunction(
        times(count, (n) => `int v${n} = g(${n});`) +
          times(count, (n) => `if (p[${n}]) a += v${n}; else g(v${n});`),
      ),
  ],
};

using folder = scratch();

function seconds(tool: string, ...args: string[]) {
  const script = 'TIMEFORMAT="%U %S"; time "$@" >/dev/null';
  const command = [Deno.execPath(), "run", "-A", `${ROOT}tools/${tool}.ts`, ...args];
  const { success, stderr } = new Deno.Command("bash", { args: ["-c", script, "bash", ...command] })
    .outputSync();
  const text = new TextDecoder().decode(stderr).trim();
  if (!success) throw new Error(text);
  return text.split(" ").map(Number).reduce((user, system) => user + system);
}

const rows = {};
for (const [name, [size, make]] of Object.entries(SHAPES)) {
  if (Deno.args.length > 0 && !Deno.args.includes(name)) continue;
  for (const level of ["-O0", "-O2"]) {
    const [small, large] = [size, 10 * size].map((count) => {
      folder.write("a.c", make(count));
      return seconds("cc", level, "-c", folder.path("a.c"), "-o", folder.path("a.o"));
    });
    rows[`${name} ${level}`] = {
      "seconds": +small.toFixed(2),
      "ten times as much": +large.toFixed(2),
      growth: +(large / small).toFixed(1),
    };
    if (large / small > MAX_GROWTH) Deno.exitCode = 1;
  }
}
console.table(rows);
