import { assert, assertEquals, assertThrows } from "@std/assert";
import { crc32 } from "../../../../core/common/checksum.ts";
import { DuckyError } from "../../../../core/common/error.ts";
import { MemoryDisk, readBytes } from "../../../../core/disk/byte_device.ts";
import { installImage } from "../../../../core/disk/fat/boot.ts";
import { buildDisk, formatDisk } from "../../../../core/disk/fat/format.ts";
import { describeDisk } from "../../../../core/disk/info.ts";
import { readLayout } from "../../../../core/disk/fat/layout.ts";
import { FatVolume } from "../../../../core/disk/fat/volume.ts";
import { SparseDisk } from "../../../../core/disk/sparse_disk.ts";
import { FIXTURES } from "../../../support/cli.ts";
import { contents, image, noise, problems, surgeon } from "./support.ts";

const blank = () => buildDisk({ size: 1 << 20 });
const files = (...paths: string[]) => paths.map((path) => ({ path, content: path }));

function assertRefused(disk: Uint8Array, change: (volume: FatVolume) => void, cause: string) {
  const before = disk.slice();
  assertThrows(() => change(new FatVolume(disk)), DuckyError, cause);
  assertEquals(disk, before);
}

Deno.test("short names follow the specification's rules", () => {
  const expected = {
    "README": "README",
    "hello.txt": "HELLO.TXT",
    "Read me.first.text": "README~1.TEX",
    ".profile": "PROFIL~1",
    "a+b.c": "A_B~1.C",
    "ıß🦆": "___~1",
    "CON": "CON~1",
    "aux.c": "AUX~1.C",
    "Nul": "NUL~1",
    "lpt1.txt": "LPT1~1.TXT",
    "console": "CONSOLE",
  };
  const volume = new FatVolume(blank());
  volume.add(files(...Object.keys(expected)));
  assertEquals(
    volume.list().map((entry) => [entry.name, entry.shortName]),
    Object.entries(expected),
  );
});

Deno.test("clashing short names are numbered, around those that are still to come", () => {
  const volume = new FatVolume(blank());
  const names = Array.from({ length: 120 }, (_, index) => `d/longfilename${index}.txt`);
  volume.add(files(...names, "d/longfi~2.txt"));
  const short = volume.list("d").map(({ shortName }) => shortName);
  assertEquals([0, 1, 8, 119, 120].map((index) => short[index]), [
    "LONGFI~1.TXT",
    "LONGFI~3.TXT",
    "LONGF~10.TXT",
    "LONG~121.TXT",
    "LONGFI~2.TXT",
  ]);
  assertEquals(volume.stat("D/long~121.txt").name, "longfilename119.txt");
});

Deno.test("a bad or clashing name is refused with its cause, and so is all that came with it", () => {
  const disk = buildDisk({ size: 1 << 20, entries: files("dir/é.txt", "a long name") });
  const cases = {
    "a:b": "cannot hold :",
    "a\nb": "control character",
    "end ": "end with a dot or a space",
    "\uD800": "valid Unicode",
    ["x".repeat(256)]: "at most 255",
    ["deep/".repeat(9000)]: "nested too deeply",
    "../x": "out of the root",
    "dir/É.txt": "differ only in case",
    "FINE": "differ only in case",
    "ALONGN~1": "short name of /a long name",
    "dir": "is a folder",
    "/": "is a folder",
    "a long name/x": "is a file",
  };
  for (const [path, cause] of Object.entries(cases)) {
    assertRefused(disk, (volume) => volume.add(files("fine", path)), cause);
  }
});

Deno.test("nothing outside ASCII folds into it, and the exact spelling wins", () => {
  const names = ["sıra.txt", "sira.txt", "ſo", "so", "été", "other"];
  const disk = buildDisk({ size: 1 << 20, entries: files(...names) });
  surgeon(disk).rename("/other", "ÉTÉ");
  const volume = new FatVolume(disk);
  const read = (path: string) => new TextDecoder().decode(volume.readFile(path));
  assertEquals(["SıRA.TXT", "SIRA.TXT", "ſO", "SO", "été", "ÉTÉ"].map(read), names);
  for (const path of ["sira.txt", "ÉTÉ"]) volume.remove(path);
  assertEquals([volume.find("sira.txt"), read("sıra.txt"), read("ÉTÉ")], [
    undefined,
    names[0],
    "été",
  ]);
});

Deno.test("a replaced file gets the archive bit, and keeps its other bits and OS/2's word", () => {
  const disk = buildDisk({ size: 1 << 20, entries: files("f") });
  const entry = Object.assign(surgeon(disk).entry("/f"), { attributes: 0x03, clusterHigh: 7 });
  new FatVolume(disk).writeFile("f", "new");
  assertEquals([entry.attributes, entry.clusterHigh, problems(disk)], [0x23, 7, []]);
});

Deno.test("a label's first byte 05 stands for E5", () => {
  const disk = buildDisk({ size: 1 << 20, label: "xle" });
  disk[surgeon(disk).layout.rootStart] = 0x05;
  assertEquals(describeDisk(new MemoryDisk(disk)).fat!.label, "ÕLE");
});

Deno.test("a full disk says so, keeps the old file, and has room again after a removal", () => {
  const disk = blank();
  const { free } = describeDisk(new MemoryDisk(disk)).fat!;
  assertRefused(
    disk,
    (volume) => volume.writeFile("all", noise(free + 1)),
    "1 KiB more than is free",
  );
  new FatVolume(disk).writeFile("all", noise(free));
  assertRefused(disk, (volume) => volume.add([{ path: "dir" }]), "no room");
  assertRefused(disk, (volume) => volume.writeFile("all", "x"), "remove it first");
  new FatVolume(disk).remove("all");
  assertEquals(describeDisk(new MemoryDisk(disk)).fat!.free, free);
});

Deno.test("content that is not as long as it said harms no file and takes no room", () => {
  const disk = buildDisk({ size: 1 << 20, entries: files("old") });
  const before = contents(disk);
  for (const [length, cause] of [[99, "shrank"], [5000, "grew"]] as const) {
    const content = { size: 100, chunks: () => [noise(length)] };
    assertThrows(() => new FatVolume(disk).writeFile("old", content), DuckyError, cause);
    assertEquals([contents(disk), problems(disk)], [before, []]);
  }
});

Deno.test("times are kept to two seconds, within the years that FAT has", () => {
  const volume = new FatVolume(blank());
  const stored = (time: string) => {
    volume.add([{ path: "f", content: "", modified: new Date(time) }]);
    return volume.stat("f").modified.toISOString();
  };
  assertEquals(stored("2024-02-29T23:59:59Z"), "2024-02-29T23:59:58.000Z");
  assertEquals(stored("1970-01-01T00:00:00Z"), "1980-01-01T00:00:00.000Z");
  assertEquals(stored("2200-01-01T00:00:00Z"), "2107-12-31T23:59:58.000Z");
});

Deno.test("at every size, clusters start on blocks and their count is far from FAT12's limit", () => {
  const types = new Set();
  for (let blocks = 4060; blocks < 4170; blocks++) {
    const disk = new SparseDisk(blocks << 10);
    formatDisk(disk, { reserve: 0 });
    const { bits, clusterCount, clusterSize, dataStart } = readLayout(disk);
    assertEquals([dataStart % 1024, clusterSize % 1024], [0, 0]);
    assert(Math.abs(clusterCount - 4085) >= 16);
    assertEquals(new TextDecoder().decode(readBytes(disk, 54, 5)), `FAT${bits}`);
    types.add(bits);
  }
  assertEquals(types, new Set([12, 16]));
});

Deno.test("a disk has the standard jump, or the boot header and the image from block 1", () => {
  assertEquals([...blank().subarray(0, 4)], [0xEB, 0x3C, 0x90, 0x44]);
  const disk = buildDisk({ size: 1 << 20, boot: image(0xEB) });
  assertEquals([...disk.subarray(0, 4), ...disk.subarray(510, 512)], [0xEB, 0, 0, 0, 0x55, 0xAA]);
  assertEquals(disk.slice(1024, 0xEB << 10), image(0xEB).slice(1024));
});

Deno.test("a new image may be twice the size, touches only the reserve, and must fit in it", () => {
  const disk = buildDisk({ size: 4 << 20, boot: image(400), entries: files("a", "b/c") });
  const { reserved } = describeDisk(new MemoryDisk(disk)).fat!;
  const fileSystem = disk.slice(reserved);
  installImage(new MemoryDisk(disk), image(800, 2));
  assertEquals(disk.slice(1024, 800 << 10), image(800, 2).slice(1024));
  assertEquals(disk.slice(reserved), fileSystem);
  assertRefused(disk, () => installImage(new MemoryDisk(disk), image(801)), "reserves 800 KiB");
});

Deno.test("an image without a header gets one, and what is no image is refused", () => {
  const build = (boot: Uint8Array) => buildDisk({ size: 1 << 20, boot });
  assertEquals(build(image(3).fill(0, 0, 4).subarray(0, 2304))[0], 3);
  assertThrows(() => build(image(3).subarray(0, 2048)), DuckyError, "truncated");
  for (const bytes of [noise(0), noise(3), noise(5000), new Uint8Array(1024)]) {
    assertThrows(() => build(bytes), DuckyError, "neither an executable nor an image");
  }
});

Deno.test("the same options give the bytes that release 1.0 gave", () => {
  const entries = files("A", "dir/a long name", "console.c");
  const sums = [1440 << 10, 5 << 20]
    .map((size) => crc32(buildDisk({ size, label: "duck", boot: image(3), entries })));
  assertEquals(sums, [0x38E31097, 0xCCC8C420]);
});

Deno.test("a disk that release 1.0 wrote still opens", () => {
  const disk = Deno.readFileSync(`${FIXTURES}/formats/disk_v1.img`);
  const { image: size, fat } = describeDisk(new MemoryDisk(disk));
  assertEquals([size, fat?.label, problems(disk)], [2048, "FIRST", []]);
  assertEquals(new FatVolume(disk).readFile("/docs/Žlutá kachna.txt"), noise(1500));
});
