// How a tool declares itself. tool.ts runs it, and help.ts describes it.

import type { DuckyError } from "../../core/common/error.ts";
import type { COMMON_FLAGS, Flags, ParsedLine, Scan } from "./flags.ts";
import type { Messages } from "./messages.ts";

export interface Invocation<Table extends Flags> extends ParsedLine<Table & typeof COMMON_FLAGS> {
  messages: Messages;
}

export interface Command<Table extends Flags = Flags> {
  name: string;
  summary: string;
  /** As --help shows them, such as `DISK [PATH...]`. Their number is checked against this. */
  args: string;
  /** Further paragraphs for --help. */
  details?: string;
  example: string;
  flags: Table;
  /** For a command line in another style than `scanFlags` reads. It is given the common flags too. */
  scan?: Scan;
  /** The exit status for bad usage and bad input, if not 2 and 1. */
  failureStatus?: number;
  /** Told of the error that ends the tool. `words` is the command line, which may not parse. */
  onFailure?(error: DuckyError, words: string[]): Promise<void>;
  /** Returns the exit status, or nothing for 0. */
  run(invocation: Invocation<Table>): Promise<number | void> | number | void;
}

/** A tool whose first argument picks a command, such as `disk create`. */
export interface Group {
  name: string;
  summary: string;
  example: string;
  commands: Tool[];
}

export type Tool = Command | Group;

/** Declares a command, so that `run` sees its flags with their types. */
export function command<const Table extends Flags>(declaration: Command<Table>): Command {
  return declaration as unknown as Command;
}
