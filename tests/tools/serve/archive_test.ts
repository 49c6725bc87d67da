import { assertEquals, assertStringIncludes, assertThrows } from "@std/assert";
import { unzipSync } from "fflate";
import { DuckyError } from "../../../mod.ts";
import { readExamples } from "../../../tools/serve/examples.ts";
import { type Project, sourcesOf } from "../../../tools/serve/project.ts";
import { folderOf, zipOf } from "../../../tools/serve/saved/archive.ts";
import { ROOT, scratch } from "../../support/cli.ts";

const EXAMPLES = readExamples(`${ROOT}examples`);

const projectOf = (files: Record<string, string>): Project => ({
  name: "../my work",
  target: "program",
  main: Object.keys(files)[0],
  files: Object.entries(files).map(([path, text]) => ({ path, text })),
});

/** Unpacks the download, and runs its script with this checkout's `ducky`. */
async function runDownload(project: Project, input = "") {
  using folder = scratch();
  for (const [path, bytes] of Object.entries(unzipSync(zipOf(project)))) folder.write(path, bytes);
  const ducky = `'${Deno.execPath()}' run -A -c '${ROOT}deno.json' "${ROOT}tools/$tool.ts"`;
  folder.write("bin/ducky", `#!/bin/sh\ntool=$1; shift; exec ${ducky} "$@"\n`);
  Deno.chmodSync(folder.path("bin/ducky"), 0o755);
  folder.write("input", input);
  const { code, stdout, stderr } = await new Deno.Command("sh", {
    args: ["-c", `sh ${folderOf(project)}/run.sh < input`],
    cwd: folder.path("."),
    env: { PATH: `${folder.path("bin")}:${Deno.env.get("PATH")}` },
  }).output();
  assertEquals(new TextDecoder().decode(stderr), "");
  return { code, output: new TextDecoder().decode(stdout) };
}

Deno.test("a downloaded project builds and runs, whatever its files are called", async () => {
  const { code } = await runDownload(projectOf({
    "-o main.c": "int twice(int), one(void);\nint main(void) { return twice(20) + one(); }",
    "it's $HOME/twice.c": "int twice(int n) { return 2 * n; }",
    "one.s": ".global one\none: li r0, 1  ret",
  }));
  assertEquals(code, 41);
});

Deno.test("a downloaded project that builds a disk boots it", async () => {
  const example = (name: string) => EXAMPLES.find((each) => each.name === name)!;
  assertStringIncludes((await runDownload(example("boot"))).output, "came from the disk");
  const os = example("os");
  const files = os.files.filter(({ path }) => !/^programs\/(?!hello).*\.s$/.test(path));
  const { output } = await runDownload({ ...os, files }, "run hello\ncat duck.txt\n");
  assertStringIncludes(output, "Hello");
  assertStringIncludes(output, ">(o)");
});

Deno.test("a path that would leave the folder is not packed", () => {
  assertThrows(() => zipOf(projectOf({ "../../a.s": "" })), DuckyError, "write a name like");
});

Deno.test("a project with C links every source that is not included", () => {
  const files = { "start.s": '#include "traps.s"', "traps.s": "", "util.s": "", "defs.h": "" };
  assertEquals(sourcesOf(projectOf(files)), ["start.s"]);
  assertEquals(sourcesOf(projectOf({ ...files, "k.c": "" })), ["start.s", "util.s", "k.c"]);
});
