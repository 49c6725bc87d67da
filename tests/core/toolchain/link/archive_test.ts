import { assertEquals, assertRejects } from "@std/assert";
import { DuckyError } from "../../../../core/common/error.ts";
import {
  MAX_UNPACKED_SIZE,
  readArchive,
  writeArchive,
} from "../../../../core/toolchain/link/archive.ts";
import { lacks, scratch } from "../../../support/cli.ts";

const MEMBERS = [
  { name: "a.o", bytes: Uint8Array.of(1, 2, 3) },
  { name: `${"é".repeat(70)}.o`, bytes: new Uint8Array(512).fill(7) },
];

const gzip = (parts: BlobPart[]) =>
  new Response(new Blob(parts).stream().pipeThrough(new CompressionStream("gzip"))).bytes();

Deno.test("an archive gives back its members, and the same members give the same bytes", async () => {
  const archive = await writeArchive(MEMBERS);
  assertEquals(await readArchive(archive), MEMBERS);
  assertEquals(await writeArchive(MEMBERS), archive);
});

Deno.test("tar reads our archives, and we read its", { ignore: lacks("tar") }, async () => {
  using folder = scratch();
  const tar = (...args: string[]) => {
    assertEquals(new Deno.Command("tar", { args, cwd: folder.root }).outputSync().code, 0);
  };
  tar("xzf", folder.write("ours.tgz", await writeArchive(MEMBERS)));
  for (const format of ["gnu", "pax"]) {
    tar("czf", "theirs.tgz", `--format=${format}`, ...MEMBERS.map(({ name }) => name));
    assertEquals(await readArchive(folder.read("theirs.tgz")), MEMBERS);
  }
});

Deno.test("a damaged archive is refused", async () => {
  const archive = await writeArchive(MEMBERS);
  for (const length of [2, 20, archive.length - 4]) {
    await assertRejects(() => readArchive(archive.subarray(0, length)), DuckyError, "cut short");
  }
  await assertRejects(async () => readArchive(await gzip(["text"])), DuckyError, "not a sound tar");
  await assertRejects(async () => readArchive(await writeArchive([])), DuckyError, "is empty");
});

Deno.test("an archive that unpacks past the limit is refused", async () => {
  const zeros = new Uint8Array(1 << 20);
  const bomb = await gzip(Array((MAX_UNPACKED_SIZE >> 20) + 1).fill(new Blob([zeros])));
  await assertRejects(() => readArchive(bomb), DuckyError, "over the limit of 256 MiB");
});
