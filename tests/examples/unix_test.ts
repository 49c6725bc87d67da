import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { buildDisk, buildImage, FatVolume, MemoryStorage, writeObject } from "../../mod.ts";
import { assertFsckClean, peer, surgeon } from "../core/disk/fat/support.ts";
import { lacks, ROOT, scratch } from "../support/cli.ts";
import { assertTranscript, boot, FILES, session, UNIX } from "./unix_support.ts";

const needsFsck = { ignore: lacks("fsck.fat") };

function assertSound(disk: Uint8Array) {
  assertEquals([...new FatVolume(disk).check()], []);
  using folder = scratch();
  folder.write("disk", disk);
  assertFsckClean(folder.root, "disk");
}

function assertPassed(output: string, count: number) {
  assertStringIncludes(output, `\nselftest: ${count} passed, 0 failed\n`);
}

Deno.test("the self-test passes on four cores, alike on both engines", needsFsck, () => {
  const sources = FILES.paths.filter((path) => path.startsWith("selftest/"))
    .map((path) => Deno.readTextFileSync(`${ROOT}examples/unix/${path}`));
  const [interpreted, compiled] = (["interpreter", "jit"] as const)
    .map((engine) => session("selftest\n", { engine, cores: 4 }));
  assertPassed(interpreted.output, sources.join("").match(/^TEST\(/gm)!.length);
  assertEquals(compiled.output, interpreted.output);
  assertEquals(compiled.instructions, interpreted.instructions);
  assert(compiled.disk.every((byte, at) => byte === interpreted.disk[at]), "the disks differ");
  assertSound(compiled.disk);
  const written = new FatVolume(compiled.disk).readFile("/tmp/names/žluťoučký 🦆");
  assertEquals(new TextDecoder().decode(written), "žluťoučký 🦆");
  assertEquals(UNIX.warnings, []);
});

Deno.test("one core works too, with FAT12 and with clusters of half a block", needsFsck, () => {
  const programs = ["init", "sh", "rm", "selftest"]
    .map((name) => ({ path: `bin/${name}`, content: writeObject(UNIX.programs.get(name)!) }));
  const entries = [...programs, { path: "tmp" }, { path: "readme.txt", content: "" }];
  const image = buildImage(UNIX.kernel, { bio: true });
  const tests = "read_write_and_seek folders renaming disk_runs_out preemption idle_keeps_no_core";
  for (const fat of [12, 16] as const) {
    const disk = buildDisk({ size: 4 << 20, fat, boot: image, entries });
    assertPassed(session(`selftest ${tests}\n`, { disk }).output, 6);
    assertSound(disk);
  }
});

Deno.test("the shell runs pipelines, redirections, lists and jobs", () => {
  assertTranscript(String.raw`
$ cd /tmp; echo one  "two  $HOME" 'three $HOME' \* > a; echo more>>a # a comment
$ cat < a | cat | wc -l && cat a
2
one two  / three $HOME *
more
$ false && echo no || echo $?; (cd /bin; pwd; exit 3); echo $?; pwd
1
/bin
3
/tmp
$ cat missing 2>&1 > b | wc -w; echo * ?? /bin/r*
7
a b ?? /bin/rm /bin/rmdir
$ X=1; X=2 sh -c 'echo $X$1' sh 3; echo "[${"$"}{X}$NONE]"
23
[1]
$ sleep 100 & kill $!; wait $!; echo $?
Terminated
143
$ echo 'echo $# $2' > script; ./script x y; sh < script
2 y
0
$ yes | head -2 > b & wait; cat b
y
y
$ quack; /tmp; cat < nothing; cd nowhere 2> b; cat b
sh: quack: not found
sh: /tmp: Permission denied
sh: nothing: No such file or directory
sh: nowhere: No such file or directory
$ echo a | | b
sh: | b: syntax error
$ echo 'a
sh: 'a: a quote is not closed
$ sh -c 'kill -SEGV $$'
Segmentation fault (see /dev/log)
$ kill -STOP $$; kill -9 $$
init: the shell was killed
$ sleep 100 &
$ false
`);
});

Deno.test("the utilities do their work, and tell of mistakes", () => {
  assertTranscript(String.raw`
$ mkdir -p /tmp/a/b; cd /tmp; (echo 10 pear; echo 9 apple; echo -n 11 a.c) > list
$ sort list; sort -nr list | head -n 1; wc list list
10 pear
11 a.c
9 apple
11 a.c
2 6 22 list
2 6 22 list
4 12 44 total
$ grep '^1.*r$' list; grep -c 'ap*l' list; grep -v 'a\.c' list; grep zebra list || echo none
10 pear
1
10 pear
9 apple
none
$ cp list a; mv a/list a/.copy; cp list list; ls a; ls -al a/.copy
cp: list and list are the same file
b
-       22 2000-01-01 00:00 a/.copy
$ rm a; rmdir a; mkdir a; rm -r a list; rm -f list; ls; ls a
rm: a: Is a directory
rmdir: a: Directory not empty
mkdir: a: File exists
ls: a: No such file or directory
$ sleep soon; ps | grep -c ' init$'; free | wc -l; sync
usage: sleep SECONDS
1
2
`);
});

Deno.test("a command reads the input after its line, and exit gives the machine's status", () => {
  assertEquals(session("wc\na b\nc").output, "$ wc\n1 3 5\n$ \n");
  session("exit 7\n", {}, 7);
});

Deno.test("on a terminal, lines are echoed and edited, and Ctrl-C ends a job", () => {
  const { machine, keyboard, output } = boot({ deterministic: false });
  keyboard.isTerminal = true;
  for (const keys of ["", "ju\x1B\x15echo až\x7Fb\r", "cat\r", "hi\r", "\x03", "cat\r", "\x04"]) {
    keyboard.push(keys);
    while (machine.run() === "running");
  }
  const expected = "$ ju^[<<<<echo až<b\nab\n$ cat\nhi\nhi\n^C\n$ cat\n$ ";
  assertEquals(output().replaceAll("\b \b", "<"), expected);
});

Deno.test("the hardware is found in the HDT, and what is missing is named", () => {
  const devices = {
    keys: { type: "keyboard", "mmio-address": 0x700 },
    screen: { type: "tty", "mmio-address": 0x1C0000 },
    clock: { type: "rtc", "mmio-address": 0x9000 },
    bio: { type: "block-io" },
  };
  const settings = { devices, machine: { cpus: 3, cores: 3 }, arguments: { pond: "deep" } };
  const { output } = session("cat /dev/log; selftest sbrk_is_lazy fork_bomb\n", { settings });
  assertMatch(output, /boot: 8 cores/);
  assertPassed(output, 2);

  const panic = (options: object) => session("", { cores: 2, ...options }, 70).output;
  assertMatch(panic({ settings: { cpu: {} } }), /^panic: there is no system coprocessor/);
  const disk = UNIX.disk.slice();
  new FatVolume(disk).remove("/bin/init");
  assertEquals(panic({ disk }), "panic: cannot run /bin/init: No such file or directory\n");
});

Deno.test("a disk that refuses writes can still be read", () => {
  const storage = new MemoryStorage(UNIX.disk, true);
  const transcript = `
$ echo a > b; rm readme.txt; head -1 readme.txt | wc -l
sh: b: Read-only file system
rm: readme.txt: Read-only file system
1
`;
  assertTranscript(transcript, { storages: { 0: storage } });
});

Deno.test("damage that could be followed for ever is an error", () => {
  const { disk } = session("cd /tmp; mkdir a a/up b; cp /bin/sh big; echo > b/a-long-name\n");
  const { chain, entry, link, rename } = surgeon(disk);
  const clusters = chain("/tmp/big");
  link(clusters.at(-1)!, clusters[2]);
  entry("/tmp/big").size = 2 ** 31;
  entry("/tmp/a/up").cluster = chain("/tmp")[0];
  rename("/tmp/b/a-long-name", "../../bin/.");
  const transcript = `
$ cd /tmp; cat big > /dev/null; ls b; rm -r a b
cat: big: Input/output error
ls: b: Input/output error
rm: a/up: Input/output error
rm: a: Directory not empty
rm: b: Directory not empty
`;
  assertTranscript(transcript, { disk });
});

Deno.test("the Makefile has a rule for each source and program", { ignore: lacks("make") }, () => {
  const commands = peer(`${ROOT}examples/unix`, "make", "--dry-run", "--always-make");
  const all = (pattern: RegExp) =>
    Array.from(commands.matchAll(pattern), ([, path]) => path).sort();
  const sources = FILES.paths.filter((path) => /^(kernel|lib|bin)\/.*\.[cs]$/.test(path));
  assertEquals(all(/ -c (\S+)/g), sources.sort());
  assertEquals(
    all(/ -o out\/root\/bin\/(\w+)/g),
    [...UNIX.programs.keys()].filter((name) => name !== "selftest").sort(),
  );
});
