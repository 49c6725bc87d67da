// What the page asks to see of the machine, and what it gets.

import type { Diagnostic } from "../../core/common/error.ts";
import type { Disassembled } from "../../core/debug/inspect.ts";
import type { MappedRange } from "../../core/debug/page_tables.ts";
import type { Variable } from "../../core/debug/variables.ts";
import type { Frame } from "../../core/machine/devices/display/frame.ts";
import type { SourceLine } from "../../core/object/symbols.ts";

/** Each part is there while its panel is shown. Every `at` is an expression of the debugger's. */
export interface Query {
  screen?: boolean;
  variables?: {
    expressions: string[];
    /** How many members to show, by the expression of what has them. */
    open: Map<string, number>;
    showsGlobals: boolean;
  };
  code?: { at: string; count: number };
  memory?: { at: string; length: number };
  pages?: { at: string };
}

export interface View {
  phase: "ready" | "running" | "paused" | "stopped";
  /** The phase in words, such as "Halted with status 0". */
  summary: string;
  /** What explains a fault or a deadlock. */
  trouble?: Diagnostic;
  instructions: number;
  core: CoreView;
  /** The selected frame: how many calls out it is, and its line. */
  depth: number;
  line?: SourceLine;
  /** Watchpoints, and breakpoints at addresses. Those on lines are the editor's. */
  points: PointView[];
  screen?: Frame;
  /** These two are absent while the machine runs. */
  stack?: StackFrame[];
  variables?: Variables;
  code?: Code;
  memory?: Dump;
  pages?: Pages;
  /** What the machine has warned of since the last view. */
  warnings: Diagnostic[];
  /** The blocks of the disk that have changed since the last view. */
  written: Map<number, Uint8Array>;
}

export interface CoreView {
  index: number;
  /** The general ones, and then those that this core has of the others. */
  registers: [name: string, value: number][];
  flags: number;
  /** `0x00020008 <main+8>`. */
  location: string;
  instruction: string;
}

export interface PointView {
  id: number;
  kind: "break" | "read" | "write" | "access";
  /** As the user gave it. */
  expression: string;
  address: number;
}

export interface StackFrame {
  /** `add(a = 1, b = 2)`. */
  call: string;
  source?: SourceLine;
  isLibrary: boolean;
  /** If not by a call: "interrupt", "system call" or "fault". */
  leftBy?: string;
}

/** Each list is a tree, flattened. */
export type Variables = Record<"expressions" | "locals" | "globals", VariableRow[]>;

export interface VariableRow extends Variable {
  depth: number;
  /** How many of its members follow. */
  shown: number;
  /** Then `text` says why there is no value. */
  hasFailed?: boolean;
}

export interface Code {
  instructions: Disassembled[];
  current?: number;
  error?: string;
}

export interface Dump {
  address: number;
  /** Otherwise it is as the selected core sees it. */
  isPhysical?: boolean;
  /** A device's page, an unmapped one and what lies past the end of memory have none. */
  bytes: (number | undefined)[];
  /** Why the address has no value. */
  error?: string;
}

export interface Pages {
  /** The first of them. */
  mappings: MappedRange[];
  count: number;
  walk: string[];
}
