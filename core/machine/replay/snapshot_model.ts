// A machine's whole state as one value: a checkpoint, its RAM, and what it takes to make the machine
// again. snapshot.ts takes and restores it, and snapshot_file.ts stores it.

import type { Config } from "../../config/config.ts";
import type { Checkpoint } from "../machine.ts";
import type { Reason } from "../report.ts";

export interface Snapshot {
  config: Config;
  deterministic: boolean;
  /** Why the machine had stopped, if it had. */
  reason?: Reason;
  checkpoint: Checkpoint;
  /** The pages that are not zeros, or in a mapping of the configuration not as in its file. */
  memory: Extent[];
  /** What has been written to each `ScratchStorage`: `bytes` has a block for each of `blocks`. */
  scratch: { sid: number; blocks: number[]; bytes: Uint8Array }[];
  origin?: Origin;
}

export interface Extent {
  address: number;
  bytes: Uint8Array;
}

/** What `vm` knows besides the machine. */
export interface Origin {
  /** Of the program and the machine, as they were at boot. */
  fingerprint: number;
  /** The executable, for its symbols, and where it was loaded. */
  program: Uint8Array;
  base: number;
  /** By path: for each disk and mapped file, a text that changes when the file does. */
  stamps: Record<string, string>;
}
