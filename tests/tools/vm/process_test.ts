// vm as a process: time, signals, pipes and terminals.

import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { lacks, shellCommand } from "../../support/cli.ts";
import { COPY, guestFolder, inTerminal, listenTo } from "../../support/vm.ts";

const FLOOD = "again: SAY('y')  j again";
const PTY_MACHINE = `devices:
  kbd: { type: keyboard }
  tty: { type: tty }
  line: { type: pty, input: kbd, output: tty }`;

const pause = (milliseconds: number) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** Runs vm in a real terminal, and then shows its exit status and whether the modes are as before. */
function vmInTerminal(folder: ReturnType<typeof guestFolder>, line: string) {
  const vm = shellCommand("vm");
  const script = `trap : INT; stty rows 30 cols 90; old=$(stty -g); ${vm} ${line}; echo "status $?"
    [ "$old" = "$(stty -g)" ] && echo restored || echo changed`;
  return inTerminal(script, folder.root);
}

Deno.test("--timeout stops a guest that spins, sleeps, waits for input or cannot write", async () => {
  const guests = [
    "again: j again",
    "HANDLE(RTC_IRQ, tick)  sti  again: idle  j again  tick: retint",
    COPY,
    FLOOD,
  ];
  await Promise.all(guests.map(async (source) => {
    using folder = guestFolder(source);
    const deterministic = source === COPY ? " --deterministic" : "";
    await using vm = folder.start(`guest.s --timeout 0.3 --report r.json${deterministic}`);
    assertEquals([(await vm.child.status).code, folder.json("r.json").reason], [124, "timeout"]);
  }));
});

Deno.test("a guest that never reads the keyboard does not wait for stdin", async () => {
  using folder = guestFolder("HANDLE(RTC_IRQ, tick)  sti  idle  tick: hlt 5");
  for (const line of ["guest.s", "guest.s --deterministic"]) {
    await using vm = folder.start(line);
    assertEquals((await vm.child.status).code, 5);
  }
});

Deno.test("a closed pipe ends the run quietly", async () => {
  using folder = guestFolder(FLOOD);
  await using vm = folder.start("guest.s");
  await vm.stdout.until(/y/);
  await vm.stdout.close();
  assertEquals((await vm.child.status).code, 0);
});

Deno.test("SIGURG suspends, SIGUSR2 resumes, and SIGINT stops cleanly", async () => {
  using folder = guestFolder(COPY);
  await using vm = folder.start("guest.s --report r.json");
  await vm.type("a");
  await vm.stdout.until(/a/);
  vm.child.kill("SIGURG");
  await pause(300);
  await vm.type("b");
  const echo = vm.stdout.until(/ab/);
  assertEquals(await Promise.race([echo, pause(200)]), undefined);
  vm.child.kill("SIGUSR2");
  await echo;
  vm.child.kill("SIGINT");
  assertEquals([(await vm.child.status).code, folder.json("r.json").reason], [130, "interrupted"]);
});

Deno.test("a terminal is raw for a guest that reads, and restored however the run ends", {
  ignore: lacks("script"),
}, async () => {
  using folder = guestFolder(`KEY(r0, STATUS)  SAY('>')
    again: KEY(r0, DATA)  cmp r0, 0xFF  be again
    cmp r0, 'q'  be quit  cmp r0, 'f'  be fault  sub r0, 32  PUT(r0)  j again
    quit: hlt 3  fault: div r0, 0`);
  await Promise.all([["q", 3], ["f", 125], ["\x03", 130]].map(async ([key, status]) => {
    await using vm = vmInTerminal(folder, "guest.s");
    await vm.stdout.until(/>/);
    await vm.type("ab");
    await vm.stdout.until(/>AB/);
    await vm.type(`${key}`);
    assertEquals((await vm.stdout.until(/status (\d+)\s+(\w+)\s/)).slice(1), [
      `${status}`,
      "restored",
    ]);
  }));
});

Deno.test("a terminal is left alone for a guest that does not read, and shows its display", {
  ignore: lacks("script"),
}, async () => {
  using folder = guestFolder("STORE(0x50000, 0x6968)  again: j again");
  folder.write(
    "m.yaml",
    `devices:
      kbd: { type: keyboard }
      gpu: { type: svga, memory-address: 0x50000 }
      screen: { type: display, gpu: gpu }`,
  );
  await using vm = vmInTerminal(folder, "guest.s --machine-config m.yaml");
  await vm.stdout.until(/mhi/);
  await vm.type("echoed");
  await vm.stdout.until(/echoed/);
  await vm.type("\x03");
  const { input } = await vm.stdout.until(/restored/);
  assertEquals(input.match(/mhi/g)!.length, 1);
  assertStringIncludes(input, "\x1b[r");
});

Deno.test("a pty device prints its path, and carries bytes both ways", async () => {
  using folder = guestFolder(
    "again: KEY(r0, DATA)  cmp r0, 0xFF  be again  inc r0  PUT(r0)  hlt 0",
  );
  folder.write("m.yaml", PTY_MACHINE);
  await using vm = folder.start("guest.s --machine-config m.yaml");
  const [, path] = await vm.stderr.until(/terminal line is at (\S+)\n/);
  const terminal = Deno.openSync(path, { read: true, write: true });
  assert(terminal.isTerminal());
  terminal.writeSync(Uint8Array.of(65));
  const screen = listenTo(terminal.readable);
  await screen.until(/^B$/);
  await screen.close();
  assertEquals((await vm.child.status).code, 0);
});

Deno.test("a pty device names the permission that it lacks", async () => {
  using folder = guestFolder("hlt 0");
  folder.write("m.yaml", PTY_MACHINE);
  const args = ["guest.s", "--machine-config", "m.yaml"];
  assertMatch((await folder.run("vm", args, { permissions: ["-R"] })).stderr, /--allow-ffi/);
});
