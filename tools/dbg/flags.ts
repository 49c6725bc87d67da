import { DuckyError } from "../../core/common/error.ts";
import { parseSize } from "../../core/common/text/numbers.ts";
import type { Flags, FlagValues } from "../cli/flags.ts";
import { INPUT_FLAG } from "../cli/io.ts";
import { MACHINE_FLAGS, RUN_FLAGS } from "../vm/flags.ts";

const MIN_HISTORY = 1 << 20;

export const DBG_FLAGS = {
  commands: { short: "x", value: "FILE", help: "run the commands in FILE, and not those of stdin" },
  history: { value: "SIZE", parse: parseHistory, help: "memory for the past; 256 MB by default" },
  dap: { help: "speak the Debug Adapter Protocol on stdio" },
  ...INPUT_FLAG,
  ...MACHINE_FLAGS,
  ...RUN_FLAGS,
} as const satisfies Flags;

export type DbgFlags = FlagValues<typeof DBG_FLAGS> & { debug: boolean };

function parseHistory(text: string): number {
  const size = parseSize(text);
  if (size < MIN_HISTORY) throw new DuckyError(`give at least 1M, not ${text}`);
  return size;
}
