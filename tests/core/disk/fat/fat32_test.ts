import { assert, assertEquals, assertThrows } from "@std/assert";
import { DuckyError } from "../../../../core/common/error.ts";
import { MemoryDisk, readBytes } from "../../../../core/disk/byte_device.ts";
import { installImage } from "../../../../core/disk/fat/boot.ts";
import { formatDisk } from "../../../../core/disk/fat/format.ts";
import { chooseLayout } from "../../../../core/disk/fat/geometry.ts";
import { readLayout } from "../../../../core/disk/fat/layout.ts";
import { BootSector32, Summary } from "../../../../core/disk/fat/records.ts";
import { Table } from "../../../../core/disk/fat/table.ts";
import { FatVolume } from "../../../../core/disk/fat/volume.ts";
import { describeDisk } from "../../../../core/disk/info.ts";
import { SparseDisk } from "../../../../core/disk/sparse_disk.ts";
import { contents, fixture, image, noise, problems, surgeon } from "./support.ts";

const [MIB, GIB] = [2 ** 20, 2 ** 30];

Deno.test("the type follows the size or the wish, and a size that it cannot have is refused", () => {
  const choose = (size: number, fat?: 12 | 16 | 32, reserve?: number) => {
    const { bits, clusterSize } = chooseLayout({ size, fat, reserve, image: 0 });
    return `${bits}/${clusterSize}`;
  };
  assertEquals(
    [2 * GIB, 2 * GIB + 1024, 8 * GIB, 9 * GIB, 2048 * GIB - 1024].map((size) => choose(size)),
    ["16/32768", "32/4096", "32/4096", "32/8192", "32/32768"],
  );
  assertEquals(
    [choose(2 * GIB, undefined, 0), choose(33 * MIB, 32), choose(3 * MIB, 16), choose(9 * MIB, 12)],
    ["32/4096", "32/512", "16/512", "12/4096"],
  );
  assertThrows(() => choose(32 * MIB, 32), DuckyError, "too small for FAT32");
  assertThrows(() => choose(2 * MIB, 16), DuckyError, "too small for FAT16");
  assertThrows(() => choose(3 * GIB, 16), DuckyError, "too large for FAT16");
  assertThrows(() => choose(129 * MIB, 12), DuckyError, "too large for FAT12");
  assertThrows(() => choose(2048 * GIB), DuckyError, "ends at 2 TiB");
});

Deno.test("a file may cross cluster 65536 or start beyond it, and must be under 4 GiB", () => {
  const disk = new SparseDisk(16 * GIB);
  formatDisk(disk, {});
  const table = new Table(disk, readLayout(disk));
  for (let cluster = 3; cluster < 0xFFFE; cluster++) table.set(cluster, table.bad);
  table.flush();
  const volume = new FatVolume(disk);
  volume.add([{ path: "across", content: noise(40000) }, { path: "dir/sub/f", content: "beyond" }]);
  assertEquals(volume.readFile("across"), noise(40000));
  assertEquals(new TextDecoder().decode(volume.readFile("dir/sub/f")), "beyond");
  volume.remove("across");
  assertEquals(volume.check().toArray(), []);
  const content = { size: 4 * GIB, chunks: () => [] };
  assertThrows(() => volume.writeFile("huge", content), DuckyError, "less than 4 GiB");
});

Deno.test("the top four bits of an entry are ignored and kept", () => {
  const disk = fixture("fat32");
  const entries = new Uint32Array(disk.buffer, surgeon(disk).layout.tableStart, 8);
  entries.forEach((entry, index) => entries[index] = entry | 0xA0000000);
  new FatVolume(disk).writeFile("f", noise(1500));
  assertEquals([...entries.subarray(3, 6)], [0xA0000004, 0xAFFFFFFF, 0xA0000000]);
  assertEquals(new FatVolume(disk).readFile("f"), noise(1500));
});

Deno.test("with mirroring off, only the active table is read and written", () => {
  const disk = fixture("fat32");
  const { tableStart, tableSize } = surgeon(disk).layout;
  const first = disk.subarray(tableStart, tableStart + tableSize).fill(0x55);
  Object.assign(BootSector32.view(disk).mirroring, { isOff: 1, active: 1 });
  new FatVolume(disk).writeFile("f", noise(1500));
  assertEquals([new FatVolume(disk).readFile("f"), problems(disk)], [noise(1500), []]);
  assert(first.every((byte) => byte === 0x55));
});

Deno.test("the count of free clusters is kept right, and a wrong one is found and repaired", () => {
  const disk = fixture("fat32");
  const summary = Summary.view(disk, 512);
  new FatVolume(disk).writeFile("f", noise(3000));
  assertEquals(summary.freeCount, 107);
  summary.freeCount = 5;
  assertEquals(problems(disk), ["leftover: the count of free clusters is 5, and should be 107"]);
  new FatVolume(disk).repair();
  assertEquals(summary.freeCount, 107);
});

Deno.test("a FAT32 boot sector or root folder that makes no sense is refused with the cause", () => {
  const cases: [Partial<BootSector32>, string][] = [
    [{ version: 0x0102 }, "version 1.2"],
    [{ rootCluster: 0 }, "/: its chain leads to cluster 0"],
    [{ rootCluster: 9 }, "/: its cluster 9 is marked as free"],
    [{ mirroring: { isOff: 1, reserved: 0, active: 2 } }, "table 2 of 2"],
    [{ sectorsPerTable32: 0 }, "table is too small"],
    [{ sectorSize: 7 }, "sectors of 7 bytes"],
  ];
  for (const [fields, cause] of cases) {
    const disk = fixture("fat32");
    Object.assign(BootSector32.view(disk), fields);
    assertThrows(() => new FatVolume(disk).list(), DuckyError, cause);
  }
  const disk = fixture("fat32");
  new FatVolume(disk).add([{ path: "dir" }]);
  surgeon(disk).entry("/dir").cluster = 2;
  assertEquals(
    problems(disk)[0],
    "damage: /dir: the folder holds itself, as it shares cluster 2 with /",
  );
});

Deno.test("an image moves the spare boot sector out of its way, and both get its header", () => {
  const disk = fixture("fat32");
  new FatVolume(disk).writeFile("f", "kept");
  const before = contents(disk);
  const device = new MemoryDisk(disk);
  assertThrows(() => installImage(device, image(16)), DuckyError, "reserves 15 KiB");
  installImage(device, image(15));
  assertEquals([BootSector32.view(disk).backupSector, describeDisk(device).image], [30, 15 << 10]);
  assertEquals(readBytes(device, 30 * 512, 512), readBytes(device, 0, 512));
  assertEquals(disk.slice(1024, 15 << 10), image(15).slice(1024));
  assertEquals([contents(disk), problems(disk)], [before, []]);
});
