// What the server's thread and a machine's thread say to each other. Input is sent only when it is
// asked for, and output only after the last was taken, so nothing piles up between the two.

import type { Snapshot } from "../../../core/machine/replay/snapshot_model.ts";
import type { Report } from "../../../core/machine/report.ts";
import type { MachineFlags, RunFlags } from "../flags.ts";
import type { Plan } from "../plan.ts";

export interface Job {
  plan: Omit<Plan, "piped">;
  /** The piped disks, as plain data. */
  scratch: Snapshot["scratch"];
  flags: MachineFlags & RunFlags;
}

export type Ending = Pick<Report, "status" | "reason" | "instructions">;

export type ToMachine =
  | { type: "start"; job: Job }
  | { type: "input"; bytes: Uint8Array }
  | { type: "output-taken" };

export type FromMachine =
  | { type: "input-wanted" }
  | { type: "output"; text: string }
  | { type: "ended"; ending: Ending; fault?: string };
