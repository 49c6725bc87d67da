// The parsers of what the tools write. A change is made beneath the checksums and the compression,
// and now and then on top of them.

import { assertEquals } from "@std/assert";
import { encodeHdt } from "../../core/config/hdt/hdt.ts";
import { hdtToYaml } from "../../core/config/hdt/to_yaml.ts";
import { MemoryDisk } from "../../core/disk/byte_device.ts";
import { describeDisk } from "../../core/disk/fat/info.ts";
import { recognise } from "../../core/formats/recognise.ts";
import { writeArchive } from "../../core/toolchain/link/archive.ts";
import { readObjects } from "../../core/toolchain/link/inputs.ts";
import { buildHdt, FatVolume, link, parseConfig, parseHdt, parseObject } from "../../mod.ts";
import { FIXTURES } from "../support/cli.ts";
import type { Random } from "../support/programs.ts";
import { FILES, filesLike } from "./corpus.ts";
import { mutateBytes } from "./mutate.ts";
import { tolerate, useObject } from "./use.ts";

const OBJECTS = filesLike(/^[\w-]+(\.o)?$/);
const HDTS = [...filesLike(/\.hdt$/), buildHdt(await parseConfig(FILES.get("v1.yaml")!))];
const DISK = Deno.readFileSync(`${FIXTURES}/formats/disk_v1.img`);
const ARCHIVE = await writeArchive([
  { name: "linked.o", bytes: FILES.get("linked.o")! },
  { name: `${"long".repeat(30)}.o`, bytes: FILES.get("linked-library.o")! },
]);
const TAR = await through(ARCHIVE, new DecompressionStream("gzip"));
const TAR_BLOCK = 512;
const TAR_CHECKSUM = { start: 148, end: 156 };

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
    const bytes = mutateFile(random, DISK);
    tolerate(() => describeDisk(new MemoryDisk(bytes)));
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
  },
};
