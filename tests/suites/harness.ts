// What the outside suites of C programs share: the command line, building and running a program in
// this process, and the count of what came of it.

import { homedir } from "node:os";
import { readInclude } from "../../core/host/includes.ts";
import { buildC } from "../../core/toolchain/build_c.ts";
import { createMachine, type CreateOptions, DuckyError } from "../../mod.ts";
import { FLAGS } from "../../tools/cc/flags.ts";
import { compileOptions } from "../../tools/cc/options.ts";
import { scanLikeGcc } from "../../tools/cc/scan.ts";
import { parseFlags } from "../../tools/cli/flags.ts";

export interface Case {
  name: string;
  path: string;
  /** For `cc`, besides the level. */
  flags: string[];
  /** What it must print. In any case it must end with status 0. */
  output?: string;
  machine?: () => CreateOptions;
}

export interface Outcome {
  /** `refused` is an error of ours for the user; `crashed` is any other exception. */
  verdict: "passed" | "refused" | "wrong" | "crashed";
  detail?: string;
}

const RUN_LIMIT_MS = 60_000;

/** A folder outside the project. */
export function cacheFolder(name: string) {
  const folder = `${Deno.env.get("XDG_CACHE_HOME") ?? `${homedir()}/.cache`}/ducky-suites/${name}`;
  Deno.mkdirSync(folder, { recursive: true });
  return folder;
}

export function exists(path: string) {
  try {
    return Boolean(Deno.statSync(path));
  } catch {
    return false;
  }
}

/** Whether a test that needs the file should be skipped. CI installs it, so never there. */
export const lacksFile = (path: string) => Deno.env.get("CI") !== "true" && !exists(path);

export async function tryCase(each: Case, level: string): Promise<Outcome> {
  const options = compileOptions(
    await parseFlags(FLAGS, [`-O${level}`, ...each.flags], scanLikeGcc),
  );
  const input = { name: each.path, source: Deno.readFileSync(each.path) };
  try {
    const { program } = buildC([input], { ...options, readFile: readInclude });
    const machine = createMachine({ program, deterministic: true, ...each.machine?.() });
    let output = "";
    machine.outputs.get("tty")!.onData = (bytes) => output += new TextDecoder().decode(bytes);
    for (const keyboard of machine.inputs.values()) keyboard.end();
    const state = machine.run(Infinity, performance.now() + RUN_LIMIT_MS);
    if (state === "running") return { verdict: "wrong", detail: "it does not end" };
    const { status, fault } = machine.report();
    const isRight = status === 0 && output === (each.output ?? output);
    if (isRight) return { verdict: "passed" };
    const expected = each.output === undefined ? "" : `, not ${JSON.stringify(each.output)}`;
    const printed = `printed ${JSON.stringify(output.slice(-200))}${expected}`;
    return { verdict: "wrong", detail: `status ${status}; ${fault?.cause ?? printed}` };
  } catch (error) {
    if (!(error instanceof DuckyError)) {
      return { verdict: "crashed", detail: `${error.stack}`.split("\n").slice(0, 4).join("\n") };
    }
    const { message, place } = error.diagnostics.find(({ severity }) => severity === "error")!;
    return { verdict: "refused", detail: `line ${place?.line ?? "?"}: ${message}` };
  }
}

export function describe(each: Case, level: string, { verdict, detail }: Outcome) {
  const build = ["ducky cc -g", `-O${level}`, ...each.flags, each.path].join(" ");
  return `${verdict}: ${each.name} at -O${level}: ${detail}\n  ${build} | ducky vm -`;
}

/** `[-O LEVEL]... [-v] [NAME | FIRST..LAST]...` */
export function readCommandLine() {
  const words = Deno.args.join(" ").replaceAll("-O ", "-O").split(" ").filter(Boolean);
  const levels = words.filter((word) => word.startsWith("-O")).map((word) => word.slice(2));
  return {
    levels: levels.length > 0 ? levels : ["0", "2"],
    verbose: words.includes("-v"),
    ranges: words.filter((word) => !/^-(O|v$)/.test(word)).map((word) => {
      const [first, last = first] = word.split("..");
      return { first, last };
    }),
  };
}

/**
 * Prints each failure as it comes, and then the counts. Returns how many cases passed at every
 * level, and the failures that have no excuse.
 */
export async function runCases(
  cases: Iterable<Case>,
  { levels, verbose }: { levels: string[]; verbose?: boolean },
  excuse: (each: Case, outcome: Outcome) => string | undefined,
) {
  const counts = levels.map(() => ({ passed: 0, refused: 0, wrong: 0, crashed: 0, excused: 0 }));
  const failures: string[] = [];
  let [total, passed] = [0, 0];
  for (const each of cases) {
    let hasFailed = false;
    for (const [at, level] of levels.entries()) {
      if (verbose) console.log(`${each.name} at -O${level}`);
      const outcome = await tryCase(each, level);
      counts[at][outcome.verdict]++;
      if (outcome.verdict === "passed") continue;
      hasFailed = true;
      const reason = excuse(each, outcome);
      if (reason) counts[at].excused++;
      else failures.push(`${each.name} at -O${level}`);
      if (!reason || verbose) {
        console.log(describe(each, level, outcome) + (reason ? `\n  ${reason}` : ""));
      }
    }
    total++;
    if (!hasFailed) passed++;
  }
  console.table(Object.fromEntries(levels.map((level, at) => [`-O${level}`, counts[at]])));
  console.log(
    `${passed} of ${total} passed at every level; ${failures.length} failures have no excuse`,
  );
  return { total, passed, failures };
}
