// The flags of `vm --network`. Every run of vm loads this file, so it holds nothing else.

import { DuckyError } from "../../core/common/error.ts";
import { parseInteger, parseSize } from "../../core/common/text/numbers.ts";
import { type Flags, type FlagValues, isGiven, UsageError } from "../cli/flags.ts";

export const NETWORK_FLAGS = {
  network: { help: "give each WebSocket connection a machine of its own" },
  host: { value: "HOST", help: "with --network: listen here; the default is 127.0.0.1" },
  port: { value: "N", parse: within(0, 65535), help: "the default is 19000; 0 is any free one" },
  queue: { value: "N", parse: within(1, 65535), help: "connections that may wait to be accepted" },
  "allow-origin": {
    value: "ORIGIN",
    repeat: true,
    help: "let pages from ORIGIN connect; * is any",
  },
  "max-machines": { value: "N", parse: within(1, 1024), help: "at one time; the default is 32" },
  "max-buffer": {
    value: "SIZE",
    parse: within(1, 1 << 26, parseSize),
    help: "bytes held for a connection, each way; the default is 1M",
  },
} as const satisfies Flags;

export type NetworkFlags = FlagValues<typeof NETWORK_FLAGS>;

/** For a run without `--network`. */
export function refuseNetworkFlags(flags: NetworkFlags): void {
  const names = Object.keys(NETWORK_FLAGS) as (keyof NetworkFlags)[];
  const given = names.find((name) => name !== "network" && isGiven(flags[name]));
  if (given) throw new UsageError(`--${given} needs --network`);
}

function within(least: number, most: number, parse = parseInteger): (text: string) => number {
  return (text) => {
    const value = parse(text);
    if (value >= least && value <= most) return value;
    throw new DuckyError(`give a number from ${least} to ${most}, not ${text}`);
  };
}
