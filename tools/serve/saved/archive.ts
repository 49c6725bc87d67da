// A project as a zip of ordinary files, with a script that builds and runs it as the page does.

import { strToU8, type Zippable, zipSync } from "fflate";
import { baseName, checkPath, isC, isConfiguration, type Project, sourcesOf } from "../project.ts";

const UNIX_HOST = 3;
const EXECUTABLE_FILE = 0o100755;

/** A name for the zip and for the folder in it, whatever the project's own holds. */
export function folderOf({ name }: Project): string {
  return name.replace(/[^\p{L}\p{N}_]+/gu, "-").replace(/^-|-$/g, "") || "project";
}

export function zipOf(project: Project): Uint8Array {
  const folder = folderOf(project);
  const paths = project.files.map(({ path }) => path);
  const entries: Zippable = {};
  for (const { path, text } of project.files) {
    // Saved work may hold any path, and one that leaves the folder must not be unpacked.
    checkPath(path, []);
    entries[`${folder}/${path}`] = strToU8(text);
  }
  const script = freeName("run.sh", paths);
  entries[`${folder}/${script}`] = [
    strToU8(scriptOf(project, freeName("build", paths))),
    { os: UNIX_HOST, attrs: EXECUTABLE_FILE << 16 },
  ];
  return zipSync(entries);
}

function freeName(wish: string, paths: string[]): string {
  return paths.some((path) => path.split("/")[0] === wish) ? freeName(`_${wish}`, paths) : wish;
}

function scriptOf(project: Project, out: string): string {
  const configuration = project.files.find(({ path }) => isConfiguration(path));
  const machine = configuration ? ` --machine-config ${word(configuration.path)}` : "";
  const isUnix = project.target === "unix";
  const disk = isUnix ? "out/unix.img" : `${out}/disk.img`;
  const what = project.target === "program" ? `${out}/program` : `--disk ${disk}`;
  return [
    "#!/bin/sh",
    "# Builds the project and runs it. Arguments go to `ducky vm`.",
    "set -e",
    'cd "$(dirname "$0")"',
    ...isUnix ? ["make -s DUCKY=ducky"] : [`mkdir -p ${out}`, ...buildCommands(project, out)],
    `exec ducky vm${machine} ${what} "$@"`,
    "",
  ].join("\n");
}

function* buildCommands(project: Project, out: string): Generator<string> {
  const { target, files, optimize } = project;
  const link = (sources: string[], output: string): string => {
    const words = sources.map(word).join(" ");
    if (!sources.some(isC)) return `ducky as -g ${words} -o - | ducky ld -o ${word(output)}`;
    const start = isC(sources[0]) ? "" : " -nostartfiles";
    return `ducky cc -g -Wall -O${optimize ? 2 : 0}${start} ${words} -o ${word(output)}`;
  };
  yield link(sourcesOf(project), `${out}/program`);
  if (target === "raw-disk") {
    yield `ducky img --bio ${out}/program -o ${out}/program.img`;
    yield `ducky disk create -f ${out}/disk.img --size 1M`;
    yield `ducky disk write ${out}/disk.img --block 0 ${out}/program.img`;
    for (const { path, block } of files) {
      if (block !== undefined) {
        yield `ducky disk write ${out}/disk.img --block ${block} ${word(path)}`;
      }
    }
  }
  if (target === "fat-disk") {
    yield `mkdir -p ${out}/root`;
    if (files.some(({ path }) => path.startsWith("files/"))) yield `cp -R files/. ${out}/root`;
    for (const { path } of files) {
      const [, name] = /^programs\/(.+)\.s$/.exec(path) ?? [];
      if (!name) continue;
      const folder = name.slice(0, -baseName(name).length);
      if (folder) yield `mkdir -p ${word(`${out}/root/${folder}`)}`;
      yield link([path], `${out}/root/${name}`);
    }
    yield `ducky disk format -f ${out}/disk.img --size 1M --boot ${out}/program --from ${out}/root`;
  }
}

/** A path as one word of the shell's, which no tool takes for a flag. */
function word(path: string): string {
  const safe = /^[-@]/.test(path) ? `./${path}` : path;
  return /^[\w./-]+$/.test(safe) ? safe : `'${safe.replaceAll("'", `'\\''`)}'`;
}
