import { assertEquals } from "@std/assert";
import { compileToAssembly } from "../../../../core/toolchain/cc/compile.ts";
import { buildC, createMachine, DuckyError } from "../../../../mod.ts";

export const LEVELS = {
  "-O0": {},
  "-O0 -g": { debug: true },
  "-O2": { optimize: 2 },
  "-Os -fno-builtin": { optimize: 2, forSize: true, builtins: false },
} as const;

/** `sources` is the text of one, or several by name. */
export function run(sources: string | Record<string, string>, options = {}) {
  const inputs = Object.entries(typeof sources === "string" ? { "a.c": sources } : sources)
    .map(([name, source]) => ({ name, source }));
  const { program } = buildC(inputs, options);
  const machine = createMachine({ program, engine: "interpreter", deterministic: true });
  let output = "";
  machine.outputs.get("tty")!.onData = (bytes) => output += new TextDecoder().decode(bytes);
  machine.run(100_000_000);
  return { output, ...machine.report() };
}

export function assertRuns(
  sources: string | Record<string, string>,
  expected: string,
  options = {},
) {
  const { output, status, fault } = run(sources, options);
  assertEquals(
    [output, status],
    [expected, 0],
    `${JSON.stringify(options)} ${fault?.cause ?? output}`,
  );
}

/** Each as `line:column message`. */
export function messagesOf(source: string, options = {}) {
  const show = (diagnostics) =>
    diagnostics.map(({ place, message }) => `${place?.line}:${place?.column} ${message}`);
  try {
    return show(compileToAssembly(source, options).warnings);
  } catch (error) {
    if (!(error instanceof DuckyError)) throw error;
    return show(error.diagnostics);
  }
}

/** The instructions and labels of one function. */
export function codeOf(source: string, name: string, options: object = { optimize: 2 }) {
  const [, code] = compileToAssembly(source, options).assembly.split(`\n${name}:\n`);
  return code.split("\n\n")[0].split("\n").map((line) => line.trim())
    .filter((line) => line && !line.startsWith(".loc"));
}
