// Runs the scenes of a program that is made with scenes.h.

import { configFromObject, createMachine, type CreateOptions } from "../../../../mod.ts";
import { collect } from "../../../support/machine.ts";
import { buildGuest } from "./support.ts";

const MAX_STEPS = 500_000_000;

interface Options extends CreateOptions {
  /** In the shape of a YAML configuration. */
  settings?: { arguments?: object; [section: string]: unknown };
  /** `null` leaves the keyboard open. */
  input?: Uint8Array | string | null;
  isTerminal?: boolean;
}

export function scenesOf(source: string) {
  const program = buildGuest(source);

  function play(scene: string, { settings, input = "", isTerminal, ...options }: Options = {}) {
    const config = configFromObject({
      ...settings,
      arguments: { ...settings?.arguments, arg1: scene },
    });
    const machine = createMachine({ program, config, deterministic: true, ...options });
    const text = collect(machine);
    if (isTerminal) machine.inputs.get("kbd")!.isTerminal = true;
    if (input !== null) {
      machine.inputs.get("kbd")?.push(input);
      machine.inputs.get("kbd")?.end();
    }
    machine.run(MAX_STEPS);
    const report = input === null ? undefined : machine.report();
    const { instructions } = machine;
    const [status, cause] = [report?.status, report?.fault?.cause];
    return { machine, text, output: text(), status, cause, instructions };
  }

  return { program, play };
}
