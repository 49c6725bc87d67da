// What the page and its worker say to each other. The page calls the worker's `Commands`, and asks
// for a `View` when it wants to draw, so a busy guest cannot bury it in messages. Only the console's
// output comes unasked, and the guest is held until the page has taken it.

import type { Diagnostic } from "../../core/common/error.ts";
import type { HdtEntry } from "../../core/config/config.ts";
import type { SourceLine } from "../../core/object/symbols.ts";
import type { Disk, Project } from "./project.ts";
import type { PointView, Query, View } from "./view.ts";

export const WORKER_FILE = "machine.js";
export const EXAMPLES_FILE = "examples.json";
export const MANUAL_FILE = "manual.json";

export interface ManualPage {
  /** From the root of the repository, so that the pages' links work. */
  path: string;
  text: string;
}

export interface Commands {
  /** Builds, and leaves the machine alone. */
  check(project: Project): Promise<Diagnostic[]>;
  /** What a C source compiles to, or nothing if it has errors. */
  assemblyOf(source: { project: Project; path: string }): Promise<AssemblyLine[] | undefined>;
  /** A header or a source of the C library, by its `<built-in>/` path. */
  librarySource(path: string): Promise<string | undefined>;
  /** Replaces the machine with a new one, or with none if there are errors. */
  load(setup: Setup): Promise<Loaded>;
  /** Replaces them all, and says of each whether there is code for it. */
  setBreakpoints(lines: SourceLine[]): boolean[];
  /** Resolves when the machine is still again. */
  go(motion: Motion): Promise<void>;
  pause(): Promise<void>;
  /** Ctrl-D among them ends the input; see `TypedKeys`. */
  type(keys: Uint8Array): void;
  /** Which core and which of its frames the views and the steps are about, until the next stop. */
  select(choice: { core?: number; depth?: number }): void;
  assign(change: { expression: string; value: string }): void;
  addPoint(point: Pick<PointView, "kind" | "expression">): void;
  removePoint(id: number): void;
  /** In the selected frame, if it has a value there. */
  evaluate(expression: string): { type?: string; text: string } | undefined;
  look(query: Query): View | undefined;
  outputTaken(): void;
  /** Answers once the worker is not building. */
  ping(): void;
}

export interface AssemblyLine {
  text: string;
  /** The line of the C source that it comes from. */
  line?: number;
}

const BACKWARD = ["back", "rewind", "instruction-back"] as const;

export type Motion = "run" | "step" | "over" | "out" | "instruction-step" | typeof BACKWARD[number];

export function isBackward(motion: Motion): boolean {
  return BACKWARD.some((each) => each === motion);
}

export interface Setup {
  project: Project;
  /** Storage 0. */
  disk?: Disk;
  /** Whether to boot `disk` as it is, and not build the project. */
  bootsDisk: boolean;
}

export interface Loaded {
  diagnostics: Diagnostic[];
  /** The project's own disk, if building has made or changed it. */
  builtDisk?: Disk;
  machine?: { hdt: HdtEntry[]; hdtAddress: number; cores: string[]; hasDisplay: boolean };
}

export interface Call {
  id: number;
  name: keyof Commands;
  argument: unknown;
}

export type FromWorker =
  | { type: "result"; id: number; value: unknown }
  | { type: "failure"; id: number; message: string; isMistake: boolean }
  | { type: "output"; bytes: Uint8Array };
