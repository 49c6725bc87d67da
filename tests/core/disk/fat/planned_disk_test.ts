import { assertEquals, assertThrows } from "@std/assert";
import { DuckyError } from "../../../../core/common/error.ts";
import { buildDisk } from "../../../../core/disk/fat/format.ts";
import { PlannedDisk } from "../../../../core/disk/fat/planned_disk.ts";
import { concat } from "../../../fuzz/mutate.ts";
import { image, noise } from "./support.ts";

Deno.test("a streamed disk has the bytes of one that is built whole", () => {
  const entries = [
    { path: "b/replaced", content: noise(9000, 2) },
    { path: "a", content: noise(1_100_000) },
    { path: "b/replaced", content: "new" },
    { path: "b/empty", content: "" },
    ...Array.from({ length: 40 }, (_, index) => ({ path: `file ${index}`, content: `${index}` })),
  ];
  for (const [size, fat] of [[2 << 20, 12], [33 << 20, 32]] as const) {
    const options = { fat, entries, label: "duck", boot: image(5) };
    const streamed = concat([...new PlannedDisk(size, options).chunks().map((it) => it.slice())]);
    assertEquals(streamed, buildDisk({ size, ...options }));
  }
});

Deno.test("a file that does not fit is refused before any output, and one that changes during it", () => {
  const plan = (size: number) =>
    new PlannedDisk(1 << 20, { entries: [{ path: "f", content: { size, chunks: () => [] } }] });
  assertThrows(() => plan(1 << 20), DuckyError, "no room");
  const chunks = plan(5).chunks();
  assertThrows(() => [...chunks], DuckyError, "shrank");
});
