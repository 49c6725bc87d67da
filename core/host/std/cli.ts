// Stands in for jsr:@std/cli, on the only words that it is given: `--name` and `--name=value`.
// node:util has such a parser, but loading that takes a fifth of a short run.

interface ParseOptions {
  boolean: string[];
  string: string[];
  collect: string[];
}

export function parseArgs(args: string[], { collect }: ParseOptions): Record<string, unknown> {
  const flags: Record<string, unknown> = {};
  for (const word of args) {
    const [, name, text] = /^--([^=]+)(?:=(.*))?$/s.exec(word)!;
    const value = text ?? true;
    flags[name] = collect.includes(name) ? [flags[name] ?? [], value].flat() : value;
  }
  return flags;
}
