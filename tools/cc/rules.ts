// -M and its kin: a rule that tells make which files an output depends on.

export interface Rule {
  /** As make reads them. */
  targets: string[];
  /** Absent for stdin. */
  source?: string;
  headers: string[];
}

/** With `phony`, each header gets an empty rule too, so that make goes on when one is deleted. */
export function formatRule({ targets, source, headers }: Rule, phony: boolean): string {
  const needs = [...source ? [source] : [], ...headers].map(escapeForMake);
  const rule = `${targets.join(" ")}:${needs.map((each) => ` ${each}`).join(" \\\n")}\n`;
  return rule + (phony ? headers.map((each) => `${escapeForMake(each)}:\n`).join("") : "");
}

export function escapeForMake(path: string): string {
  return path.replace(/[ \t#:]/g, "\\$&").replaceAll("$", "$$$$");
}
