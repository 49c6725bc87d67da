// The cases of gcc.c-torture/execute that need not pass, each with its reason.

/** Errors by which the compiler refuses what docs/c.md says that it lacks. */
export const REFUSED_FEATURES =
  /complex|vector|nested function|thread-local|128-bit|decimal floats|members of variable length|the builtin/i;

/** By the name of the case. Only the first three compile, and then end with a failure. */
export const EXCUSED: Record<string, string> = {
  "20021127-1": "undefined behaviour: it defines llabs, and expects its own not to be called",
  "20101011-1": "undefined behaviour: it divides by zero, and expects SIGFPE",
  "eeprof-1": "it needs gcc's flag -finstrument-functions",
  "20000227-1": "refused: its source is not UTF-8",
  "990413-2": "refused: it has assembly for the x87",
  "loop-2f": "refused: it needs mmap",
  "loop-2g": "refused: it needs mmap",
};
