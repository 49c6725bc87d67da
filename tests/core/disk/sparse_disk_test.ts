import { assertEquals, assertThrows } from "@std/assert";
import * as fc from "fast-check";
import { DuckyError } from "../../../core/common/error.ts";
import { readBytes } from "../../../core/disk/byte_device.ts";
import { SparseDisk } from "../../../core/disk/sparse_disk.ts";
import { noise } from "./fat/support.ts";

Deno.test("a sparse disk behaves as an array does, wherever appends and writes are cut", () => {
  const piece = fc.tuple(fc.nat(3000), fc.nat(2))
    .map(([length, seed]) => seed ? noise(length, seed) : new Uint8Array(length));
  const property = fc.property(
    fc.array(piece, { minLength: 1 }),
    fc.array(fc.tuple(fc.nat(), piece)),
    (pieces, writes) => {
      const disk = new SparseDisk();
      for (const each of pieces) disk.append(each);
      const model = Uint8Array.from(pieces.flatMap((each) => [...each]));
      for (const [place, data] of writes) {
        const offset = place % (model.length + 1);
        const fitting = data.subarray(0, model.length - offset);
        assertEquals(
          readBytes(disk, offset, fitting.length),
          model.slice(offset, offset + fitting.length),
        );
        disk.write(offset, fitting);
        model.set(fitting, offset);
      }
      assertEquals(readBytes(disk, 0, disk.size), model);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 40 });
});

Deno.test("only blocks that are not zero count against a sparse disk's limit", () => {
  const disk = new SparseDisk(2 ** 40, 2048);
  disk.write(0, new Uint8Array(1 << 16));
  disk.write(2 ** 39 - 1, Uint8Array.of(1, 2));
  assertEquals([disk.storedSize(), ...readBytes(disk, 2 ** 39 - 2, 4)], [2048, 0, 1, 2, 0]);
  assertEquals([...disk.storedBlocks()].map(([block]) => block), [2 ** 29 - 1, 2 ** 29]);
  assertThrows(() => disk.write(0, Uint8Array.of(1)), DuckyError, "at most 2 KiB");
  assertThrows(() => readBytes(disk, 2 ** 40, 1), DuckyError, "past the end");
});
