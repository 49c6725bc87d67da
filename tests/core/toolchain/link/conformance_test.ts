// The original's objects, executables and images, for the same sources.

import { assertEquals } from "@std/assert";
import { readInclude } from "../../../../core/host/includes.ts";
import {
  assemble,
  buildImage,
  link,
  parseObject,
  parseScript,
  writeObject,
} from "../../../../mod.ts";
import { CASES, fixture, PROGRAMS } from "../../../support/toolchain.ts";

const original = (source: string) => parseObject(fixture(`built/${source.replace(".s", ".o")}`));
const ours = (source: string) => {
  const options = { name: `${PROGRAMS}/${source}`, readFile: readInclude, lines: true };
  const { object, warnings } = assemble(fixture(source), options);
  assertEquals(warnings, []);
  return parseObject(writeObject(object));
};

for (const { name, sources, script } of CASES) {
  Deno.test(`${name} gives the original's image, from its source, its objects and its executable`, () => {
    const expected = fixture(`built/${name}.img`);
    for (const objectOf of [ours, original]) {
      const inputs = sources.map((name) => ({ name, object: objectOf(name) }));
      const { program } = link(inputs, { script: parseScript(fixture(script)) });
      assertEquals(buildImage(parseObject(writeObject(program)), { bio: true }), expected);
    }
    assertEquals(buildImage(parseObject(fixture(`built/${name}`)), { bio: true }), expected);
  });
}

Deno.test("symbols have the original's types and sizes", () => {
  for (const source of CASES.flatMap(({ sources }) => sources)) {
    const [actual, expected] = [ours(source), original(source)].map(({ symbols, sections }) =>
      symbols.map(({ name, global, section, address, type, size }) =>
        [name, global, sections[section].name, address - sections[section].base, type, size].join()
      ).sort()
    );
    assertEquals(actual, expected);
  }
});
