// The C library's files, on FAT disks.

import { assert, assertEquals, assertMatch } from "@std/assert";
import { buildDisk, FatVolume, MemoryStorage } from "../../../../mod.ts";
import { lacks, scratch } from "../../../support/cli.ts";
import { noise, peer } from "../../disk/fat/support.ts";
import { scenesOf } from "./scenes.ts";
import { compareFiles, DISKS } from "./support.ts";

const { play } = scenesOf("disks.c");
const GIVEN = { path: "given", content: "some " };

function playOn(disk: Uint8Array, scene: string) {
  return play(scene, { engine: "interpreter", storages: { 0: new MemoryStorage(disk) } });
}

/** The volume after a scene, which must have left it sound. */
function volumeAfter(scene: string, expectedStatus = 0) {
  const disk = buildDisk({ size: 300 << 10, entries: [GIVEN] });
  const { status, output } = playOn(disk, scene);
  assertEquals(status, expectedStatus, output);
  const volume = new FatVolume(disk);
  assertEquals([...volume.check()], []);
  const paths = volume.list("/", { recursive: true }).map(({ path }) => path);
  const text = (path: string) => new TextDecoder().decode(volume.readFile(path));
  return { volume, paths, text, output };
}

Deno.test("files behave as the host's do, and fsck.fat and disk accept the result", {
  ignore: lacks("gcc", "fsck.fat", "mkfs.fat", "mcopy"),
}, async () => {
  await compareFiles(DISKS.filter((flags) => !flags.includes("16")), { cases: 600 });
});

Deno.test("names follow FAT's rules, match in either case, and get short names of their own", () => {
  const { paths, volume } = volumeAfter("names");
  assert(paths.includes("/Ponds/ŽABÍ TŮŇ"), `${paths}`);
  assertEquals(paths.length, 15);
  assertEquals(volume.stat("/ALIKE~12.TEX").path, "/alike name 11.text");
});

Deno.test("a full disk and a full root folder are reported, and keep what fitted", () => {
  const { volume, output } = volumeAfter("fill");
  const [written, made] = output.split(" ").map(Number);
  assert(written > 200 << 10);
  assertEquals([volume.readFile("/big").length, made], [written, 29]);
});

Deno.test("a crash leaves a sound disk, with what was flushed", () => {
  assertEquals(volumeAfter("crash", 125).text("/log"), "flushed");
});

Deno.test("temporary files go, and the standard streams can be sent to files", () => {
  const { paths, text } = volumeAfter("temporary");
  assertEquals([paths, text("/kept")], [["/given", "/kept"], "12 ab\nmore\n"]);
});

Deno.test("a missing, blank or read-only disk is an error that says so", () => {
  assertEquals(play("append").output, "given: No such device\n");
  assertEquals(play("append", { settings: { devices: { tty: { type: "tty" } } } }).status, 0);
  assertEquals(playOn(new Uint8Array(1 << 16), "append").output, "given: No such device\n");
  const storage = new MemoryStorage(buildDisk({ size: 1 << 20, entries: [GIVEN] }), true);
  const { output } = play("append", { storages: { 0: storage } });
  assertEquals(output, "given: Read-only file system\n");
});

Deno.test("the volume may be a partition", { ignore: lacks("sfdisk") }, () => {
  using folder = scratch();
  for (const label of ["dos", "gpt"]) {
    folder.write("d.img", new Uint8Array(4 << 20));
    peer(folder.root, "sh", "-c", `printf '2048,2048\n4096,2048\n' | sfdisk -X ${label} d.img`);
    const disk = folder.read("d.img");
    disk.set(buildDisk({ size: 1 << 20, entries: [GIVEN] }), 2 << 20);
    assertEquals(playOn(disk, "append").output, "");
    const content = new FatVolume(disk.slice(2 << 20, 3 << 20)).readFile("/given");
    assertEquals(new TextDecoder().decode(content), "some more");
  }
});

Deno.test("a damaged disk gives errors, and never a crash or a hang", () => {
  const entries = ["a", "pond/a long name.text", "pond/deep/b", "pond/deep/c"]
    .map((path, index) => ({ path, content: noise(3000, index) }));
  const sound = buildDisk({ size: 100 << 10, entries });
  assertMatch(playOn(sound.slice(), "walk").output, /^a long name.text 3000 315532800$/m);
  // Slots and the table are mostly zeros, and the files' noise hardly ever is.
  const targets = [...sound.keys()].filter((at) => sound[at] && !(sound[at + 8] && sound[at + 21]));
  for (let seed = 1; seed <= 16; seed++) {
    const disk = sound.slice();
    const random = new Uint16Array(noise(64, seed).slice().buffer);
    for (const each of random.subarray(0, seed % 16 * 2 + 1)) {
      disk[targets[each % targets.length] + each % 2] = each % 3 ? each >> 8 : each >> 12;
    }
    assertEquals(playOn(disk, "walk").status, 0, `seed ${seed}`);
  }
});
