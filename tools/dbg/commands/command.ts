import type { Target } from "../target.ts";

export interface Command {
  /** Its name, and then its short names. */
  names: string[];
  args?: string;
  help: string;
  /** Whether it runs the machine. */
  moves?: boolean;
  /** Whether it gives way to another command that an abbreviation could mean as well. */
  yields?: boolean;
  /** Returns the lines to show. */
  run(target: Target, text: string): string[] | void | Promise<string[] | void>;
}

/** Scripts abbreviate the first commands that there were, so those that came later yield. */
export function yielding(...commands: Command[]): Command[] {
  return commands.map((command) => ({ ...command, yields: true }));
}
