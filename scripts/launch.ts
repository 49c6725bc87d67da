// What npm's commands run, under Node: it finds the Deno that came with the package, and starts a tool.

import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { constants } from "node:os";
import { dirname, join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGUSR1", "SIGUSR2"] as const;
/** As a shell reports a command that it cannot find. */
const NOT_FOUND = 127;

/** Runs `ducky` with these words before the user's own. */
export function launch(...words: string[]): void {
  const all = [...words, ...process.argv.slice(2)];
  // A tool's own bundle starts sooner than the one that holds them all.
  const isTool = /^[a-z]+$/.test(all[0] ?? "") && existsSync(bundleOf(all[0]));
  const script = isTool ? [bundleOf(all[0]), ...all.slice(1)] : [bundleOf("ducky"), ...all];
  const args = ["run", "--quiet", "--allow-all", "--no-config", "--no-lock", ...script];
  const env = { ...process.env, DENO_NO_UPDATE_CHECK: "1", DENO_NO_PACKAGE_JSON: "1" };
  const child = spawn(findDeno(), args, { stdio: "inherit", env });

  // On Windows the console tells the child of Ctrl-C itself, and any signal from here would kill it.
  if (process.platform === "win32") process.on("SIGINT", () => {});
  else for (const signal of SIGNALS) process.on(signal, () => child.kill(signal));

  child.on("exit", (status, signal) => process.exit(status ?? 128 + constants.signals[signal!]));
  child.on("error", ({ message }) => {
    console.error(`ducky: error: cannot start Deno (${message}); install it, or reinstall ducky`);
    process.exit(NOT_FOUND);
  });
}

function bundleOf(tool: string): string {
  return fileURLToPath(new URL(`./${tool}.js`, import.meta.url));
}

/**
 * Straight from its platform's package, since install scripts may be off; else from the PATH. The
 * dependency is optional because `deno task` would fetch a plain one, and run it in place of itself.
 */
function findDeno(): string {
  const { platform, arch } = process;
  const name = `@deno/${platform}-${arch}${platform === "linux" ? "-glibc" : ""}`;
  try {
    const deno = createRequire(import.meta.url).resolve("deno/package.json");
    const folder = dirname(createRequire(deno).resolve(`${name}/package.json`));
    return join(folder, platform === "win32" ? "deno.exe" : "deno");
  } catch {
    return "deno";
  }
}
