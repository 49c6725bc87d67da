// The compiler and the C library, which the worker loads only for a project that has C.

import { type Diagnostic, DuckyError } from "../../../core/common/error.ts";
import type { ObjectFile } from "../../../core/object/model.ts";
import { buildC, type SourceInput, translate } from "../../../core/toolchain/build_c.ts";
import { type CompileOptions, compileToAssembly } from "../../../core/toolchain/cc/compile.ts";
import type { LinkInput } from "../../../core/toolchain/link/link.ts";
import { isC, type Project, readerOf } from "../project.ts";
import type { AssemblyLine } from "../protocol.ts";

interface Translated {
  /** The source and the options. */
  key: string;
  /** Each file that was asked for, and what it held. */
  reads: [path: string, content: unknown][];
  result: ReturnType<typeof translate>;
}

/** The last object of each source, so that typing compiles one file and not all. */
const cache = new Map<string, Translated>();

/** As `cc -g -Wall`. A program whose first source is assembly starts there, and not at `main`. */
export function buildSources(
  project: Project,
  paths: string[],
): { program: ObjectFile; warnings: Diagnostic[] } {
  const options = optionsOf(project);
  const readFile = readerOf(project);
  const messages: Diagnostic[] = [];
  const objects = paths.flatMap((name): LinkInput[] => {
    try {
      const { object, warnings } = translateOnce({ name, source: readFile(name)! }, options);
      messages.push(...warnings);
      return [{ name, object }];
    } catch (error) {
      if (!(error instanceof DuckyError)) throw error;
      messages.push(...error.diagnostics);
      return [];
    }
  });
  if (objects.length < paths.length) throw new DuckyError(messages);
  const { program, warnings } = buildC(objects, { readFile, startFiles: isC(paths[0]) });
  return { program, warnings: [...messages, ...warnings] };
}

export function translateOnce(input: SourceInput, options: CompileOptions): Translated["result"] {
  const key = JSON.stringify([input, options]);
  const old = cache.get(input.name);
  const isSame = ([path, content]: Translated["reads"][0]): boolean =>
    options.readFile!(path) === content;
  if (old?.key === key && old.reads.every(isSame)) return old.result;
  const reads: Translated["reads"] = [];
  const result = translate(input, {
    ...options,
    readFile(path): Uint8Array | string | undefined {
      const content = options.readFile!(path);
      reads.push([path, content]);
      return content;
    },
  });
  cache.set(input.name, { key, reads, result });
  return result;
}

/** What `cc -S` writes, without what is only there for the linker and the debugger. */
export function assemblyOf(project: Project, name: string): AssemblyLine[] | undefined {
  let assembly: string;
  try {
    assembly =
      compileToAssembly(readerOf(project)(name)!, { ...optionsOf(project), name }).assembly;
  } catch (error) {
    if (!(error instanceof DuckyError)) throw error;
    return undefined;
  }
  const listing: AssemblyLine[] = [];
  const [, ownFile] = assembly.split("\n").map((text) => /^\s*\.file (\d+) (".*")$/.exec(text))
    .find((match) => match?.[2] === JSON.stringify(name)) ?? [];
  let line: number | undefined;
  for (const text of assembly.split(/^\s*\.section \.ducky\.debug/m)[0].split("\n")) {
    const [, file, number] = /^\s*\.loc (\d+) (\d+)/.exec(text) ?? [];
    if (file) line = file === ownFile ? Number(number) : undefined;
    if (file || /^\s*\.(file|veneers|global)\b|^\.L(body|end)\./.test(text)) continue;
    if (text === "") line = undefined;
    if (text || listing.at(-1)?.text) {
      listing.push({ text, line: /^\.L/.test(text) ? undefined : line });
    }
  }
  return listing;
}

function optionsOf(project: Project): CompileOptions {
  const optimize = project.optimize ? 2 : 0;
  const includeFolders = project.target === "unix" ? ["include"] : [];
  return { readFile: readerOf(project), includeFolders, debug: true, optimize, warnings: ["all"] };
}
