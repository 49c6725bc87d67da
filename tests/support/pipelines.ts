// What a shell script may count on, whether `ducky` is a checkout's or npm's launcher.

import { assertEquals, assertMatch } from "@std/assert";
import { dirname } from "node:path";
import { shellCommand } from "./cli.ts";
import { guestFolder, inTerminal } from "./vm.ts";

const FLOOD = "again: SAY('y')  j again";
/** Says that it has started, and then polls the keyboard and echoes it. */
const ECHO = "SAY('>')  again: KEY(r0, DATA)  cmp r0, 0xFF  be again  PUT(r0)  j again";

const HELPERS = `
  until_() { for _ in $(seq 600); do eval "$1" && return; sleep 0.05; done; echo "never: $1"; }
  listening() {
    ls -l /proc/$1/fd | grep -Ff <(awk '$4 == "0A" { print "socket:[" $10 "]" }' /proc/net/tcp)
  }
  deno_of() { echo $(cat /proc/$1/task/$1/children) $1 | cut -d' ' -f1; }
`;

/** A tool's own file starts sooner than ducky.ts, which can reach them all. */
export const FROM_CHECKOUT = shellCommand("'$tool'");

/** A guest's folder, and a bash there. Its `ducky` runs `command`, in which `$tool` is the first word. */
export function shellFolder(source: string, command: string = FROM_CHECKOUT) {
  const folder = guestFolder(source);
  Deno.chmodSync(
    folder.write("bin/ducky", `#!/bin/sh\ntool=$1; shift; exec ${command} "$@"\n`),
    0o755,
  );
  const path = `${folder.path("bin")}:${dirname(Deno.execPath())}:${Deno.env.get("PATH")}`;
  const prepare = (script: string) =>
    folder.write("script.sh", `export PATH='${path}' NO_COLOR=1\nexec 2>&1\n${HELPERS}\n${script}`);
  return {
    ...folder,
    async bash(script: string) {
      const { stdout } = await new Deno.Command("bash", {
        args: [prepare(script)],
        cwd: folder.root,
      })
        .output();
      return new TextDecoder().decode(stdout);
    },
    terminal: (script: string) => inTerminal(`bash ${prepare(script)}`, folder.root),
  };
}

export const PIPELINES: Record<string, (ducky: string) => Promise<void>> = {
  async "descriptors beyond 2 are the shell's, and no other is touched"(ducky) {
    using folder = shellFolder("hlt 3", ducky);
    const output = await folder.bash(`
      echo first > r.json
      ducky vm <(echo 'hlt 4') --report /dev/fd/3 --snapshot /dev/fd/12 3>>r.json 12> >(head -c 8; cat >/dev/null)
      status=$?; wait $!; echo " $status"
      ducky vm guest.s --trace /dev/fd/13; echo $?`);
    assertMatch(output, /^DUCKYSNP 4\n.*not given a descriptor 13\n126\n$/);
    assertMatch(folder.text("r.json"), /^first\n\{"status":4,/);
  },

  async "SIGUSR1 suspends and leaves no port open, and SIGKILL frees the disk"(ducky) {
    using folder = shellFolder(ECHO, ducky);
    folder.write("disk", new Uint8Array(1024));
    // Deno arms its inspector after half a second.
    const output = await folder.bash(`
      mkfifo keys; exec 5<>keys; set -m
      ducky vm guest.s --disk disk --timeout 60 <keys >out 2>err & vm=$!
      set +m; until_ '[ -s out ]'; deno=$(deno_of $vm); sleep 0.7
      kill -USR1 -$vm; sleep 0.3
      printf a >&5; sleep 0.3; echo "suspended $(cat out)"
      until_ "! listening $deno >/dev/null"; listening $vm
      kill -USR2 $vm; until_ 'grep -q a out'; echo "resumed $(cat out)"
      flock -n disk true || echo locked
      { kill -KILL $vm; wait $vm; } 2>/dev/null; flock -w 20 disk echo free`);
    assertEquals(output, "suspended >\nresumed >a\nlocked\nfree\n");
    const hasLauncher = ducky !== FROM_CHECKOUT;
    assertMatch(folder.text("err"), hasLauncher ? /^$/ : /warning: .*SIGURG suspends/);
  },

  async "a pipe that nobody reads outlasts neither a timeout nor SIGTERM"(ducky) {
    using folder = shellFolder("SAY('>')  hlt 0", ducky);
    folder.write("flood.s", `#include "prelude.h"\n${FLOOD}`);
    const output = await folder.bash(`
      mkfifo a b c d e; exec 5<>e; head -c 65536 /dev/zero >e
      { ducky vm flood.s --timeout 0.1 >e 2>&1; echo $?; } >5 &
      { ducky vm guest.s --timeout 0.1 --report a; echo " $?"; } >1 2>&1 &
      { ducky vm guest.s --timeout 0.1 --record b; echo " $?"; } >2 2>/dev/null &
      { ducky vm absent.s --timeout 0.1 --report c; echo " $?"; } >3 2>/dev/null &
      ducky vm guest.s --snapshot d >4 2>/dev/null & until_ '[ -s 4 ]'
      kill $!; wait $!; echo $?; wait; cat 1 3 5; tail -c 4 2`);
    assertEquals(
      output,
      "130\n>a: error: cannot write: nothing reads this pipe\n 124\n 126\n124\n124\n",
    );
  },

  async "with `| head`, the report has the status of the process"(ducky) {
    using folder = shellFolder(FLOOD, ducky);
    const script = "ducky vm guest.s --report r.json | head -c 1; echo ${PIPESTATUS[0]}";
    assertEquals([await folder.bash(script), folder.json("r.json").status], ["y0\n", 0]);
  },

  async "memory that the host will not give is one line, status 126 and a report"(ducky) {
    using folder = shellFolder("hlt 0", ducky);
    const output = await folder.bash(`ulimit -d 600000
      ducky vm guest.s --set-option memory:size=1G --report r.json; echo $?`);
    assertMatch(output, /^vm: error: the host cannot give the machine 1 GiB.*\n126\n$/);
    assertEquals(folder.json("r.json").status, 126);
  },

  async "a job in the background leaves the terminal alone, and keeps its timeout"(ducky) {
    using folder = shellFolder(ECHO, ducky);
    await using terminal = folder.terminal(`old=$(stty -g)
      timeout -k 1 30 ducky vm -q guest.s --timeout 0.5 --report r.json
      echo "status $? $([ "$old" = "$(stty -g)" ] && echo same)."`);
    assertEquals((await terminal.stdout.until(/status (.*)\./))[1], "124 same");
    assertEquals(folder.json("r.json").reason, "timeout");
  },
};
