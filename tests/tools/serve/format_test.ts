import { assertEquals, assertRejects } from "@std/assert";
import { DuckyError, FatVolume } from "../../../mod.ts";
import { MAX_DISK_SIZE } from "../../../tools/serve/project.ts";
import { decodeWork, encodeWork } from "../../../tools/serve/saved/format.ts";
import { FIXTURES } from "../../support/cli.ts";

const SAVED = Deno.readTextFileSync(`${FIXTURES}/formats/workbench_v1.json`);
const changed = (change: object) => JSON.stringify({ ...JSON.parse(SAVED), ...change });

Deno.test("saved work of version 1 opens, and is the same when saved again", async () => {
  const work = await decodeWork(SAVED);
  assertEquals(work.projects.map(({ name, main }) => [name, main]), [["homework", "main.s"]]);
  const note = new FatVolume(work.disks[0].bytes).readFile("/note.txt");
  assertEquals(new TextDecoder().decode(note), "Quack.\n");
  assertEquals(await decodeWork(await encodeWork(work)), work);
});

Deno.test("saved work of version 2 opens, with its new target and setting", async () => {
  const work = await decodeWork(Deno.readTextFileSync(`${FIXTURES}/formats/workbench_v2.json`));
  assertEquals(work.projects.map(({ name, target, optimize }) => [name, target, optimize]), [
    ["squares", "program", true],
    ["system", "unix", undefined],
  ]);
  assertEquals(await decodeWork(await encodeWork(work)), work);
});

Deno.test("saved work that is newer, damaged or too large is refused with the reason", async () => {
  const huge = { name: "huge", bytes: new Uint8Array(MAX_DISK_SIZE + 1) };
  const project = { name: "p", target: "program", main: "gone.s", files: [] };
  const cases = [
    [changed({ version: 3 }), "of version 3, and this workbench reads up to 2"],
    [SAVED.slice(0, 200), "not work that the workbench has saved"],
    ["null", "not work that the workbench has saved"],
    [changed({ projects: [null] }), "damaged"],
    [changed({ projects: [project] }), "damaged"],
    [changed({ disks: [{ name: "d", bytes: "AAAA" }] }), "disk d is damaged"],
    [await encodeWork({ projects: [], disks: [huge] }), "larger than 64 MiB"],
  ];
  for (const [text, message] of cases) {
    await assertRejects(() => decodeWork(text), DuckyError, message);
  }
});
