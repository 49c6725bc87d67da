import { assert, assertEquals, assertThrows } from "@std/assert";
import * as fc from "fast-check";
import { DuckyError } from "../../../../core/common/error.ts";
import { MemoryDisk } from "../../../../core/disk/byte_device.ts";
import { buildDisk } from "../../../../core/disk/fat/format.ts";
import { describeDisk } from "../../../../core/disk/info.ts";
import { FatVolume } from "../../../../core/disk/fat/volume.ts";
import { lacks, scratch } from "../../../support/cli.ts";
import { assertFsckClean, contents, digest, fixture, FOLDER, noise, problems } from "./support.ts";

const BAD_NAMES = ["what?", "dot."];
const name = fc.constantFrom(
  ...["a", "a", "a", "A", "B.TXT", "B.TXT", "long name 1.text", "long name 2.text"],
  ...["žluť", "ŽLUŤ", "x".repeat(200), "y".repeat(255), ".hidden", ...BAD_NAMES],
);
const names = fc.array(name, { minLength: 1, maxLength: 3 });
const size = fc.oneof(fc.constantFrom(undefined, 0, 1, 1023, 1024, 1025), fc.nat(30000));
const operation = fc.oneof(
  {
    weight: 3,
    arbitrary: fc.record({ add: fc.array(fc.record({ names, size }), { maxLength: 3 }) }),
  },
  { weight: 1, arbitrary: fc.record({ remove: fc.nat(), recursive: fc.boolean() }) },
);

/** Paths, with a digest of the content or `FOLDER`. */
type Model = Map<string, string>;

/** Whether the file system must take the entry. */
function addToModel(model: Model, names: string[], value: string) {
  let path = "";
  for (const [depth, name] of names.entries()) {
    if (BAD_NAMES.includes(name)) return false;
    const typed = `${path}/${name}`;
    const old = [...model.keys()].find((each) => each.toUpperCase() === typed.toUpperCase());
    const isLast = depth === names.length - 1;
    const wanted = isLast ? value : FOLDER;
    if (old && (model.get(old) === FOLDER) !== (wanted === FOLDER)) return false;
    if (old && isLast && old !== typed) return false;
    model.set(path = old ?? typed, wanted);
  }
  return true;
}

function removeFromModel(model: Model, path: string, recursive: boolean) {
  const below = [...model.keys()].filter((each) => each.startsWith(`${path}/`));
  for (const each of below) model.delete(each);
  return model.delete(path) && (recursive || below.length === 0);
}

function checkSequences(
  numRuns: number,
  blank: Uint8Array,
  inspect: (disk: Uint8Array) => void = () => {},
) {
  const seen = { done: 0, refused: 0, full: 0 };
  const sequences = fc.array(operation, { minLength: 10, maxLength: 40, size: "max" });
  const property = fc.property(sequences, (operations) => {
    const disk = blank.slice();
    const volume = new FatVolume(disk);
    let model: Model = new Map();
    operations.forEach((operation, step) => {
      const [before, next] = [disk.slice(), new Map(model)];
      let [isValid, mostNeeded, run] = [true, 0, () => {}];
      if ("add" in operation) {
        const entries = operation.add.map(({ names, size }, index) => {
          const content = size === undefined ? undefined : noise(size, 10 * step + index);
          isValid &&= addToModel(next, names, content ? digest([content]) : FOLDER);
          // Its last cluster, and one for each folder that is made or grows.
          mostNeeded += (size ?? 0) + 1024 * (1 + names.length);
          return { path: names.join("/"), content };
        });
        run = () => volume.add(entries);
      } else {
        const path = [...model.keys(), "/missing"][operation.remove % (model.size + 1)];
        isValid = removeFromModel(next, path, operation.recursive);
        run = () => volume.remove(path.toUpperCase(), operation);
      }
      if (!isValid) {
        assertThrows(run, DuckyError);
        seen.refused++;
      } else {
        try {
          run();
          model = next;
          seen.done++;
        } catch (error) {
          const { free } = describeDisk(new MemoryDisk(before)).fat!;
          if (mostNeeded <= free || !/no room on the disk/.test(String(error))) throw error;
          seen.full++;
        }
      }
      if (model !== next) assertEquals(disk, before, "a refusal changed the disk");
      assertEquals(contents(disk), model);
      assertEquals(problems(disk), []);
    });
    inspect(disk);
  });
  fc.assert(property, { seed: numRuns, numRuns });
  assert(Object.values(seen).every((count) => count > 0), JSON.stringify(seen));
}

Deno.test("sequences of operations agree with a model, and refusals change no byte", () => {
  checkSequences(60, buildDisk({ size: 96 << 10 }));
  checkSequences(40, fixture("fat32"));
});

Deno.test("fsck.fat finds nothing after such sequences", { ignore: lacks("fsck.fat") }, () => {
  using folder = scratch();
  checkSequences(
    25,
    buildDisk({ size: 96 << 10 }),
    (disk) => assertFsckClean(folder.root, folder.write("d.img", disk)),
  );
});
