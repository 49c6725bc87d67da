import { assertEquals } from "@std/assert";
import { buildDisk, FatVolume } from "../../../mod.ts";
import { osDisk } from "../../examples/support.ts";
import { scratch } from "../../support/cli.ts";
import { PRELUDE } from "../../support/machine.ts";
import type { Stories } from "./support.ts";

const decode = (bytes: Uint8Array) => new TextDecoder().decode(bytes);

export const DISKS: Stories = {
  async "open a disk, add a file, boot it, and download a disk that passes disk check"(open) {
    await using tab = await open();
    await tab.pick("Disks");
    await tab.upload("Open…", "os.img", osDisk({ "docs/inner.txt": "deep" }));
    await tab.press("docs/");
    await tab.shows("#listing", "inner.txt");
    await tab.upload("Add files…", "a &amp; b.txt", "added in the browser\n");
    await tab.shows("#listing", "a &amp; b.txt");
    await tab.press("Boot");
    await tab.prints("Type help");

    await tab.reload();
    await tab.press("Run");
    await tab.prints("Type help");
    await tab.type("cat docs/a &amp; b.txt");
    await tab.prints("added in the browser");
    await tab.pick("Disks");
    using folder = scratch();
    folder.write("os.img", await tab.download("Download"));
    assertEquals((await folder.run("disk", ["check", "os.img"])).status, 0);
    const got = await folder.run("disk", ["get", "os.img", "docs/a &amp; b.txt", "-o", "-"]);
    assertEquals(got.stdout, "added in the browser\n");
  },

  async "a guest's writes are downloaded, and kept over a reload"(open) {
    const disk = buildDisk({ size: 1 << 20, entries: [{ path: "note.txt", content: "before" }] });
    const offset = new TextDecoder("latin1").decode(disk).indexOf("before");
    await using tab = await open();
    await tab.write(`${PRELUDE}
      BIO(SID, 0) BIO(BLOCK, ${offset >> 10}) BIO(COUNT, 1) BIO(ADDR, 0x9000)
      STORE(0x9000 + ${offset % 1024}, 0x44434241)
      BIO(STATUS, BIO_DMA | BIO_WRITE)
      hlt 0`);
    await tab.pick("Disks");
    await tab.upload("Open…", "data.img", disk);
    await tab.shows("#listing", "note.txt");
    await tab.press("Run");
    await tab.shows("#state", "Halted");
    assertEquals(decode(await tab.download("Download note.txt")), "ABCD\0\0");
    await tab.reload();
    await tab.pick("Disks");
    assertEquals(
      decode(new FatVolume(await tab.download("Download")).readFile("note.txt")),
      "ABCD\0\0",
    );
  },

  async "building the system again keeps the files that were added to its disk"(open) {
    await using tab = await open("#os");
    await tab.pick("Disks");
    await tab.upload("Add files…", "mine.txt", "still here\n");
    await tab.shows("#listing", "mine.txt");
    await tab.upload("Add files…", "large.bin", new Uint8Array(1000 << 10));
    await tab.shows("#error-notice", "no room on the disk: this takes 1000 KiB");
    await tab.press("duck.txt");
    await tab.write("a new duck\n");
    await tab.press("Run");
    await tab.prints("Type help");
    await tab.type("cat mine.txt\ncat duck.txt");
    await tab.prints(/still here.*a new duck/s);
  },

  async "names stay text, and a bad disk is explained"(open) {
    await using tab = await open();
    await tab.pick("Disks");
    await tab.upload("Open…", "<i>tiny.img", "short");
    await tab.shows("#error-notice", "<i>tiny.img: a disk in the browser has 1 KiB to 64 MiB");
    await tab.upload("Open…", "<i>blank.img", new Uint8Array(4096));
    await tab.shows("#listing", "shows no files");
    await tab.press("Boot");
    await tab.prints("not bootable");
    await tab.shows("#leave-disk", "<i>blank.img");
    assertEquals(await tab.page.locator("i").count(), 0);
  },
};
