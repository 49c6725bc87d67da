import { assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { command } from "../../../tools/cli/command.ts";
import { SHELLS } from "../../../tools/cli/completion.ts";
import { parseFlags, UsageError } from "../../../tools/cli/flags.ts";
import { help } from "../../../tools/cli/help.ts";

const TABLE = {
  output: { short: "o", value: "FILE", help: "" },
  define: { short: "D", value: "NAME", repeat: true, help: "" },
  force: { short: "f", help: "" },
  "no-color": { help: "" },
} as const;

Deno.test("flags are read as getopt reads them", async () => {
  const cases = {
    "-fo=out.o": { force: true, output: "out.o" },
    "-fo out.o": { force: true, output: "out.o" },
    "-fDX=1 -D Y --define=Z==": { force: true, define: ["X=1", "Y", "Z=="] },
    "-f false --no-color true": { force: true, "no-color": true, args: ["false", "true"] },
    "-o -1 0x10 - 007": { output: "-1", args: ["0x10", "-", "007"] },
    "-o -- -f": { force: true, output: "--" },
    "-o a -o 1e3 -- -f --": { output: "1e3", args: ["-f", "--"] },
  };
  const none = { output: undefined, define: [], force: false, "no-color": false, args: [] };
  for (const [line, expected] of Object.entries(cases)) {
    const { flags, args } = await parseFlags(TABLE, line.split(" "));
    assertEquals({ ...flags, args }, { ...none, ...expected }, line);
  }
});

Deno.test("a flag that cannot be read is bad usage", async () => {
  const cases = {
    "a.s -fo": "--output needs a value: FILE",
    "--output=": "--output needs a value: FILE",
    "--o=x.o": "unknown flag --o; did you mean -o?",
    "--out x.o": "unknown flag --out; did you mean --output?",
    "-output": "unknown flag -output; did you mean --output?",
    "--output.x=1": "unknown flag --output.x; did you mean --output?",
    "--no-force": "unknown flag --no-force",
    "--constructor": "unknown flag --constructor",
    "--_=x": "unknown flag --_",
    "-fx": "unknown flag -x",
    "-f=1": "--force takes no value",
    "--force=false": "--force takes no value",
  };
  for (const [line, message] of Object.entries(cases)) {
    await assertRejects(() => parseFlags(TABLE, line.split(" ")), UsageError, message);
  }
});

Deno.test("a command with a scanner of its own shares help, completion and errors", async () => {
  const tool = command({
    name: "cc",
    summary: "",
    args: "",
    example: "",
    flags: {
      level: { spellings: ["-O"], joined: true, value: "N", choices: ["0", "2"], help: "" },
    },
    scan: (_, words) => words.map((word) => ({ flag: "level", value: word.slice(2) })),
    run() {},
  });
  assertEquals((await parseFlags(tool.flags, ["-O2"], tool.scan)).flags, { level: "2" });
  await assertRejects(
    () => parseFlags(tool.flags, ["-O9"], tool.scan),
    UsageError,
    "-O takes 0 or",
  );
  assertStringIncludes(help(tool, "cc"), "  -O0|2 ");
  const root = { name: "ducky", summary: "", example: "", commands: [tool] };
  assertStringIncludes(SHELLS.bash(root), "flags='-O0 -O2 --quiet");
});
