// A tool's input and output: a named file, or the standard stream for `-` and for nothing.

import { DuckyError } from "../../core/common/error.ts";
import {
  checkWritable,
  descriptorOf,
  explainFailure,
  isSameFile,
  onFile,
  type Reader,
  readFile,
  readStream,
  writeAll,
} from "../../core/host/files.ts";
import { holdForReplacing, replaceFile } from "../../core/host/replace.ts";
import { Stdout } from "../../core/host/stdout.ts";
import { type Flags, UsageError } from "./flags.ts";

export const INPUT_FLAG = {
  input: { short: "i", value: "FILE", repeat: true, help: "read FILE, like an argument" },
} as const satisfies Flags;

export const FORCE_FLAG = {
  force: { short: "f", help: "let an output replace a disk that has a file system" },
} as const satisfies Flags;

export const OUTPUT_FLAGS = {
  output: { short: "o", value: "FILE", help: "write to FILE instead of stdout" },
  ...FORCE_FLAG,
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

/** Set from the tool's `--force`, for all of its outputs. */
export const replacing = { force: false };

const stdout = new Stdout();
/** What stdin has been taken for. */
let stdinUse: string | undefined;

/** Tools take /dev/stdin for `-`, which also spares them a permission. */
export function isStdin(path: string | undefined): path is undefined | "-" {
  return path === undefined || path === "-" || descriptorOf(path) === 0;
}

export function isStdout(path: string | undefined): path is undefined | "-" {
  return path === undefined || path === "-" || descriptorOf(path) === 1;
}

export function isStandardStream(path: string | undefined): path is undefined | "-" {
  return isStdin(path) || isStdout(path);
}

/** The one input of a tool that takes it as an argument or by `-i`. */
export function onlyInput(paths: string[]): string | undefined {
  if (paths.length > 1) throw new UsageError(`give one input, not ${paths.join(" and ")}`);
  return paths[0];
}

/** Refuses an input of more than `limit` bytes. `use` is as for `claimStdin`. */
export function readInput(path: string | undefined, limit?: number, use?: string): Input {
  const input = isStdin(path)
    ? { name: STDIN_NAME, bytes: readStream(STDIN_NAME, openStdin(use), limit) }
    : { name: path, bytes: readFile(path, limit) };
  inputsRead.set(input.name, input.bytes);
  return input;
}

/** Takes stdin for one `use`, such as "the disk". A second would find it empty, and is refused. */
export function claimStdin(use: string = "an input"): void {
  if (stdinUse) throw twoUsesOfStdin(stdinUse, use);
  stdinUse = use;
}

export function twoUsesOfStdin(first: string, second: string): UsageError {
  const uses = first === second ? "be read only once" : `give ${first} or ${second}, but not both`;
  return new UsageError(`stdin can ${uses}`);
}

/** Claims stdin, and tells a user at a terminal why the tool waits. */
export function openStdin(use?: string): Reader {
  claimStdin(use);
  if (Deno.stdin.isTerminal()) {
    const hint = "Reading what you type, since no file was named. Ctrl-D ends it; see --help.\n";
    writeAll(Deno.stderr, toBytes(hint));
  }
  return Deno.stdin;
}

/** Writes the product whole, never over one of `inputs`, and never as binary to a terminal. */
export function writeOutput(
  path: string | undefined,
  product: Uint8Array | string,
  inputs: (string | undefined)[] = [],
): void {
  if (isStdout(path) && typeof product !== "string") refuseTerminal();
  streamOutput(path, [toBytes(product)], inputs);
}

/** The same for a product too large to hold. Whether it suits a terminal is the caller's to say. */
export function streamOutput(
  path: string | undefined,
  chunks: Iterable<Uint8Array>,
  inputs: (string | undefined)[],
): void {
  if (isStdout(path)) {
    for (const chunk of chunks) print(chunk);
  } else if (descriptorOf(path) === 2) {
    for (const chunk of chunks) onFile(path, "write", () => writeAll(Deno.stderr, chunk));
  } else {
    refuseInput(path, inputs);
    replaceFile(path, chunks, replacing.force);
  }
}

/** Finds before the work, and not after it, that an output must not or cannot be written. */
export function checkOutput(path: string | undefined, inputs: (string | undefined)[]): void {
  if (isStdout(path)) return;
  refuseInput(path, inputs);
  checkWritable(path);
  holdForReplacing(path, replacing.force)?.close();
}

export function refuseTerminal(): void {
  if (Deno.stdout.isTerminal()) {
    throw new UsageError("the output is binary; give -o FILE, or send it to a file or a pipe");
  }
}

export function refuseInput(output: string, inputs: (string | undefined)[]): void {
  // The shell may have made a file our stdin.
  const paths = [...inputs.filter((input) => !isStdin(input)), ...stdinUse ? ["/dev/stdin"] : []];
  if (paths.some((input) => isSameFile(input!, output))) {
    throw new DuckyError("this is also an input; choose another output", { file: output });
  }
}

export function print(product: Uint8Array | string): void {
  try {
    writeAll(stdout, toBytes(product));
  } catch (error) {
    if (error instanceof Deno.errors.BrokenPipe) throw new ClosedPipe();
    throw explainFailure(error, "<stdout>", "write");
  }
}

function toBytes(product: Uint8Array | string): Uint8Array {
  return typeof product === "string" ? new TextEncoder().encode(product) : product;
}
