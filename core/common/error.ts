// Every mistake of a user's is a DuckyError. Anything else that is thrown is a bug of ours.

/** Where in the user's input something is. Lines and columns count from 1. */
export interface Place {
  file?: string;
  line?: number;
  column?: number;
  /** The text of that line, to show above a caret. */
  text?: string;
}

export interface Diagnostic {
  severity: "error" | "warning" | "note";
  message: string;
  place?: Place;
  /** How the input got here: macro expansions, includes, an earlier definition. */
  notes?: Diagnostic[];
}

/** Receives what is worth saying but does not stop the work. */
export type Warn = (message: string, place?: Place) => void;

/** Bad input, with one diagnostic or several. */
export class DuckyError extends Error {
  override name = "DuckyError";
  readonly diagnostics: Diagnostic[];

  constructor(cause: string | Diagnostic[], place?: Place) {
    const diagnostics: Diagnostic[] = typeof cause === "string"
      ? [{ severity: "error", message: cause, place }]
      : cause;
    super(summarise(diagnostics));
    this.diagnostics = diagnostics;
  }

  /** Names `file` in each diagnostic that names no file yet. */
  blame(file: string): void {
    for (const each of this.diagnostics) {
      each.place = { ...each.place, file: each.place?.file ?? file };
    }
    this.message = summarise(this.diagnostics);
  }
}

function summarise(diagnostics: Diagnostic[]): string {
  return diagnostics.map((each) => prefix(each.place) + each.message).join("\n");
}

/** `file:line:column: `, or as much of that as is known. */
export function prefix(place: Place = {}): string {
  const parts = [place.file, place.line, place.column].filter((part) => part !== undefined);
  return parts.length > 0 ? `${parts.join(":")}: ` : "";
}

/** Runs `read`, and names `file` in each of its errors that names no file yet. */
export function inFile<T>(file: string, read: () => T): T {
  const blame = (error: unknown): never => {
    if (error instanceof DuckyError) error.blame(file);
    throw error;
  };
  try {
    const result = read();
    return result instanceof Promise ? result.catch(blame) as T : result;
  } catch (error) {
    return blame(error);
  }
}
