import { assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { ROOT, scratch } from "../support/cli.ts";

Deno.test("the demo boots three disks, tours both systems, and leaves nothing behind", async () => {
  using temporary = scratch();
  const { code, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["task", "-q", "demo"],
    cwd: ROOT,
    env: { TMPDIR: temporary.root, NO_COLOR: "1" },
    stdin: "null",
  }).output();
  assertEquals([code, new TextDecoder().decode(stderr)], [0, ""]);
  const shown = new TextDecoder().decode(stdout).replaceAll("\r", "");
  assertStringIncludes(
    shown,
    `$ ducky vm --disk disk.img --hdt machine.hdt
memory    16384 KiB
cores     1 x 1
argument  greeting = good day
argument  retries = 3
device    kbd at 0x8000: Virtual keyboard controller
device    tty at 0x8200: Virtual TTY
device    rtc at 0x8300: Virtual RTC chip
block 16  This text came from the disk, by DMA.
`,
  );
  assertStringIncludes(shown, "What is your name? Ada\nQuack, Ada!\n");
  assertStringIncludes(shown, "> run hello\nHello from user mode!\n> \nGoodbye.\n");
  assertStringIncludes(shown, "cat pond/*\nQuack.\n");
  assertMatch(shown, /\n10000\n {2}PID[^]* sleep\n[^]*\nunix.img: no problems found\n$/);
  assertEquals(temporary.list(), []);
});
