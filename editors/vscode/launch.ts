// What F5 does with no launch.json, and where the ducky command is. Nothing here needs VS Code.

import { execFile } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, delimiter, dirname, join } from "node:path";
import process from "node:process";

const DEFINES_MAIN = /\bmain\s*\([^)]*\)\s*[\w{]/;
const COMMENT = /\/\/.*|\/\*[^]*?\*\//g;

export interface Launch {
  program: string | string[];
  args: string[];
  cwd: string;
}

/** A file runs in its own folder, on the machine that NAME.yaml or machine.yaml there describes. */
export function launchOf(file: string): Launch {
  const [cwd, name] = [dirname(file), basename(file)];
  const machine = [name.replace(/\.\w+$/, ".yaml"), "machine.yaml"].map((each) => join(cwd, each))
    .find((path) => path !== file && existsSync(path));
  const sources = name.endsWith(".c") ? programOf(file) : [file];
  return {
    program: sources.length === 1 ? file : sources,
    args: machine ? ["--machine-config", machine] : [],
    cwd,
  };
}

/** One `main`, with the sources beside it that have none. Each exercise in a folder stands alone. */
function programOf(file: string): string[] {
  const folder = dirname(file);
  const texts = new Map(
    readdirSync(folder, { withFileTypes: true })
      .filter((entry) => entry.name.endsWith(".c") && !entry.isDirectory())
      .map(({ name }) => join(folder, name)).filter((path) => existsSync(path)).sort()
      .map((path) => [path, codeIn(path)]),
  );
  const mains = [...texts.keys()].filter((path) => DEFINES_MAIN.test(texts.get(path)!));
  const main = mains.includes(file) ? file : mains.length === 1 ? mains[0] : undefined;
  if (!main) return [file];
  const isIncluded = (path: string): boolean => texts.get(main)!.includes(`"${basename(path)}"`);
  return [main, ...[...texts.keys()].filter((path) => !mains.includes(path) && !isIncluded(path))];
}

/** Only ASCII matters here, so dropping zero bytes is all that UTF-16 needs. */
function codeIn(path: string): string {
  return readFileSync(path, "latin1").replaceAll("\0", "").replace(COMMENT, " ");
}

/** Resolves to the compiler's messages if it fails. */
export function build(
  ducky: string[],
  sources: string[],
  output: string,
  cwd: string | undefined,
): Promise<string | undefined> {
  // npm's commands on Windows are batch files, which only a shell runs.
  const shell = ducky[0].endsWith(".cmd");
  const [command, ...args] = [...ducky, "cc", "-g", ...sources, "-o", output]
    .map((word) => shell ? `"${word}"` : word);
  return new Promise((resolve) =>
    execFile(command, args, { cwd, shell }, (error, _, messages) => {
      resolve(error ? messages || error.message : undefined);
    })
  );
}

/** As npx would: in node_modules/.bin of the folder or of one above it, and then on the PATH. */
export function findDucky(folder: string | undefined, path = process.env.PATH): string | undefined {
  const local: string[] = [];
  for (let at = folder; at; at = dirname(at) === at ? undefined : dirname(at)) {
    local.push(join(at, "node_modules", ".bin"));
  }
  const names = process.platform === "win32" ? ["ducky.cmd", "ducky.exe"] : ["ducky"];
  return [...local, ...path?.split(delimiter).filter(Boolean) ?? []]
    .flatMap((each) => names.map((name) => join(each, name))).find((each) => existsSync(each));
}
