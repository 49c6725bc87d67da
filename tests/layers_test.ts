import { assertEquals } from "@std/assert";
import { walkSync } from "@std/fs";
import { dirname, join, relative } from "node:path";
import { ROOT } from "./support/cli.ts";

/** From the top. */
const LAYERS = [
  "scripts",
  "editors",
  "tools",
  // The workbench builds the Unix example by its recipe.
  "examples/unix/recipe.ts",
  ...["debug", "host", "formats", "machine", "toolchain", "disk", "config", "object", "isa"]
    .map((name) => `core/${name}`),
  "core/common",
];

/** Every source file, with the files that it imports: lazily, or for their types, too. */
const IMPORTS = new Map(
  ["core", "tools", "scripts", "editors"]
    .flatMap((folder) => [...walkSync(ROOT + folder)])
    .concat({ path: `${ROOT}examples/unix/recipe.ts` })
    .filter(({ path }) => path.endsWith(".ts"))
    .map(({ path }) => [
      relative(ROOT, path),
      [...Deno.readTextFileSync(path).matchAll(/(?:from |import\(?\s*)"(\.[^"]+\.ts)"/g)]
        .map(([, target]) => relative(ROOT, join(dirname(path), target))),
    ]),
);

const layerOf = (path) => LAYERS.findIndex((layer) => `${path}/`.startsWith(`${layer}/`));

Deno.test("every source file is in a layer, and imports only from its own and those below", () => {
  assertEquals([...IMPORTS.keys()].filter((path) => layerOf(path) < 0), []);
  const upward = [...IMPORTS].flatMap(([path, targets]) =>
    targets.filter((target) => layerOf(target) < layerOf(path)).map((target) => [path, target])
  );
  assertEquals(upward, []);
});

Deno.test("no file imports itself by way of others", () => {
  const cycles = [];
  const done = new Set();
  const visit = (path, way) => {
    if (way.includes(path)) return void cycles.push(way.slice(way.indexOf(path)));
    if (done.has(path)) return;
    for (const target of IMPORTS.get(path)) visit(target, [...way, path]);
    done.add(path);
  };
  for (const path of IMPORTS.keys()) visit(path, []);
  assertEquals(cycles, []);
});

Deno.test("in core, only host/ touches Deno or Node", () => {
  const touching = [...IMPORTS.keys()]
    .filter((path) => path.startsWith("core/") && !path.startsWith("core/host/"))
    .filter((path) =>
      /\bDeno\.\w|"node:|\bconsole\.\w+\(/.test(Deno.readTextFileSync(ROOT + path))
    );
  assertEquals(touching, []);
});
