// The command line on a real pseudo-terminal, which util-linux's `script` provides.

import { assertEquals } from "@std/assert";
import { lacks, toolArgs } from "../../support/cli.ts";
import { talkTo } from "../../support/vm.ts";
import { debugFolder } from "./support.ts";

const [UP, LEFT, CTRL_A, CTRL_C, CTRL_D] = ["\x1b[A", "\x1b[D", "\x01", "\x03", "\x04"];

Deno.test("a terminal has editing, history and completion, and keys reach a running guest", {
  ignore: Deno.build.os !== "linux" || lacks("script"),
}, async () => {
  using folder = debugFolder(`SAY('>')
    polling: KEY(r0, DATA)  cmp r0, 0xFF  be polling  inc r0  PUT(r0)  j polling`);
  const dbg = [Deno.execPath(), ...toolArgs("dbg"), "guest.s"].map((word) => `'${word}'`).join(" ");
  const line = `trap : INT; stty cols 100; ${dbg}; echo "status $?"; stty -a`;
  await using terminal = talkTo(new Deno.Command("script", {
    args: ["-qec", line, "/dev/null"],
    cwd: folder.root,
    env: { SHELL: "/bin/sh", TERM: "xterm" },
    stdin: "piped",
    stdout: "piped",
    stderr: "piped",
  }).spawn());
  const exchange = async (keys: string, answer: RegExp) => {
    await terminal.type(keys);
    return await terminal.stdout.until(answer);
  };

  await exchange("", /\(dbg\) /);
  await exchange(`rint 17${LEFT}0${CTRL_A}p\r`, /0x0000006b 107/);
  await exchange(`${UP}0\r`, /0x0000042e 1070/);
  await exchange("pri\t poll\t\r", /<polling> \d+/);
  await exchange("stepi\r\r", /\[2\] /);
  await exchange("continue\r", /\n>/);
  await exchange("HAL", />IBM/);
  // deno-lint-ignore no-control-regex
  await exchange(`\x16${CTRL_D}`, /IBM\x05/);
  await exchange(CTRL_C, /\r\nPaused[^]*\(dbg\) /);
  await exchange("rubbish", /rubbish/);
  await exchange(CTRL_C, /rubbish[^]*\(dbg\) /);
  await exchange("p 99\r", /0x00000063/);
  await exchange("continue\r", /0x00000063[^]*continue/);
  await exchange(`1${CTRL_D}`, /2\r\nThe guest has read past the end of its input[^]*\(dbg\) /);
  const [, status, mode] = await exchange(CTRL_D, /status (\d+)[^]*\s(-?icanon)/);
  assertEquals([status, mode], ["0", "icanon"]);
});
