import { assert, assertEquals } from "@std/assert";
import { MemoryDisk } from "../../../../core/disk/byte_device.ts";
import { installImage } from "../../../../core/disk/fat/boot.ts";
import { buildDisk } from "../../../../core/disk/fat/format.ts";
import { describeDisk } from "../../../../core/disk/info.ts";
import { identify } from "../../../../core/disk/fat/layout.ts";
import { PlannedDisk } from "../../../../core/disk/fat/planned_disk.ts";
import { FatVolume } from "../../../../core/disk/fat/volume.ts";
import { lacks, scratch } from "../../../support/cli.ts";
import { assertFsckClean, contents, fixture, image, noise, problems } from "./support.ts";

type Write = { offset: number; data: Uint8Array };

/** Remembers its writes, in one batch for each sync. */
class RecordingDisk extends MemoryDisk {
  batches: Write[][] = [[]];

  override write(offset: number, data: Uint8Array) {
    this.batches.at(-1)!.push({ offset, data: data.slice() });
    super.write(offset, data);
  }

  override sync() {
    this.batches.push([]);
  }
}

function record(start: Uint8Array, operation: (disk: MemoryDisk) => void) {
  const disk = new RecordingDisk(start.slice());
  operation(disk);
  assertEquals(disk.batches.at(-1), [], "the last write was not synced");
  return disk;
}

/** The disk after each sector of each write, as a killed process may leave it. */
function* kills(start: Uint8Array, batches: Write[][]) {
  const disk = start.slice();
  for (const { offset, data } of batches.flat()) {
    for (let done = 0; done < data.length;) {
      const sector = data.subarray(done, done + 512 - (offset + done) % 512);
      disk.set(sector, offset + done);
      done += sector.length;
      // What happens in the middle of a long write happens at its ends too.
      if (done <= 2048 || data.length - done <= 1024) yield { disk, isWhole: done === data.length };
    }
  }
}

/** The disk after a power cut that kept one of the writes since the last sync, or all but one. */
function* powerCuts(start: Uint8Array, batches: Write[][]) {
  const apply = (disk: Uint8Array, writes: Write[]) => {
    for (const { offset, data } of writes) disk.set(data, offset);
    return disk;
  };
  const synced = start.slice();
  for (const batch of batches) {
    for (const [index, write] of batch.entries()) {
      yield apply(synced.slice(), [write]);
      yield apply(synced.slice(), batch.toSpliced(index, 1));
    }
    apply(synced, batch);
  }
}

const TYPES = ["FAT12", "FAT16", "FAT32"] as const;
const long = (index: number) => `/dir/${index} ${"n".repeat(140)}`;

/** A fragmented disk with old data in its free clusters, and long names that span clusters. */
function usedDisk(type: (typeof TYPES)[number]) {
  const size = type === "FAT12" ? 128 << 10 : 4200 << 10;
  const disk = type === "FAT32" ? fixture("fat32") : buildDisk({ size, reserve: 8192 });
  installImage(new MemoryDisk(disk), image(3));
  const volume = new FatVolume(disk);
  volume.writeFile("/junk", noise(60000));
  volume.remove("/junk");
  for (let index = 0; index < 7; index++) {
    volume.writeFile(long(index), noise(700 * index, index));
    volume.writeFile(`/file ${index}`, noise(2500, 10 + index));
  }
  for (const path of ["/file 1", "/file 3", long(1)]) volume.remove(path);
  return disk;
}

const OPERATIONS: Record<string, (volume: FatVolume) => void> = {
  "a new file": (volume) => volume.writeFile("/a new file", noise(9000)),
  "a larger replacement": (volume) => volume.writeFile("/file 2", noise(9000)),
  "an empty replacement": (volume) => volume.writeFile(long(4), ""),
  "a folder that grows": (volume) =>
    volume.add([7, 8, 9, 10].map((index) => ({ path: long(index), content: noise(99, index) }))),
  "a root folder that grows": (volume) =>
    volume.add([1, 2].map((index) => ({ path: long(index).slice(4), content: noise(99, index) }))),
  "a tree over an old one": (volume) =>
    volume.add([long(2), long(6), "/dir/sub/deep/x", "/new/y", "/file 0"]
      .map((path, index) => ({ path, content: noise(1500, 50 + index) }))),
  "the removal of a name that spans clusters": (volume) => volume.remove(long(2)),
  "the removal of a tree": (volume) => volume.remove("/dir", { recursive: true }),
};

for (const type of TYPES) {
  for (const [title, operation] of Object.entries(OPERATIONS)) {
    Deno.test(`${type}: stopping anywhere in ${title} leaves each file old or new`, () => {
      const start = usedDisk(type);
      assertEquals(describeDisk(new MemoryDisk(start)).fat?.type, type);
      const { batches, bytes } = record(start, (disk) => operation(new FatVolume(disk)));
      const [before, after] = [contents(start), contents(bytes)];
      const assertOldOrNew = (now: Map<string, string>, paths: Iterable<string>) => {
        for (const path of paths) {
          assert([before.get(path), after.get(path)].includes(now.get(path)), `${path} is harmed`);
        }
      };
      let stops = 0;
      for (const { disk, isWhole } of kills(start, batches)) {
        const now = contents(disk);
        assertOldOrNew(now, [...before.keys(), ...isWhole ? now.keys() : []]);
        assertEquals(problems(disk).filter((each) => !each.startsWith("leftover")), []);
        stops++;
      }
      assert(stops >= 3);
      if (type === "FAT16") return;
      for (const disk of powerCuts(start, batches)) {
        const now = contents(disk);
        assertOldOrNew(now, [...before.keys(), ...after.keys()]);
      }
    });
  }
}

Deno.test(
  "after any stop, a retry and a repair give a clean disk",
  { ignore: lacks("fsck.fat") },
  () => {
    using folder = scratch();
    const start = usedDisk("FAT12");
    const operation = OPERATIONS["a folder that grows"];
    const { batches, bytes } = record(start, (disk) => operation(new FatVolume(disk)));
    const seen = new Set<string>();
    for (const stop of kills(start, batches)) {
      const [repaired, retried] = [stop.disk.slice(), stop.disk.slice()];
      for (const problem of problems(repaired)) {
        seen.add(problem.replace(/\d+ (.*?)s? (in|without)/, "N $1s $2"));
      }
      new FatVolume(repaired).repair();
      assertEquals(contents(repaired), contents(stop.disk));
      assertFsckClean(folder.root, folder.write("d.img", repaired));
      operation(new FatVolume(retried));
      assertEquals(contents(retried), contents(bytes));
    }
    assertEquals(
      [...seen].sort(),
      [
        "leftover: /dir: N long name parts without a file",
        "leftover: N clusters in use by no file",
        "leftover: the copies of the allocation table differ",
      ].sort(),
    );
  },
);

for (const type of ["FAT12", "FAT32"] as const) {
  Deno.test(`${type}: an interrupted install boots the old image, the new one or nothing`, () => {
    const start = usedDisk(type);
    const { batches } = record(start, (disk) => installImage(disk, image(8, 2)));
    const sizes = new Set();
    for (
      const disk of [
        ...powerCuts(start, batches),
        ...kills(start, batches).map((s) => s.disk.slice()),
      ]
    ) {
      const size = describeDisk(new MemoryDisk(disk)).image;
      sizes.add(size);
      const expected = size === 3072 ? image(3) : image(8, 2);
      if (size) assertEquals(disk.slice(1024, size), expected.slice(1024));
      assertEquals(contents(disk), contents(start));
    }
    assertEquals(sizes, new Set([3072, undefined, 8192]));
  });
}

Deno.test("an interrupted format in place leaves the old file system, none or the new one", () => {
  const start = usedDisk("FAT32");
  const entries = [{ path: "dir/new", content: noise(3000) }];
  const plan = new PlannedDisk(start.length, { entries });
  const { batches } = record(start, (disk) => plan.writeOver(disk));
  const outcome = (disk: Uint8Array) =>
    identify(new MemoryDisk(disk)) && JSON.stringify([...contents(disk), ...problems(disk)]);
  const stops = [...powerCuts(start, batches), ...kills(start, batches).map((s) => s.disk.slice())];
  assertEquals(
    new Set(stops.map(outcome)),
    new Set([outcome(start), undefined, outcome(buildDisk({ size: start.length, entries }))]),
  );
});
