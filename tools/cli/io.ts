// A tool's input and output: a named file, or the standard stream for `-` and for nothing.

import { DuckyError } from "../../core/common/error.ts";
import {
  explainFailure,
  isSameFile,
  readFile,
  readStream,
  replaceFile,
  writeAll,
} from "../../core/host/files.ts";
import { type Flags, UsageError } from "./flags.ts";

export const INPUT_FLAG = {
  input: { short: "i", value: "FILE", repeat: true, help: "read FILE, like an argument" },
} as const satisfies Flags;

export const OUTPUT_FLAGS = {
  output: { short: "o", value: "FILE", help: "write to FILE instead of stdout" },
  force: { short: "f", help: "accepted; the output is always overwritten" },
} as const satisfies Flags;

/** Whoever read our output has stopped, as `head` does. The tool ends quietly. */
export class ClosedPipe extends Error {}

export interface Input {
  /** For messages: the path, or `<stdin>`. */
  name: string;
  bytes: Uint8Array;
}

export const STDIN_NAME = "<stdin>";

/** By name: no output may replace these, and wrong_file.ts cannot read a pipe a second time. */
export const inputsRead: Map<string, Uint8Array> = new Map();

export function isStandardStream(path: string | undefined): path is undefined | "-" {
  return path === undefined || path === "-";
}

/** The one input of a tool that takes it as an argument or by `-i`. */
export function onlyInput(paths: string[]): string | undefined {
  if (paths.length > 1) throw new UsageError(`give one input, not ${paths.join(" and ")}`);
  return paths[0];
}

/** Refuses an input of more than `limit` bytes. */
export function readInput(path: string | undefined, limit?: number): Input {
  const input = isStandardStream(path)
    ? { name: STDIN_NAME, bytes: readStdin(limit) }
    : { name: path, bytes: readFile(path, limit) };
  inputsRead.set(input.name, input.bytes);
  return input;
}

function readStdin(limit?: number): Uint8Array {
  if (Deno.stdin.isTerminal()) {
    const hint = "Reading what you type, since no file was named. Ctrl-D ends it; see --help.\n";
    writeAll(Deno.stderr, toBytes(hint));
  }
  return readStream(STDIN_NAME, Deno.stdin, limit);
}

/** Writes the product whole, never over one of `inputs`, and never as binary to a terminal. */
export function writeOutput(
  path: string | undefined,
  product: Uint8Array | string,
  inputs: (string | undefined)[] = [],
): void {
  if (isStandardStream(path) && typeof product !== "string") refuseTerminal();
  streamOutput(path, [toBytes(product)], inputs);
}

/** The same for a product too large to hold. Whether it suits a terminal is the caller's to say. */
export function streamOutput(
  path: string | undefined,
  chunks: Iterable<Uint8Array>,
  inputs: (string | undefined)[],
): void {
  if (isStandardStream(path)) {
    for (const chunk of chunks) print(chunk);
    return;
  }
  refuseInput(path, inputs);
  replaceFile(path, chunks);
}

export function refuseTerminal(): void {
  if (Deno.stdout.isTerminal()) {
    throw new UsageError("the output is binary; give -o FILE, or send it to a file or a pipe");
  }
}

export function refuseInput(output: string, inputs: (string | undefined)[]): void {
  // The shell may have made a file our stdin.
  const paths = inputsRead.has(STDIN_NAME) ? [...inputs, "/dev/stdin"] : inputs;
  if (paths.some((input) => !isStandardStream(input) && isSameFile(input, output))) {
    throw new DuckyError("this is also an input; choose another output", { file: output });
  }
}

export function print(product: Uint8Array | string): void {
  try {
    writeAll(Deno.stdout, toBytes(product));
  } catch (error) {
    if (error instanceof Deno.errors.BrokenPipe) throw new ClosedPipe();
    throw explainFailure(error, "<stdout>", "write");
  }
}

function toBytes(product: Uint8Array | string): Uint8Array {
  return typeof product === "string" ? new TextEncoder().encode(product) : product;
}
