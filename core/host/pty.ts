// A new pseudo-terminal, for a terminal program such as `screen` to open. Deno has no API for one,
// so this calls the C library, which needs --allow-ffi and no helper program.

import { DuckyError } from "../common/error.ts";
import { i16, i32 } from "../common/struct/fields.ts";
import { Struct } from "../common/struct/struct.ts";
import { MissingPermission } from "./files.ts";
import { loadLibc, mayCallLibc } from "./libc.ts";
import { chunksOf, Sink } from "./streams.ts";

/** `O_RDWR | O_NOCTTY`. */
const OPEN_FLAGS: Record<string, number> = { linux: 0x102, darwin: 0x20002 };

const FUNCTIONS = {
  posix_openpt: { parameters: ["i32"], result: "i32" },
  grantpt: { parameters: ["i32"], result: "i32" },
  unlockpt: { parameters: ["i32"], result: "i32" },
  ptsname: { parameters: ["i32"], result: "pointer" },
  open: { parameters: ["pointer", "i32"], result: "i32" },
  tcgetattr: { parameters: ["i32", "buffer"], result: "i32" },
  cfmakeraw: { parameters: ["buffer"], result: "void" },
  tcsetattr: { parameters: ["i32", "i32", "buffer"], result: "i32" },
  poll: { parameters: ["buffer", "usize", "i32"], result: "i32" },
  read: { parameters: ["i32", "buffer", "usize"], result: "isize", nonblocking: true },
  write: { parameters: ["i32", "buffer", "usize"], result: "isize", nonblocking: true },
} as const;

const PollRequest = new Struct("pollfd", { fd: i32, events: i16, revents: i16 });
const POLLIN = 1;
const TCSANOW = 0;
/** More than any system's `struct termios`, which is only passed along. */
const TERMIOS_SIZE = 256;
const LINGER_MS = 500;
const LINGER_STEP_MS = 10;

export interface Pty {
  path: string;
  source: AsyncIterable<Uint8Array>;
  sink: Sink;
  /** Gives a reader a moment to take the last output, which would be lost with this process. */
  linger(): Promise<void>;
}

export function openPty(): Pty {
  const openFlags = OPEN_FLAGS[Deno.build.os];
  if (!openFlags) throw new DuckyError("a pty device needs Linux or macOS");
  if (!mayCallLibc()) {
    throw new MissingPermission("a pty device needs deno to be run with --allow-ffi");
  }
  const libc = loadLibc(FUNCTIONS);
  if (!libc) throw new DuckyError("a pty device needs the C library, which cannot be loaded");
  const master = libc.posix_openpt(openFlags);
  const name = libc.grantpt(master) === 0 && libc.unlockpt(master) === 0 && libc.ptsname(master);
  // With this end held open, terminal programs may come and go.
  const slave = name ? libc.open(name, openFlags) : -1;
  if (!name || slave < 0) throw new DuckyError("the system has no pseudo-terminal to give");
  const path = Deno.UnsafePointerView.getCString(name);

  const modes = new Uint8Array(TERMIOS_SIZE);
  libc.tcgetattr(slave, modes);
  libc.cfmakeraw(modes);
  libc.tcsetattr(slave, TCSANOW, modes);

  const transfer = (call: "read" | "write") => async (bytes: Uint8Array): Promise<number> => {
    const count = await libc[call](master, bytes as BufferSource, BigInt(bytes.length));
    if (count <= 0) throw new DuckyError(`cannot ${call} the pseudo-terminal`, { file: path });
    return Number(count);
  };
  const unread = PollRequest.encode({ fd: slave, events: POLLIN, revents: 0 }) as BufferSource;
  return {
    path,
    source: chunksOf({ read: transfer("read") }),
    sink: new Sink(path, { write: transfer("write") }),
    async linger(): Promise<void> {
      for (let waited = 0; waited < LINGER_MS; waited += LINGER_STEP_MS) {
        await new Promise((resolve) => setTimeout(resolve, LINGER_STEP_MS));
        if (libc.poll(unread, 1n, 0) <= 0) return;
      }
    },
  };
}
