// Stands in for jsr:@std/cli, over node:util.

// A bundler would move an `import` to the top of its bundle, where every start would pay for it.
// deno-lint-ignore no-process-global
const { parseArgs: parseWithNode } = process.getBuiltinModule("node:util");

interface ParseOptions {
  boolean: string[];
  string: string[];
  collect: string[];
}

export function parseArgs(
  args: string[],
  { boolean, string, collect }: ParseOptions,
): { _: (string | number)[]; [flag: string]: unknown } {
  const options = Object.fromEntries([...boolean, ...string].map((name) => [name, {
    type: boolean.includes(name) ? "boolean" as const : "string" as const,
    multiple: collect.includes(name),
  }]));
  const { values, positionals } = parseWithNode({ args, options, strict: false });
  return { ...values, _: positionals };
}
