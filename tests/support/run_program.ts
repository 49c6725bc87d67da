import { createMachine, type CreateOptions, type ObjectFile } from "../../mod.ts";
import { collect } from "./machine.ts";

/** Runs an executable to its end, or without one boots storage 0. */
export function outcomeOf(program: ObjectFile | undefined, options: CreateOptions = {}) {
  const machine = createMachine({ program, ...options });
  const output = collect(machine);
  machine.run(100_000_000);
  return { status: machine.report().status, output: output() };
}
