// sfdisk makes the tables, and dosfstools and mtools judge what is inside them.

import { assertEquals, assertStringIncludes } from "@std/assert";
import { crc32 } from "../../../core/common/checksum.ts";
import { assertFsckClean, noise, peer } from "../../core/disk/fat/support.ts";
import { lacks } from "../../support/cli.ts";
import { workspace } from "./support.ts";

const ignore = lacks("sfdisk", "fsck.fat", "mkfs.fat", "mcopy");

/** The scripts, with the partition that mkfs.fat formats and the one that we do. */
const TABLES = {
  MBR: {
    script: "d.img3: start=64,size=999\nd.img2: start=1100,type=f\n" +
      "1163,800,6\n2100,601,c\n2800,500,7\n",
    fat: [5, 6],
  },
  GPT: {
    script: "label:gpt\nfirst-lba:34\nd.img7: start=2100,size=601\n" +
      'd.img2: start=1163,size=800,type=U,name="a b"\n',
    fat: [2, 7],
  },
};

for (const [scheme, { script, fat: [theirs, ours] }] of Object.entries(TABLES)) {
  Deno.test(
    `${scheme}: we list what sfdisk does, and keep to one partition`,
    { ignore },
    async () => {
      using folder = workspace();
      const run = (line: string) => peer(folder.root, "sh", "-c", line);
      folder.write("d.img", noise(2 << 20));
      folder.write("table", script);
      folder.write("root/file", noise(5000));
      run("sfdisk d.img < table");
      await folder.refused("ls d.img", "no partition of the disk has a FAT");
      run("mkfs.fat -I --offset 1163 d.img 400 && mcopy -i d.img@@1163S root/file ::theirs");

      const info = JSON.parse(await folder.ok("info d.img --json"));
      const listed = JSON.parse(run("sfdisk -J d.img")).partitiontable.partitions;
      assertEquals([info.scheme, info.partition], [scheme, theirs]);
      assertEquals(
        info.partitions.map((
          p,
        ) => [`d.img${p.number}`, p.start / 512, p.size / 512, p.type, p.name || undefined]),
        listed.map((p) => [p.node, p.start, p.size, p.type, p.name]),
      );
      await folder.ok("get d.img theirs -o copy");
      assertEquals(folder.read("copy"), noise(5000));

      const outside = () => crc32(folder.read("d.img").fill(0, 2100 * 512, 2701 * 512));
      const before = outside();
      await folder.refused("format d.img", "give --partition");
      await folder.refused(`format d.img --partition ${ours}`, "not blank");
      await folder.ok(`format d.img -f --partition ${ours} --from root`);
      await folder.refused("mkdir d.img x", `FAT on partitions ${theirs} and ${ours}; choose one`);
      await folder.ok(`put d.img --partition ${ours} copy`);
      assertStringIncludes(
        await folder.ok("info d.img"),
        `part ${ours}:   FAT12, 300.5 KiB from byte`,
      );
      assertEquals(outside(), before);
      run("for f in file copy; do mcopy -i d.img@@2100S ::$f - | cmp - copy || exit; done");
      const part =
        (await folder.disk(`read d.img --partition ${ours} --block 0 --count 300`)).bytes;
      assertFsckClean(folder.root, folder.write("part.img", part));
    },
  );
}
