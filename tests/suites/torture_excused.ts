// The cases of gcc.c-torture/execute that need not pass, each with its reason.

/** Errors by which the compiler refuses what docs/c.md says that it lacks. */
export const REFUSED_FEATURES = /complex|vector|nested function|thread-local/i;

/** By the name of the case. */
export const EXCUSED: Record<string, string> = {};
