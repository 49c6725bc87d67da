import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { DiskFile } from "../../../core/host/disk_file.ts";
import { image, noise } from "../../core/disk/fat/support.ts";
import { scratch } from "../../support/cli.ts";
import { workspace } from "./support.ts";

Deno.test("create makes a sparse disk, whose far blocks can be written and read", async () => {
  using folder = workspace();
  await folder.ok("create big.img --size 8G");
  await folder.ok("write big.img --block 8388607", { stdin: "the end" });
  const { size, blocks } = Deno.statSync(folder.path("big.img"));
  assertEquals(size, 8 * 2 ** 30);
  assert(blocks! < 1000);
  assertStringIncludes(await folder.ok("read big.img --block 8388607"), "the end");
});

Deno.test("a new disk is made where a dangling link leads", async () => {
  using folder = workspace();
  Deno.symlinkSync("real.img", folder.path("link"));
  await folder.ok("create link --size 1K");
  assertEquals(folder.read("real.img"), new Uint8Array(1024));
});

Deno.test("an existing disk is replaced only with -f", async () => {
  using folder = workspace();
  folder.write("d.img", "precious");
  await folder.refused("create d.img --size 1K", "give -f");
  await folder.refused("create d.img --size 1K", "-R", { permissions: ["-W"] });
  await folder.refused("create d.img -f --size 1000", "try 1024", { status: 2 });
  await folder.refused("create d.img -f", "--size is missing", { status: 2 });
  await folder.ok("create d.img -f --size 1K");
  assertEquals(folder.read("d.img"), new Uint8Array(1024));
});

Deno.test("write pads to a block and leaves the others, and read gives them back", async () => {
  using folder = workspace();
  folder.write("d.img", noise(4096));
  folder.write("data", noise(1025, 2));
  await folder.ok("write d.img --block 1 data");
  const expected = noise(4096).fill(0, 1024, 3072);
  expected.set(noise(1025, 2), 1024);
  assertEquals(folder.read("d.img"), expected);
  assertEquals((await folder.disk("read d.img --block 1 --count 3")).bytes, expected.slice(1024));
  await folder.ok("write d.img --block 2", { stdin: "Quack\x1b" });
  await folder.ok("read d.img --block 2 --hex -o dump");
  assertEquals(
    folder.text("dump").split("\n")[0],
    "00000800  51 75 61 63 6b 1b 00 00 00 00 00 00 00 00 00 00  |Quack...........|",
  );
});

Deno.test("a pipe too long to hold in memory, or to sync only at its end, arrives whole", async () => {
  using folder = workspace();
  const stdin = noise(33 << 20);
  await folder.ok("create d.img --size 33M");
  await folder.ok("write d.img --block 0", { stdin });
  assertEquals(folder.read("d.img"), stdin);
});

Deno.test("blocks past the end, and the disk as its own input or output, are refused", async () => {
  using folder = workspace();
  folder.write("d.img", noise(4100));
  await folder.refused("write d.img --block 3", "blocks 3 to 4 reach past", { stdin: noise(1025) });
  await folder.refused("write d.img --block 0 /dev/zero", "no room", { permissions: ["-A"] });
  await folder.refused("read d.img --block 4", "block 4 is past the end: the disk has 4 blocks");
  await folder.refused("write d.img --block 0 d.img", "also an input");
  await folder.refused("read d.img --block 0 -o d.img", "also an input");
  await folder.refused("read . --block 0", "must be a regular file");
});

Deno.test("info tells blank, raw, bootable and FAT disks apart, and shows use", async () => {
  using folder = workspace();
  const info = async () => JSON.parse(await folder.ok("info d.img --json"));
  await folder.ok("create d.img --size 2M");
  assertEquals((await info()).kind, "blank");
  await folder.ok("write d.img --block 2047", { stdin: "x" });
  assertEquals((await info()).kind, "raw");
  await folder.ok("write d.img --block 0", { stdin: image(3) });
  const { kind, blocks, image: size } = await info();
  assertEquals([kind, blocks, size], ["bootable", 2048, 3072]);
  await folder.ok("format d.img -f --label duck");
  await folder.ok("put d.img - /f", { stdin: noise(5000) });
  const { bootable, fat } = await info();
  assertEquals([bootable, fat.type, fat.label, fat.used], [false, "FAT12", "DUCK", 5120]);
  await folder.ok("boot d.img", { stdin: image(3) });
  assertStringIncludes(await folder.ok("info d.img"), "FAT12, bootable");
  const { stderr } = await folder.disk("write d.img --block 0", { stdin: image(3) });
  assertStringIncludes(stderr, "overwrote a FAT file system");
});

Deno.test("exFAT and NTFS are refused by name", async () => {
  using folder = workspace();
  for (const [maker, name] of [["EXFAT", "exFAT"], ["NTFS", "NTFS"]]) {
    folder.write("d.img", `...${maker}`.padEnd(1024));
    await folder.refused("ls d.img", `the disk holds ${name}`);
  }
});

Deno.test("while a disk has a writer, others are refused and readers are not", async () => {
  using folder = workspace();
  await folder.ok("format d.img --size 1M");
  {
    using _held = DiskFile.open(folder.path("d.img"), { writable: true });
    for (const line of ["write --block 0", "mkdir x", "format -f", "create -f --size 1K"]) {
      await folder.refused(line.replace(" ", " d.img "), "in use");
    }
    await folder.ok("ls d.img");
  }
  await folder.ok("mkdir d.img x");
});

Deno.test("a missing disk is named as missing, with the way to make one", async () => {
  using folder = scratch();
  const { stderr } = await folder.run("disk", ["mkdir", "none.img", "/a"]);
  assertStringIncludes(stderr, "none.img: error: no such file or folder; `disk format --size`");
});
