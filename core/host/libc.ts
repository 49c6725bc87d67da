// What Deno has no API for, from the C library. That takes --allow-ffi, which -A includes, and Linux
// or macOS. Without them each question here gets the answer that is usually right.

const LIBRARIES: Record<string, string> = { linux: "libc.so.6", darwin: "libSystem.dylib" };

const FUNCTIONS = {
  fcntl: { parameters: ["i32", "i32"], result: "i32" },
  getpgrp: { parameters: [], result: "i32" },
  tcgetpgrp: { parameters: ["i32"], result: "i32" },
  poll: { parameters: ["buffer", "usize", "i32"], result: "i32", nonblocking: true },
} as const;

const F_GETFD = 1;
const F_GETFL = 3;
const FD_CLOEXEC = 1;
const O_NONBLOCK = Deno.build.os === "darwin" ? 0x4 : 0x800;
const POLLIN = 1;

type Symbols<T extends Deno.ForeignLibraryInterface> = Deno.DynamicLibrary<T>["symbols"];

let loaded: Symbols<typeof FUNCTIONS> | undefined;

export function mayCallLibc(): boolean {
  return Deno.permissions.querySync({ name: "ffi" }).state === "granted";
}

/** Undefined if they cannot be had. It never makes Deno ask for the permission. */
export function loadLibc<T extends Deno.ForeignLibraryInterface>(
  functions: T,
): Symbols<T> | undefined {
  try {
    return mayCallLibc() ? Deno.dlopen(LIBRARIES[Deno.build.os], functions).symbols : undefined;
  } catch {
    return undefined;
  }
}

function libc(): typeof loaded {
  return loaded ??= loadLibc(FUNCTIONS);
}

/** Whether our parent gave us a descriptor. Those that Deno opens for itself all close on exec. */
export function isInherited(descriptor: number): boolean {
  const flags = libc()?.fcntl(descriptor, F_GETFD) ?? 0;
  return flags >= 0 && !(flags & FD_CLOEXEC);
}

export function isKnownToBlock(descriptor: number): boolean {
  const flags = libc()?.fcntl(descriptor, F_GETFL) ?? O_NONBLOCK;
  return !(flags & O_NONBLOCK);
}

/** Whether another job has the terminal on stdin, so that to read or set it would stop this one. */
export function isInBackground(): boolean {
  const owner = libc()?.tcgetpgrp(0) ?? -1;
  return owner > 0 && owner !== libc()!.getpgrp();
}

/** Waits a while for stdin to have something, and says whether it has. This never stops a job. */
export async function pollStdin(milliseconds: number): Promise<boolean> {
  // A `struct pollfd`: the descriptor, and then 16 bits each of events wanted and found.
  return (await libc()?.poll(Int32Array.of(0, POLLIN), 1n, milliseconds) ?? 1) > 0;
}
