import { assertEquals, assertRejects } from "@std/assert";
import { DuckyError } from "../../../mod.ts";
import type { Project } from "../../../tools/serve/project.ts";
import { encodeWork } from "../../../tools/serve/saved/format.ts";
import { fragmentCarrying, fragmentNaming, readFragment } from "../../../tools/serve/saved/link.ts";
import { packBytes } from "../../../tools/serve/saved/packing.ts";
import { FIXTURES } from "../../support/cli.ts";

const LINK = Deno.readTextFileSync(`${FIXTURES}/formats/workbench_link_v2.txt`).trim();

const projectOf = (...paths: string[]): Project => ({
  name: "p",
  target: "program",
  main: paths[0],
  files: paths.map((path) => ({ path, text: "" })),
});
const carrying = async (text: string) => `#project=${await packBytes(text, "base64url")}`;
const unchecked = async (...projects: Project[]) =>
  carrying(await encodeWork({ projects, disks: [] }));

Deno.test("a link of version 2 opens, and carries the same project when made again", async () => {
  const project = await readFragment(LINK) as Project;
  assertEquals([project.name, project.main, project.optimize], ["squares", "main.c", true]);
  assertEquals(project.files[1], { path: "square.h", text: "int square(int n);\n" });
  assertEquals(await readFragment(await fragmentCarrying(project)), project);
});

Deno.test("a link names a project of any name", async () => {
  for (const name of ["os", "project=1", "a+b & c", "100%", "žluť #2"]) {
    assertEquals(await readFragment(fragmentNaming(name)), name);
  }
});

Deno.test("a link that is cut short, too large or unsafe is refused with the reason", async () => {
  const many = Array.from({ length: 501 }, (_, number) => `${number}.c`);
  const cases = [
    [LINK.slice(0, -8), "damaged, or cut short"],
    ["#project=", "damaged, or cut short"],
    [await carrying(" ".repeat(3 << 20)), "larger than 2 MiB"],
    [await carrying('{"format":"ducky-workbench","version":3}'), "use a newer one"],
    [await unchecked(), "exactly one project"],
    [await unchecked(projectOf(...many)), "at most 500 files"],
    [await unchecked({ ...projectOf("a.c"), name: "n".repeat(201) }), "at most 200 characters"],
    [await unchecked(projectOf("a.c", "a.c")), "already a a.c"],
    [await unchecked(projectOf("a.c", "a.c/b.c")), "already a a.c"],
  ];
  for (const path of ["../up.c", "/root.c", "a\\..\\b.c", "C:x.c", "line\nend.c"]) {
    cases.push([await unchecked(projectOf(path)), "write a name like"]);
  }
  for (const [link, message] of cases) {
    await assertRejects(() => readFragment(link), DuckyError, message);
  }
});
