// What npm's commands run, under Node: it finds the Deno that came with the package, and starts a tool.
// It is bundled as CommonJS, which Node starts sooner than a module.

import { spawn, type StdioOptions } from "node:child_process";
import {
  closeSync,
  constants as files,
  existsSync,
  fstatSync,
  lstatSync,
  readdirSync,
  readlinkSync,
} from "node:fs";
import { createRequire } from "node:module";
import { constants } from "node:os";
import { dirname, join } from "node:path";
import process from "node:process";

/** What each signal is passed on as. SIGUSR1 itself would open Deno's inspector. */
const SIGNALS = {
  SIGINT: "SIGINT",
  SIGTERM: "SIGTERM",
  SIGHUP: "SIGHUP",
  SIGQUIT: "SIGQUIT",
  SIGURG: "SIGURG",
  SIGUSR1: "SIGURG",
  SIGUSR2: "SIGUSR2",
} as const;
/**
 * Deno caches only what V8 compiles at once, and the rest is compiled anew in every run. This pays for
 * vm alone, whose bundle is split so that it loads little that it does not run.
 */
const EAGER = "--v8-flags=--no-lazy";
/** As a shell reports a command that it cannot find. */
const NOT_FOUND = 127;

/** Runs `ducky` with these words before the user's own. */
export function launch(...words: string[]): void {
  const all = [...words, ...process.argv.slice(2)];
  // A tool's own bundle starts sooner than the one that holds them all.
  const isTool = /^[a-z]+$/.test(all[0] ?? "") &&
    existsSync(join(__dirname, `bin/ducky-${all[0]}.cjs`));
  const script = isTool ? [bundleOf(all[0]), ...all.slice(1)] : [bundleOf("ducky"), ...all];
  const options = ["--quiet", "--allow-all", "--no-config", "--no-lock"];
  if (all[0] === "vm") options.push(EAGER);
  const args = ["run", ...options, "--preload", bundleOf("tether"), ...script];
  const env = {
    ...process.env,
    DENO_NO_UPDATE_CHECK: "1",
    DENO_NO_PACKAGE_JSON: "1",
    DUCKY_LAUNCHER: `${process.pid}`,
  };
  const stdio = inheritedDescriptors();

  // On Windows the console tells the child of Ctrl-C itself, and any signal from here would kill it.
  if (process.platform === "win32") process.on("SIGINT", () => {});
  else for (const [from, to] of Object.entries(SIGNALS)) process.on(from, () => child.kill(to));

  process.on("uncaughtException", ({ message }) => {
    console.error(`ducky: error: cannot start Deno (${message}); install it, or reinstall ducky`);
    process.exit(NOT_FOUND);
  });
  const child = spawn(findDeno(), args, { stdio, env });
  child.on("exit", (status, signal) => {
    if (signal) process.exit(128 + constants.signals[signal]);
    // As it exits, Node would put back the modes that a terminal had, which are another job's by now.
    for (const descriptor of [0, 1, 2]) closeSync(descriptor);
    process.exit(status!);
  });
}

/** All that the shell has opened for us, such as `3>report.json` and `<(command)`, as `stdio`. */
function inheritedDescriptors(): StdioOptions {
  const open = (existsSync("/dev/fd") ? readdirSync("/dev/fd") : []).flatMap((name) => {
    try {
      const { mode, ino } = fstatSync(Number(name));
      return [{ number: Number(name), mode, ino, access: lstatSync(`/dev/fd/${name}`).mode }];
    } catch {
      // The listing's own descriptor.
      return [];
    }
  });
  // Node's own are event queues, which are no kind of file, and pipes of which it holds both ends.
  const inherited = open.filter(({ mode, ino, access }) => {
    const kind = mode & files.S_IFMT;
    return kind === files.S_IFIFO
      ? !open.some((other) =>
        other.ino === ino && other.access !== access && !isNamed(other.number)
      )
      : kind !== 0;
  }).map(({ number }) => number);
  return Array.from(
    { length: Math.max(2, ...inherited) + 1 },
    (_, number) => number <= 2 || inherited.includes(number) ? number : "ignore",
  );
}

/** Whether a pipe has a path. The shell may well have opened both ends of such a one. */
function isNamed(descriptor: number): boolean {
  return process.platform === "linux" && readlinkSync(`/dev/fd/${descriptor}`).startsWith("/");
}

function bundleOf(tool: string): string {
  return join(__dirname, `${tool}.js`);
}

/**
 * Straight from its platform's package, since install scripts may be off; else from the PATH. The
 * dependency is optional because `deno task` would fetch a plain one, and run it in place of itself.
 */
function findDeno(): string {
  const { platform, arch } = process;
  const name = `@deno/${platform}-${arch}${platform === "linux" ? "-glibc" : ""}`;
  try {
    const deno = createRequire(__filename).resolve("deno/package.json");
    const folder = dirname(createRequire(deno).resolve(`${name}/package.json`));
    return join(folder, platform === "win32" ? "deno.exe" : "deno");
  } catch {
    return "deno";
  }
}
