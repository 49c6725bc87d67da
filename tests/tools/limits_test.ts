// Past a limit comes a refusal, from a process whose heap and time are capped. The exact edges of
// the smaller limits are tested beside their code.

import { assertEquals, assertStringIncludes } from "@std/assert";
import { crc32 } from "../../core/common/checksum.ts";
import { assemble, writeObject } from "../../mod.ts";
import { FIXTURES, scratch, toolArgs } from "../support/cli.ts";

const lines = (count: number, line: (n: number) => string) =>
  Array.from({ length: count }, (_, n) => `${line(n)}\n`).join("");

async function runCapped(line: string, input: string | Uint8Array, heapMiB = 256) {
  using folder = scratch();
  folder.write("in", input);
  const [tool, ...args] = line.split(" ");
  const { code, stderr } = await new Deno.Command(Deno.execPath(), {
    args: [...toolArgs(tool, ["-A", `--v8-flags=--max-old-space-size=${heapMiB}`]), ...args],
    cwd: folder.root,
    signal: AbortSignal.timeout(60_000),
  }).output();
  return { status: code, stderr: new TextDecoder().decode(stderr) };
}

/** Gzip of `size` zeros. */
function bomb(size: number) {
  const zeros = ReadableStream.from(Array(size >> 20).fill(new Uint8Array(1 << 20)));
  return new Response(zeros.pipeThrough(new CompressionStream("gzip"))).bytes();
}

/** A snapshot whose header promises `size` bytes of data, and whose body unpacks to 64 MiB. */
async function snapshotClaiming(size: number) {
  const body = await bomb(64 << 20);
  const signature = Deno.readFileSync(`${FIXTURES}/formats/snapshot/v1.snap`).subarray(0, 12);
  return await new Blob([signature, Uint32Array.of(2, size, crc32(body)), body]).bytes();
}

/** An object whose last section, the symbols, is stretched to hold `count` of them. */
function objectWithSymbols(count: number) {
  const object = writeObject(assemble("nop").object);
  const file = new Uint8Array(object.length + count * 28);
  file.set(object);
  const [view, sections] = [new DataView(file.buffer), object[6]];
  view.setUint32(8 + sections * 28 - 8, count * 28, true);
  return file;
}

const DOUBLING = lines(60, (n) => `#define M${n + 1} M${n} M${n}`);
const ALIASES = lines(12, (n) => `a${n + 1}: &a${n + 1} [${`*a${n}, `.repeat(9)}]`);

const REFUSALS: [string, string, () => string | Uint8Array | Promise<Uint8Array>, string][] = [
  ["an endless source", "as /dev/zero -o out", () => "", "limit of 64 MiB"],
  ["an endless object", "ld /dev/zero", () => "", "limit of 512 MiB"],
  ["an endless script", "ld in --script /dev/zero", () => "", "limit of 1 MiB"],
  ["an endless configuration", "hdt build /dev/zero", () => "", "limit of 1 MiB"],
  ["an endless include", "as in", () => '#include "/dev/zero"', "not an ordinary file"],
  ["an include of itself", "as in", () => '#include "in"', "more than 200 deep"],
  ["a macro that doubles", "as in", () => `#define M0 nop\n${DOUBLING}M60`, "expands to more"],
  ["a long definition", "as in", () => `#define A ${"1 ".repeat(5e6)}`, "line may have 1000000"],
  ["deep conditions", "as in", () => "#if 1\n".repeat(1e6), "more than 1000 deep"],
  [
    "a heap of expressions that wait for a label",
    "as in",
    () => `.word b-a${"+1".repeat(400)}\n`.repeat(10_000),
    "may take 1000000 tokens",
  ],
  ["a huge .space", "as in", () => ".space 1 << 29", "256 MiB"],
  ["a heap of symbols", "objdump in", () => objectWithSymbols(2_000_001), "limit of 2000000"],
  ["an archive that inflates", "ld in", () => bomb(300 << 20), "limit of 256 MiB"],
  ["a snapshot that inflates", "coredump in", () => snapshotClaiming(1), "does not decompress"],
  ["a huge snapshot", "coredump in", () => snapshotClaiming(2 ** 32 - 1), "too large"],
  ["a heap of aliases", "hdt build in", () => `a0: &a0 x\n${ALIASES}`, "4 MiB"],
  ["a heap of cores", "hdt build in", () => "machine: { cpus: 200, cores: 200 }", "256"],
  ["a huge memory", "hdt build in", () => "memory: { size: 2G }", "to 1 GiB"],
];

for (const [what, line, input, cause] of REFUSALS) {
  Deno.test(`${what} is refused`, async () => {
    const { status, stderr } = await runCapped(line, await input());
    assertStringIncludes(stderr, cause);
    assertEquals(status, 1);
  });
}

Deno.test("millions of line ends and continuations cost no heap", async () => {
  const source = `${"\r".repeat(4e6)}${"\\\n".repeat(4e6)}nop`;
  assertEquals(await runCapped("as in", source, 64), { status: 0, stderr: "" });
});
