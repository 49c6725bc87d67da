// The parsers of what the tools write. A change is made beneath the checksums and the compression,
// and now and then on top of them.

import { assertEquals } from "@std/assert";
import { crc32 } from "../../core/common/checksum.ts";
import { encodeHdt } from "../../core/config/hdt/hdt.ts";
import { hdtToYaml } from "../../core/config/hdt/to_yaml.ts";
import { MemoryDisk } from "../../core/disk/byte_device.ts";
import { describeDisk } from "../../core/disk/info.ts";
import { chooseVolume, Slice } from "../../core/disk/partitions/choose.ts";
import { Header as GptHeader } from "../../core/disk/partitions/gpt.ts";
import { recognise } from "../../core/formats/recognise.ts";
import { writeArchive } from "../../core/toolchain/link/archive.ts";
import { readObjects } from "../../core/toolchain/link/inputs.ts";
import { buildHdt, FatVolume, link, parseConfig, parseHdt, parseObject } from "../../mod.ts";
import { fixture } from "../core/disk/fat/support.ts";
import { FIXTURES } from "../support/cli.ts";
import type { Random } from "../support/programs.ts";
import { FILES, filesLike } from "./corpus.ts";
import { mutateBytes } from "./mutate.ts";
import { tolerate, useObject } from "./use.ts";

const OBJECTS = filesLike(/^[\w-]+(\.o)?$/);
const HDTS = [...filesLike(/\.hdt$/), buildHdt(await parseConfig(FILES.get("v1.yaml")!))];
const DISK = Deno.readFileSync(`${FIXTURES}/formats/disk_v1.img`);
const [FAT32_DISK, MBR_DISK, GPT_DISK] = (["fat32", "mbr", "gpt"] as const).map(fixture).map(fill);
const FAT_DISKS = [DISK, DISK, DISK, fill(earlyFloppy())];
const ARCHIVE = await writeArchive([
  { name: "linked.o", bytes: FILES.get("linked.o")! },
  { name: `${"long".repeat(30)}.o`, bytes: FILES.get("linked-library.o")! },
]);
const TAR = await through(ARCHIVE, new DecompressionStream("gzip"));
const TAR_BLOCK = 512;
const TAR_CHECKSUM = { start: 148, end: 156 };

function fill(disk: Uint8Array) {
  new FatVolume(disk).add([{ path: "/docs/sub/Žlutá kachna.txt", content: "q" }]);
  // Zeros are seldom changed, so these chains draw changes to the table and not to their content.
  new FatVolume(disk).add(
    ["/A", "/docs/b"].map((path) => ({ path, content: new Uint8Array(9000) })),
  );
  return disk;
}

function earlyFloppy() {
  const disk = new Uint8Array(160 << 10);
  for (const table of [512, 1024]) disk.set([0xFE, 0xFF, 0xFF], table);
  return disk;
}

function mendGptChecksums(disk: Uint8Array) {
  if (disk.length < 1024) return disk;
  const header = GptHeader.view(disk, 512);
  const array = disk.subarray(header.arraySector * 512);
  header.arrayChecksum = crc32(array.subarray(0, header.entryCount * header.entrySize));
  header.checksum = 0;
  header.checksum = crc32(disk.subarray(512, 512 + header.size));
  return disk;
}

function useDisk(bytes: Uint8Array) {
  tolerate(() => describeDisk(new MemoryDisk(bytes)));
  const before = bytes.slice();
  const place = chooseVolume(new MemoryDisk(before));
  const volume = new FatVolume(bytes);
  const wasSound = volume.check().take(100).toArray().length === 0;
  tolerate(() => {
    for (const { path } of volume.list("/", { recursive: true })) {
      tolerate(() => volume.readFile(path));
    }
  });
  tolerate(() => volume.repair());
  tolerate(() => volume.writeFile("/docs/A new file.txt", "quack".repeat(300)));
  tolerate(() => volume.remove("/docs", { recursive: true }));
  if (wasSound) assertEquals(volume.check().toArray(), [], "changes must keep a disk sound");
  if (!(place instanceof Slice)) return;
  const outside = (disk: Uint8Array) => disk.fill(0, place.start, place.start + place.size);
  assertEquals(outside(bytes), outside(before), "nothing outside the partition may change");
}

function through(bytes: Uint8Array, stream) {
  return new Response(new Blob([bytes as BlobPart]).stream().pipeThrough(stream)).bytes();
}

function mendTarChecksums(tar: Uint8Array) {
  for (let at = 0; at + TAR_BLOCK <= tar.length; at += TAR_BLOCK) {
    const isHeader = new TextDecoder().decode(TAR.subarray(at, at + TAR_BLOCK)).includes("ustar");
    if (!isHeader) continue;
    const block = tar.subarray(at, at + TAR_BLOCK).fill(0x20, TAR_CHECKSUM.start, TAR_CHECKSUM.end);
    const sum = block.reduce((sum, byte) => sum + byte, 0);
    block.set(new TextEncoder().encode(sum.toString(8).padStart(7, "0")), TAR_CHECKSUM.start);
  }
  return tar;
}

/** Whatever is refused is then shown to the recogniser. */
function mutateFile(random: Random, file: Uint8Array) {
  const bytes = mutateBytes(random, file);
  recognise(bytes);
  return bytes;
}

export const BINARY_TARGETS = {
  object(random: Random) {
    useObject(parseObject(mutateFile(random, random.pick(OBJECTS))));
  },

  async archive(random: Random) {
    const bytes = random.chance(10)
      ? mutateFile(random, ARCHIVE)
      : await through(mendTarChecksums(mutateBytes(random, TAR)), new CompressionStream("gzip"));
    const objects = await readObjects([{ name: "a.tgz", bytes }]);
    tolerate(() => link(objects));
  },

  async hdt(random: Random) {
    const { entries } = parseHdt(mutateFile(random, random.pick(HDTS)));
    const rebuilt = await parseConfig(await hdtToYaml(entries)).then(buildHdt, String);
    assertEquals(rebuilt, encodeHdt(entries), "hdt build must undo hdt show");
  },

  fat(random: Random) {
    useDisk(mutateFile(random, random.pick(FAT_DISKS)));
  },

  fat32(random: Random) {
    useDisk(mutateFile(random, FAT32_DISK));
  },

  mbr(random: Random) {
    useDisk(mutateFile(random, MBR_DISK));
  },

  gpt(random: Random) {
    const bytes = mutateFile(random, GPT_DISK);
    useDisk(random.chance(10) ? bytes : mendGptChecksums(bytes));
  },
};
