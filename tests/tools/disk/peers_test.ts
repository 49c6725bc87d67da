// dosfstools and mtools judge our disks, and we work on theirs.

import { assertEquals, assertStringIncludes } from "@std/assert";
import { FatVolume } from "../../../mod.ts";
import { assertFsckClean, image, noise, peer } from "../../core/disk/fat/support.ts";
import { lacks } from "../../support/cli.ts";
import { type Workspace, workspace } from "./support.ts";

const ignore = lacks("fsck.fat", "mkfs.fat", "mcopy");

function writeTree(folder: Workspace) {
  const names = [
    ...[
      "UPPER.TXT",
      "lower.txt",
      "Mixed.Txt",
      ".hidden",
      "two.dots.here",
      "a b+c",
      "13 letters.ab",
    ],
    ...[
      "É.txt",
      "ÕÜ.TXT",
      "Žluťoučký kůň.txt",
      "日本語",
      "n".repeat(200),
      `${"deep/".repeat(30)}leaf`,
    ],
    ...Array.from({ length: 40 }, (_, index) => `clash/longfilename ${index}.text`),
  ];
  names.forEach((name, index) => folder.write(`tree/${name}`, noise(index * 257, index)));
  folder.write("tree/large", noise(1_200_000));
  Deno.mkdirSync(folder.path("tree/empty"));
}

function assertMtoolsReads(folder: Workspace) {
  assertFsckClean(folder.root, "d.img");
  peer(folder.root, "mcopy", "-s", "-i", "d.img", "::/tree", "theirs");
  peer(folder.root, "diff", "-r", "tree", "theirs");
}

for (
  const flags of [
    "--size 2M",
    "--size 16M --boot k.img --label Ducky",
    "--size 2G",
    "--size 33M --fat 32",
    "--size 3G --boot k.img --label Ducky",
  ]
) {
  Deno.test(`mtools reads and changes a disk made with ${flags}`, { ignore }, async () => {
    using folder = workspace();
    writeTree(folder);
    folder.write("k.img", image(5));
    await folder.ok(`format d.img ${flags}`);
    await folder.ok("put d.img -r tree");
    assertMtoolsReads(folder);
    peer(folder.root, "mdeltree", "-i", "d.img", "::/tree/clash");
    peer(folder.root, "mcopy", "-i", "d.img", "k.img", "::/tree/From mtools");
    assertEquals((await folder.run("disk", ["get", "d.img", "/tree/from mtools"])).bytes, image(5));
    await folder.ok("check d.img");
  });
}

const GEOMETRIES = [
  "-F 12 -s 2 d.img 2880",
  "-F 16 -s 1 -n LABEL d.img 8000",
  "-F 12 -S 2048 -s 16 -f 1 -r 64 d.img 16000",
  "-F 16 -S 4096 -s 1 -R 9 d.img 32000",
  "-F 16 -s 128 d.img 400000",
  "-n LABEL d.img 600000",
  "-F 32 -S 2048 -s 1 -f 1 d.img 140000",
];
for (const geometry of GEOMETRIES) {
  Deno.test(`we read and change a disk from mkfs.fat ${geometry}`, { ignore }, async () => {
    using folder = workspace();
    writeTree(folder);
    peer(folder.root, "mkfs.fat", "-C", ...geometry.split(" "));
    peer(folder.root, "mcopy", "-s", "-i", "d.img", "tree", "::");
    await folder.ok("check d.img");
    await folder.ok("get d.img -r /tree -o ours");
    peer(folder.root, "diff", "-r", "tree", "ours");

    await folder.ok("rm d.img -r /tree/deep");
    Deno.removeSync(folder.path("tree/deep"), { recursive: true });
    folder.write("tree/large", noise(70000, 9));
    folder.write("tree/clash/longfilename new.text", "new");
    await folder.ok("put d.img -r tree");
    assertMtoolsReads(folder);
  });
}

Deno.test("a root folder and a disk that are exactly full are clean", { ignore }, async () => {
  using folder = workspace();
  for (let index = 0; index < 511; index++) folder.write(`root/F${index}`, "");
  await folder.ok("format d.img --size 1M --from root");
  const { fat } = JSON.parse(await folder.ok("info d.img --json"));
  folder.write("LAST", noise(fat.free));
  await folder.ok("put d.img LAST");
  assertFsckClean(folder.root, "d.img");
  await folder.refused("put d.img root/F0 /MORE", "the root folder is full");
  await folder.refused("put d.img LAST /F0", "no room on the disk");
  peer(folder.root, "mcopy", "-i", "d.img", "::LAST", "theirs");
  assertEquals(folder.read("theirs"), noise(fat.free));
});

Deno.test("a name that mtools keeps in code page 850 alone has its case", { ignore }, async () => {
  using folder = workspace();
  await folder.ok("format d.img --size 1M");
  peer(folder.root, "mcopy", "-i", "d.img", folder.write("café.txt", ""), "::");
  const [{ name, shortName }] = JSON.parse(await folder.ok("ls d.img --json"));
  assertEquals([name, shortName], ["café.txt", "CAFÉ.TXT"]);
});

Deno.test("mtools shows our label and times", { ignore }, async () => {
  using folder = workspace();
  Deno.utimeSync(folder.write("F", ""), 0, new Date("2021-03-04T05:06:08Z"));
  await folder.ok("format d.img --size 1M --label quack");
  await folder.ok("put d.img F");
  const listing = peer(folder.root, "mdir", "-i", "d.img");
  assertStringIncludes(listing, "is QUACK");
  assertStringIncludes(listing, "2021-03-04   5:06");
});

Deno.test("an image goes onto their disk only if they reserved room", { ignore }, async () => {
  using folder = workspace();
  folder.write("k.img", image(5));
  peer(folder.root, "mkfs.fat", "-C", "d.img", "1440");
  await folder.refused("boot d.img k.img", "the disk reserves 512 bytes");
  peer(folder.root, "mkfs.fat", "-R", "16", "d.img");
  await folder.ok("boot d.img k.img");
  assertFsckClean(folder.root, "d.img");
});

Deno.test(
  "floppies with no signature, or no parameters at all, work as for mtools",
  { ignore },
  async () => {
    using folder = workspace();
    folder.write("f", noise(5000));
    const copy = "mcopy -i d.img f ::theirs";
    const early = (size: number) =>
      `mformat -C -f ${size} -i d.img :: && ${copy} && dd if=/dev/zero of=d.img count=1 conv=notrunc`;
    for (
      const make of [`mkfs.fat -A -C d.img 720 && ${copy}`, ...[160, 180, 320, 360].map(early)]
    ) {
      peer(folder.root, "sh", "-c", `rm -f d.img; ${make}`);
      const disk = folder.read("d.img");
      const volume = new FatVolume(disk);
      volume.writeFile("ours", volume.readFile("theirs"));
      assertEquals(volume.check().toArray(), [], make);
      folder.write("d.img", disk);
      peer(folder.root, "sh", "-c", "mcopy -i d.img ::ours - | cmp - f");
    }
    assertStringIncludes(await folder.ok("ls d.img"), "theirs");
  },
);
