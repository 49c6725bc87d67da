// What the user has open. It is remembered across reloads.

const KEY = "ducky-workbench-choice";

export interface Choice {
  project: string;
  file?: string;
  /** Storage 0, unless the project builds a disk of its own. */
  disk?: string;
  /** Whether that disk is booted, in place of the project. */
  bootsDisk?: boolean;
  showsAssembly?: boolean;
  scheme?: "light" | "dark";
}

export function recall(): Partial<Choice> {
  try {
    return JSON.parse(localStorage.getItem(KEY) ?? "{}") ?? {};
  } catch {
    return {};
  }
}

export function remember(change: Partial<Choice>): void {
  try {
    localStorage.setItem(KEY, JSON.stringify({ ...recall(), ...change }));
  } catch { /* No work is lost with a choice, and the store reports a browser that cannot save. */ }
}
