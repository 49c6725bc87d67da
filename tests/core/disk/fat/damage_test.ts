import { assert, assertEquals, assertMatch, assertThrows } from "@std/assert";
import * as fc from "fast-check";
import { DuckyError } from "../../../../core/common/error.ts";
import { MemoryDisk } from "../../../../core/disk/byte_device.ts";
import { buildDisk } from "../../../../core/disk/fat/format.ts";
import { describeDisk } from "../../../../core/disk/info.ts";
import { BootSector } from "../../../../core/disk/fat/records.ts";
import { FatVolume } from "../../../../core/disk/fat/volume.ts";
import { contents, noise, problems, surgeon } from "./support.ts";

const SOUND = buildDisk({
  size: 64 << 10,
  reserve: 0,
  entries: [
    { path: "/dir/sub/inner", content: noise(100) },
    { path: "/first", content: noise(3000) },
    { path: "/second", content: noise(3000, 2) },
    { path: "/whole", content: "still here" },
  ],
});

type Harm = (disk: ReturnType<typeof surgeon>) => unknown;

function harmed(harm: Harm) {
  const disk = SOUND.slice();
  harm(surgeon(disk));
  return disk;
}

const DAMAGE: [string, Harm, RegExp][] = [
  [
    "a cycle in a file",
    (d) => d.link(d.chain("/first")[2], d.chain("/first")[0]),
    /first: .* cycle/,
  ],
  ["a cycle in a folder", (d) => d.link(d.chain("/dir")[0], d.chain("/dir")[0]), /dir: .* cycle/],
  ["a folder in itself", (d) => d.entry("/dir/sub").cluster = d.chain("/dir")[0], /holds itself/],
  ["the root in a folder", (d) => d.entry("/dir/sub").cluster = 0, /holds itself/],
  ["a size past the chain", (d) => d.entry("/first").size = 0xFFFFFFFF, /but its chain has 3/],
  ["a chain past the size", (d) => d.entry("/first").size = 1, /takes 1 cluster, but/],
  ["a start past the end", (d) => d.entry("/first").cluster = 3000, /3000, which is outside/],
  ["a link to cluster 1", (d) => d.link(d.chain("/first")[0], 1), /1, which is outside/],
  ["a chain into free space", (d) => d.link(d.chain("/first")[1], 0), /marked as free/],
  [
    "shared clusters",
    (d) => d.link(d.chain("/second")[0], d.chain("/first")[1]),
    /shares .* \/first/,
  ],
];

for (const [title, harm, cause] of DAMAGE) {
  Deno.test(`${title} is listed, fails a read, refuses a write and spares other files`, () => {
    const disk = harmed(harm);
    const before = disk.slice();
    const volume = new FatVolume(disk);
    assertMatch(problems(disk)[0], cause);
    assertMatch(assertThrows(() => contents(disk), DuckyError).message, cause);
    assertThrows(() => volume.writeFile("/new", "x"), DuckyError, "damaged");
    assertThrows(() => volume.remove("/whole"), DuckyError, "damaged");
    assertThrows(() => volume.repair(), DuckyError, "damaged");
    assertEquals(disk, before);
    assertEquals(new TextDecoder().decode(volume.readFile("/whole")), "still here");
  });
}

Deno.test("entries after a folder's end are not written over", () => {
  const disk = harmed((d) => d.entry("/first").name[0] = 0);
  assertEquals(problems(disk)[0], "damage: /: there are entries after the folder's end");
  assertThrows(() => new FatVolume(disk).writeFile("/new", "x"), DuckyError, "damaged");
});

Deno.test("bad and repeated names are flaws, and such a file can be removed by its short name", () => {
  const disk = harmed((d) => {
    d.rename("/first", "../escape");
    d.rename("/whole", "SECOND");
  });
  assertEquals(problems(disk), [
    "flaw: /../escape: a name cannot hold /",
    "flaw: /SECOND: an earlier entry is also named SECOND",
  ]);
  for (const path of ["FIRST", "WHOLE"]) new FatVolume(disk).remove(path);
  assertEquals(problems(disk), []);
});

Deno.test("a wrong .. entry is a flaw", () => {
  const disk = harmed((d) => d.entry("/dir").cluster = d.chain("/dir/sub")[0]);
  assertEquals(problems(disk)[0], "flaw: /dir: its . or .. entry is missing or wrong");
});

Deno.test("a long name is not believed once its short name has changed", () => {
  const disk = harmed((d) => d.entry("/first").name[0] = "W".charCodeAt(0));
  assert(contents(disk).has("/WIRST"));
  assertEquals(problems(disk), ["leftover: /: 1 long name part without a file"]);
});

Deno.test("a boot sector that makes no sense is refused with the cause", () => {
  const cases: [Partial<BootSector>, string][] = [
    [{ sectorSize: 0 }, "sectors of 0 bytes"],
    [{ sectorsPerCluster: 3 }, "clusters of 3 sectors"],
    [{ tableCount: 0 }, "no allocation table"],
    [{ rootSlots: 0 }, "root folder no room"],
    [{ sectors16: 3 }, "clusters"],
    [{ sectors16: 60000 }, "table is too small"],
    [{ sectors16: 200 }, "but the disk ends after 65536"],
  ];
  for (const [fields, cause] of cases) {
    const disk = SOUND.slice();
    Object.assign(BootSector.view(disk), fields);
    assertThrows(() => new FatVolume(disk), DuckyError, cause);
  }
});

Deno.test("random damage gives errors of ours, and a write that goes through harms no file", () => {
  const { layout, chain } = surgeon(SOUND);
  const folder = layout.dataStart + (chain("/dir")[0] - 2) * layout.clusterSize;
  const offset = fc.oneof(
    ...[[0, 40], [layout.tableStart, 24], [layout.rootStart, 288], [folder, 128]]
      .map(([min, length]) => fc.integer({ min, max: min + length })),
  );
  const attempt = <T>(work: () => T) => {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof DuckyError)) throw error;
    }
  };
  let writes = 0;
  const property = fc.property(
    fc.array(fc.tuple(offset, fc.nat(255)), { minLength: 1 }),
    (pokes) => {
      const disk = SOUND.slice();
      for (const [at, value] of pokes) disk[at] = value;
      attempt(() => describeDisk(new MemoryDisk(disk)));
      attempt(() => problems(disk));
      const before = attempt(() => contents(disk));
      if (!attempt(() => (new FatVolume(disk).writeFile("/a new file", noise(5000)), true))) return;
      writes++;
      const after = contents(disk);
      assert(after.delete("/a new file"));
      assertEquals(after, before);
    },
  );
  fc.assert(property, { seed: 5, numRuns: 1500 });
  assert(writes > 100, `only ${writes} writes went through`);
});
