// A project that is laid out as examples/unix is, built by that example's own recipe.

import type { Diagnostic } from "../../../core/common/error.ts";
import { FatVolume } from "../../../core/disk/fat/volume.ts";
import { ADDRESSES } from "../../../core/isa/architecture.ts";
import { buildUnix } from "../../../examples/unix/recipe.ts";
import { type Project, readerOf } from "../project.ts";
import { translateOnce } from "./c.ts";
import type { Product } from "./product.ts";

export function makeUnix(project: Project): { product: Product; warnings: Diagnostic[] } {
  const { kernel, programs, disk, warnings } = buildUnix({
    paths: project.files.map(({ path }) => path),
    readFile: readerOf(project),
    optimize: project.optimize ? 2 : 0,
    translate: translateOnce,
  });
  const volume = new FatVolume(disk);
  const entriesIn = (folder: string): Product["entries"] =>
    volume.list(folder).flatMap(({ path, content }) =>
      content ? [{ path, content: volume.readFile(path) }] : [{ path }, ...entriesIn(path)]
    );
  const userPrograms = [...programs].map(([name, program]) => (
    { name, program, base: ADDRESSES.start }
  ));
  return {
    product: { program: kernel, userPrograms, entries: entriesIn("/"), diskSize: disk.length },
    warnings,
  };
}
