import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { buildDisk, FatVolume } from "../../../mod.ts";
import { contents, fixture, image, noise, surgeon } from "../../core/disk/fat/support.ts";
import { lacks, shellCommand, toolArgs } from "../../support/cli.ts";
import { inTerminal } from "../../support/vm.ts";
import { workspace } from "./support.ts";

const SIZE = 1 << 17;
const DISK = buildDisk({ size: SIZE, entries: [{ path: "old", content: "text" }] });
const piped = (stdin: Uint8Array | string, ...permissions: string[]) => ({ stdin, permissions });

Deno.test("every command that changes a disk is a filter, with the result that a file gets", async () => {
  using folder = workspace();
  Deno.utimeSync(folder.write("root/notes.txt", noise(3000)), 1e9, 1e9);
  folder.write("k.img", image(3));
  let disk = (await folder.disk("create - --size 128K", piped(""))).bytes;
  assertEquals(disk, new Uint8Array(SIZE));
  folder.write("d.img", disk);
  for (
    const [line, ...permissions] of [
      ["format DISK --from root", "--allow-read=root"],
      ["put DISK root/notes.txt copy", "--allow-read=root/notes.txt"],
      ["boot DISK k.img", "--allow-read=k.img"],
      ["mkdir DISK dir"],
      ["rm DISK notes.txt"],
      ["write DISK --block 120 root/notes.txt", "--allow-read=root"],
      ["check DISK --repair -q"],
    ]
  ) {
    const [{ status, stderr, bytes }] = await Promise.all([
      folder.disk(line.replace("DISK", "-"), piped(disk, ...permissions)),
      folder.ok(line.replace("DISK", "d.img")),
    ]);
    assertEquals([status, stderr], [0, ""], line);
    assertEquals(disk = bytes, folder.read("d.img"), line);
  }
  assertEquals([...contents(disk).keys()], ["/copy", "/dir"]);
});

Deno.test("a disk is formatted to a pipe and read from one with no permission", async () => {
  using folder = workspace();
  const { bytes } = await folder.disk("format - --size 128K --boot -", piped(image(3)));
  assertEquals(bytes, buildDisk({ size: SIZE, boot: image(3) }));
  const answers = {
    "ls /dev/stdin": /4 .* old\n$/,
    "get - old": /^text$/,
    "info -": /stored: +\d KiB in memory/,
    "read - --block 0 --hex": /DUCKY/,
    "check -": /^<stdin>: no problems found\n$/,
  };
  for (const [line, answer] of Object.entries(answers)) {
    assertMatch(await folder.ok(line, piped(DISK)), answer);
  }
});

Deno.test("a filter that fails writes nothing, and stdin has one use", async () => {
  using folder = workspace();
  await folder.refused("rm - missing", "<stdin>: error: /missing: no such", piped(DISK));
  await folder.refused("mkdir - x", "the disk ends after", piped(DISK.slice(0, 99000)));
  await folder.refused("format -", "not blank", piped(DISK));
  await folder.refused("ls -", "this is empty", piped(""));
  await folder.refused("ls -", "is a boot image", piped(image(3)));
  await folder.refused("format -", "needs --size", { ...piped(""), status: 2 });
  for (const line of ["put - - /x", "boot -", "write - --block 0"]) {
    await folder.refused(line, "the disk or the file, but not both", { ...piped(""), status: 2 });
  }
  const damaged = DISK.slice();
  surgeon(damaged).entry("/old").size = 9999;
  const { status, stdout, stderr } = await folder.disk("check - --repair", piped(damaged));
  assertEquals([status, stdout], [1, ""]);
  assertStringIncludes(stderr, "<stdin>: damage: /old");
});

Deno.test("a pipe's path is a disk to read, and one to write a new disk to", async () => {
  using folder = workspace();
  folder.write("d.img", fixture("gpt"));
  const disk = shellCommand("disk");
  const script = `${disk} mkdir <(cat d.img) dir > out.img && mkfifo pipe && ` +
    `{ ${disk} format pipe --size 128K & cat pipe > new.img; wait $!; }`;
  assert(
    (await new Deno.Command("bash", { args: ["-c", script], cwd: folder.root }).output()).success,
  );
  assertEquals(new FatVolume(folder.read("out.img")).list()[0].name, "dir");
  assertEquals(folder.read("new.img"), buildDisk({ size: SIZE }));
});

Deno.test("a disk passes through processes whose memory is smaller than it", async () => {
  const disk = [Deno.execPath(), ...toolArgs("disk", [])].map((word) => `'${word}'`).join(" ");
  const script = `ulimit -d 600000; ${disk} format - --size 700M --fat 32 | ${disk} info - --json`;
  const { stdout } = await new Deno.Command("sh", { args: ["-c", script] }).output();
  const { size, stored, fat } = JSON.parse(new TextDecoder().decode(stdout));
  assertEquals([size, stored, fat.type], [700 << 20, 4096, "FAT32"]);
});

Deno.test(
  "a terminal is neither read nor written as a disk, and typing a file gets a hint",
  {
    ignore: lacks("script"),
  },
  async () => {
    using folder = workspace();
    folder.write("d.img", DISK);
    const lines = ["ls -", "rm - old < d.img", "write d.img --block 127"];
    const script = lines.map((line) => `${shellCommand("disk")} ${line}`).join("; ");
    await using terminal = inTerminal(`${script}; echo status $?`, folder.root);
    await terminal.stdout.until(/cannot be typed.*would go to the terminal.*Ctrl-D/s);
    await terminal.type("hi\n\x04");
    await terminal.stdout.until(/status 0/);
    assertEquals([...folder.read("d.img").subarray(127 << 10).slice(0, 4)], [104, 105, 10, 0]);
  },
);
