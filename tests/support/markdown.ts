// Runs the commands of a Markdown page as a reader would: in order, in one shell, in a scratch copy
// of the project, with `ducky` and `deno` on the PATH.
//
//   ```console         each `$ command` must print the lines below it; `...` stands for any lines
//   ```sh              the commands must succeed, whatever they print
//   ```asm file=NAME   is saved as NAME, whatever its language
//
// Output is stdout and stderr together, less CRs and the spaces that end a line. A command may fail
// only if the next one looks at `$?`. Other blocks are ignored.

import { assert, assertEquals } from "@std/assert";
import { cpSync } from "node:fs";
import { dirname } from "node:path";
import { ROOT, scratch, toolArgs } from "./cli.ts";

export interface MarkdownOptions {
  /** Leaves out the command lines that match, such as those that install or never end. */
  skip?: RegExp;
  /** Parts of the output that may differ from the page's, such as addresses. */
  varying?: RegExp;
}

interface Step {
  /** For messages. */
  place: string;
  script: string;
  expected?: string;
}

const FENCE = /^( *)```(\w*)(?: file=(\S+))?\n([^]*?)^\1```$/gm;
const END_OF_STEP = "\x1E";

/** `path` starts at the project's root. Returns how many steps were run. */
export function checkMarkdownFile(path: string, options?: MarkdownOptions) {
  return checkMarkdown(Deno.readTextFileSync(ROOT + path), path, options);
}

export async function checkMarkdown(
  text: string,
  name: string,
  { skip, varying = /$^/g }: MarkdownOptions = {},
) {
  const blur = (output: string) => tidy(output).replace(varying, "#");
  const steps = stepsOf(text, name, (command) => !skip?.test(command));
  assert(steps.length > 0, `${name} has no commands to run`);
  const results = await runSteps(steps);
  for (const [index, { place, expected }] of steps.entries()) {
    const { output, status } = results[index];
    const mayFail = expected !== undefined && steps[index + 1]?.script.includes("$?");
    assert(status === 0 || mayFail, `${place} failed:\n${output}`);
    if (expected === undefined || matches(blur(output), blur(expected))) continue;
    assertEquals(tidy(output), tidy(expected), `${place} printed something else:\n${output}`);
  }
  return steps.length;
}

function stepsOf(text: string, name: string, isWanted: (command: string) => boolean): Step[] {
  return [...text.matchAll(FENCE)].flatMap((match) => {
    const [, indent, language, file, indented] = match;
    const body = indented.replace(new RegExp(`^${indent}`, "gm"), "");
    const place = `${name}:${text.slice(0, match.index).split("\n").length}`;
    if (file) {
      const script = `mkdir -p ${quote(dirname(file))} && printf %s ${quote(body)} >${quote(file)}`;
      return [{ place, script }];
    }
    if (language === "sh") {
      const commands = body.split(/(?<!\\)\n/).filter((line) => line && isWanted(line));
      return commands.length > 0
        ? [{ place, script: `set -e\n${commands.join("\n")}\nset +e` }]
        : [];
    }
    if (language !== "console") return [];
    return body.split(/^\$ /m).slice(1).map((exchange) => {
      const [script, ...lines] = exchange.split(/(?<!\\)\n/);
      return { place: `${place}: ${script}`, script, expected: lines.join("\n") };
    }).filter(({ script }) => isWanted(script));
  });
}

async function runSteps(steps: Step[]) {
  using folder = scratch();
  for (const name of ["core", "tools"]) Deno.symlinkSync(ROOT + name, folder.path(name));
  for (const name of ["examples", "mod.ts", "deno.json", "deno.lock", "import_map.jsr.json"]) {
    cpSync(ROOT + name, folder.path(name), { recursive: true });
  }
  const ducky = [Deno.execPath(), ...toolArgs("ducky")].map(quote).join(" ");
  Deno.chmodSync(folder.write(".bin/ducky", `#!/bin/sh\nexec ${ducky} "$@"\n`), 0o755);
  const path = [folder.path(".bin"), dirname(Deno.execPath()), Deno.env.get("PATH")].join(":");

  const script = [
    "exec 2>&1",
    `end_step() { local status=$?; echo "${END_OF_STEP}$status"; return $status; }`,
    ...steps.flatMap(({ script }) => [script, "end_step"]),
  ];
  const { stdout } = await new Deno.Command("bash", {
    args: [folder.write(".bin/steps", script.join("\n"))],
    cwd: folder.root,
    env: { PATH: path, NO_COLOR: "1" },
    stdin: "null",
  }).output();
  // A step that ends the shell has output but no status.
  const parts = new TextDecoder().decode(stdout).split(new RegExp(`${END_OF_STEP}(\\d+)\n`));
  return steps.map((_, at) => ({ output: parts[2 * at], status: Number(parts[2 * at + 1]) }));
}

function tidy(output: string) {
  return output.replace(/[ \r]+$/gm, "").replace(/\n*$/, "\n");
}

function matches(output: string, expected: string) {
  const pieces = expected.split(/^\.\.\.\n/m).map((piece) => piece.replace(/[^\w\s]/g, "\\$&"));
  return new RegExp(`^${pieces.join("(?:.*\n)*")}$`).test(output);
}

function quote(word: string) {
  return `'${word.replaceAll("'", `'\\''`)}'`;
}
