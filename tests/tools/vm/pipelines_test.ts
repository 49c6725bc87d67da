// vm among the shell's descriptors, signals and limits.

import { assertEquals, assertMatch } from "@std/assert";
import { lacks, ROOT, toolArgs } from "../../support/cli.ts";
import { FROM_CHECKOUT, PIPELINES, shellFolder } from "../../support/pipelines.ts";

const ignore = Deno.build.os !== "linux" || lacks("script", "perl");

for (const [name, story] of Object.entries(PIPELINES)) {
  Deno.test(name, { ignore }, () => story(FROM_CHECKOUT));
}

Deno.test(
  "a non-blocking stdout gets each byte once, however slow its reader",
  { ignore },
  async () => {
    using folder = shellFolder(
      "again: KEY(r0, STATUS)  bz again  cmp r0, 2  be done  KEY(r0, DATA)  PUT(r0)  j again  done: hlt 0",
    );
    // Lines of every length around that of Deno's buffer.
    const lines = Array.from({ length: 200 }, (_, at) => `${at}`.padEnd(at * 37 % 5000, "."));
    const text = lines.join("\n").padEnd(1 << 19, "-");
    folder.write("in", text);
    folder.write(
      "print.ts",
      `import { print } from "${ROOT}tools/cli/io.ts"; print(Deno.readFileSync("in"));`,
    );
    const deno = `deno ${toolArgs("vm", ["-R"]).slice(0, -1).join(" ")}`;
    const output = await folder.bash(`
    slowly() {
      perl -MFcntl -e 'fcntl STDOUT, F_SETFL, O_NONBLOCK; exec @ARGV' "$@" < in |
        perl -e 'while (sysread STDIN, $_, 3001) { print; select undef, undef, undef, $ENV{pause} // 0.002 }' | cmp - in && echo same
    }
    slowly ducky vm guest.s & slowly ${deno} ${ROOT}tools/vm.ts guest.s & slowly ${deno} print.ts; wait
    for _ in $(seq 10); do cat in; done > much; mv much in; pause=0.0001 slowly ${deno} print.ts`);
    assertEquals(output, "same\n".repeat(4));
  },
);

Deno.test("an error of our own ends with 126 and a report, even from a timer", async () => {
  using folder = shellFolder("again: j again");
  folder.write(
    "broken.ts",
    `import { tool } from "${ROOT}tools/vm.ts"; import { main } from "${ROOT}tools/cli/tool.ts";
     setTimeout(() => { throw new TypeError("oops"); }, 50); await main(tool);`,
  );
  const deno = `deno ${toolArgs("vm").slice(0, -1).join(" ")}`;
  const output = await folder.bash(`${deno} broken.ts guest.s --report r.json; echo $?`);
  assertMatch(output, /^vm: error: internal error: TypeError: oops.*\n126\n$/);
  assertEquals(folder.json("r.json").status, 126);
});

Deno.test(
  "at a terminal Ctrl-D ends the input, Ctrl-V quotes, and a replay knows of the terminal",
  {
    ignore,
  },
  async () => {
    using folder = shellFolder(
      `KEY(r0, STATUS)  KEY(r0, TERMINAL)  add r0, '0'  PUT(r0)  SAY('>')
     again: KEY(r0, DATA)  cmp r0, 0xFF  be again  add r0, '@'  PUT(r0)  j again`,
    );
    await using terminal = folder.terminal(`ducky vm guest.s --record r; echo " $?"
    ducky vm --replay r </dev/null; printf '\\4\\26' | ducky vm guest.s; echo .`);
    await terminal.stdout.until(/1>/);
    await terminal.type("\x01\x16\x04\x16\x16\x04");
    assertEquals((await terminal.stdout.until(/^(.*)\./s))[1], "1>ADV 0\r\n1>ADV0>DV");
  },
);
