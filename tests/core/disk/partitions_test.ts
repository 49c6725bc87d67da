import { assertEquals, assertThrows } from "@std/assert";
import { DuckyError } from "../../../core/common/error.ts";
import { MemoryDisk } from "../../../core/disk/byte_device.ts";
import { installImage } from "../../../core/disk/fat/boot.ts";
import { buildDisk } from "../../../core/disk/fat/format.ts";
import { FatVolume } from "../../../core/disk/fat/volume.ts";
import { describeDisk } from "../../../core/disk/info.ts";
import { openPartition } from "../../../core/disk/partitions/choose.ts";
import { fixture, image, noise } from "./fat/support.ts";

const describe = (disk: Uint8Array) => describeDisk(new MemoryDisk(disk));
const numbers = (disk: Uint8Array) => describe(disk).partitions?.map(({ number }) => number);

/** Sets an entry of the boot record in `sector`. */
function setEntry(
  disk: Uint8Array,
  sector: number,
  index: number,
  ...[type, start, size]: number[]
) {
  const entry = new DataView(disk.buffer, 512 * sector + 446 + 16 * index);
  entry.setUint8(4, type);
  entry.setUint32(8, start, true);
  entry.setUint32(12, size, true);
  return disk;
}

for (const [name, number] of [["mbr", 6], ["gpt", 2]] as const) {
  Deno.test(`${name}: the only FAT partition is filled, and nothing outside it changes`, () => {
    const disk = fixture(name);
    const { fat, partition, partitions } = describe(disk);
    const { start, size } = partitions!.find((each) => each.number === number)!;
    new FatVolume(disk).writeFile("ALL", noise(fat!.free));
    assertEquals(new FatVolume(disk, { partition }).readFile("ALL"), noise(fat!.free));
    assertThrows(() => installImage(new MemoryDisk(disk), image(2)), DuckyError, "partitioned");
    const slice = openPartition(new MemoryDisk(disk), number);
    assertThrows(() => slice.write(size - 1, noise(2)), DuckyError, "past the end");
    assertEquals(disk.fill(0, start, start + size), fixture(name).fill(0, start, start + size));
  });
}

Deno.test("a partition that cannot be used is refused with the cause", () => {
  const cases: [Uint8Array, number | undefined, string][] = [
    [fixture("mbr"), 3, "no partition 3; the disk has partitions 1, 5 and 6"],
    [fixture("mbr"), 2, "only holds other partitions"],
    [fixture("mbr"), 1, "no FAT file system"],
    [fixture("fat32"), 1, "has no partitions"],
    [fixture("mbr").fill(0, 22 * 512), undefined, "no partition of the disk has a FAT"],
    [fixture("mbr").slice(0, 50000), undefined, "but the disk ends after"],
    [setEntry(fixture("mbr"), 0, 2, 0x83, 100, 8), 6, "6 overlaps partition 3"],
    [setEntry(fixture("mbr"), 0, 0, 0x83, 2, 9), 1, "overlaps the partition table"],
    [setEntry(fixture("mbr"), 0, 2, 1, 22, 160), undefined, "FAT on partitions 3 and 6"],
  ];
  for (const [disk, partition, cause] of cases) {
    assertThrows(() => new FatVolume(disk, { partition }), DuckyError, cause);
  }
});

Deno.test("a list of logical partitions ends where it loops or leaves the disk", () => {
  const second = 10 + new DataView(fixture("mbr").buffer).getUint32(10 * 512 + 446 + 24, true);
  for (const link of [0, second - 10, 1 << 30]) {
    assertEquals(numbers(setEntry(fixture("mbr"), second, 1, 5, link, 9)), [1, 2, 5, 6]);
  }
});

Deno.test("a GPT whose header or entries are damaged is read from its copy", () => {
  for (const offset of [512 + 40, 1024 + 128 + 32]) {
    const disk = fixture("gpt");
    disk[offset]++;
    assertEquals(describe(disk), describe(fixture("gpt")));
    disk[disk.length - 512 + 40]++;
    assertThrows(() => describe(disk), DuckyError, "neither copy");
  }
});

Deno.test("a table beats the boot sector that it was written into, unless it is no real one", () => {
  const kindWith = (start: number, size: number) =>
    describe(setEntry(buildDisk({ size: 1 << 16 }), 0, 0, 1, start, size)).kind;
  // mformat describes the whole disk as a partition.
  assertEquals([kindWith(8, 120), kindWith(0, 128), kindWith(8, 121)], [
    "partitioned",
    "fat",
    "fat",
  ]);
});
