// The examples folder as the workbench's projects. This runs when the page is built.

import { decodeText } from "../../core/common/text/decode.ts";
import { readFile, statIfPossible } from "../../core/host/files.ts";
import type { Example, SourceFile } from "./project.ts";

const PROGRAMS = {
  hello: "Hello, world",
  filter: "Keyboard filter",
  clock: "Clock on a text display",
  picture: "Mandelbrot set",
  cores: "Four cores and a lock",
  tasks: "Two tasks under a timer",
};

/** Where examples/boot/kernel.s looks for its message. */
const MESSAGE_BLOCK = 16;

export function readExamples(root: string): Example[] {
  const read = (folder: string, paths: string[]): SourceFile[] =>
    paths.map((path) => ({ path, text: decodeText(readFile(`${root}/${folder}/${path}`)) }));
  const list = (folder: string): string[] =>
    Array.from(Deno.readDirSync(`${root}/os/${folder}`))
      .filter(({ isFile, name }) => isFile && name !== "README.md")
      .map(({ name }) => folder + name).sort();

  const programs = Object.entries(PROGRAMS).map(([name, title]): Example => {
    const paths = [`${name}.s`, `${name}.yaml`].filter((path) => statIfPossible(`${root}/${path}`));
    return { name, title, target: "program", main: paths[0], files: read(".", paths) };
  });
  const [message, ...bootSources] = read("boot", ["message.txt", "kernel.s", "machine.yaml"]);
  return [...programs, {
    name: "boot",
    title: "Boot from a raw disk",
    target: "raw-disk",
    main: "kernel.s",
    files: [...bootSources, { ...message, block: MESSAGE_BLOCK }],
  }, {
    name: "os",
    title: "Ducky OS",
    target: "fat-disk",
    main: "kernel.s",
    files: read("os", ["", "programs/", "files/"].flatMap(list)),
  }];
}
