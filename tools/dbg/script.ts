// Where the debugger's commands come from, and the reading of those that are no terminal's.

import { DuckyError } from "../../core/common/error.ts";
import { explainFailure, onFile } from "../../core/host/files.ts";
import { chunksOf, STDIN } from "../../core/host/streams.ts";
import { UsageError } from "../cli/flags.ts";
import { claimStdin, inputsRead, isStdin } from "../cli/io.ts";
import { useOfStdin } from "../vm/plan.ts";
import type { DbgFlags } from "./flags.ts";

const MAX_LINE = 1 << 20;
/** By the first byte of a byte-order mark. */
const ENCODINGS: Record<number, string> = { 0xFF: "utf-16le", 0xFE: "utf-16be" };

export interface CommandSource {
  name: string;
  stream: Pick<Deno.FsFile, "read" | "isTerminal" | "setRaw">;
}

export interface Lines {
  /** Undefined at the end. */
  next(): Promise<string | undefined>;
  close(): void;
}

/** `--commands`, or else stdin. When that brings a disk, it is the terminal, as for a pager. */
export function openCommands(flags: DbgFlags, program: string | undefined): CommandSource {
  const use = useOfStdin(flags, program) ?? (flags.symbols.some(isStdin) ? "symbols" : undefined);
  const path = flags.commands;
  if (!isStdin(path)) {
    // So that no output replaces it.
    inputsRead.set(path, new Uint8Array());
    return { name: path, stream: onFile(path, "read", () => Deno.openSync(path)) };
  }
  if (!use) {
    claimStdin("the debugger's commands");
    return { name: STDIN, stream: Deno.stdin };
  }
  const terminal = use === "a disk" && path === undefined ? openTerminal() : undefined;
  if (terminal) return terminal;
  throw new UsageError(
    `stdin is for the debugger's commands, and cannot give ${use} too; give --commands FILE`,
  );
}

function openTerminal(): CommandSource | undefined {
  const name = "/dev/tty";
  try {
    return Deno.stdout.isTerminal() ? { name, stream: Deno.openSync(name) } : undefined;
  } catch (error) {
    if (error instanceof Deno.errors.NotCapable) throw explainFailure(error, name, "read");
  }
}

export function scriptLines({ name, stream }: CommandSource): Lines {
  const lines = (async function* (): AsyncGenerator<string, undefined> {
    let decoder: TextDecoder | undefined;
    let rest = "";
    for await (const chunk of chunksOf(stream)) {
      decoder ??= new TextDecoder(ENCODINGS[chunk[0]] ?? "utf-8");
      const parts = (rest + decoder.decode(chunk, { stream: true })).split(/\r\n?|\n/);
      rest = parts.pop()!;
      yield* parts;
      if (rest.length > MAX_LINE) throw new DuckyError("a line is too long", { file: name });
    }
    if (rest) yield rest;
  })();
  const next = (): Promise<string | undefined> =>
    lines.next().then(({ value }) => value, (error) => {
      throw explainFailure(error, name, "read");
    });
  return { next, close(): void {} };
}
