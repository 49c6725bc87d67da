// The examples folder as the workbench's projects. This runs when the page is built.

import { decodeText } from "../../core/common/text/decode.ts";
import { readFile, statIfPossible } from "../../core/host/files.ts";
import type { Example, SourceFile } from "./project.ts";

/** Each is NAME.s, perhaps with NAME.yaml. */
const PROGRAMS = {
  hello: "Hello, world",
  filter: "Keyboard filter",
  clock: "Clock on a text display",
  picture: "Mandelbrot set",
  cores: "Four cores and a lock",
  tasks: "Two tasks under a timer",
};

/** Each is c/NAME.c, and is known as NAME-c. */
const C_PROGRAMS = { hello: "Hello, world, in C", timer: "Interrupts, in C" };

const FOLDERS: Omit<Example, "files">[] = [
  { name: "words", title: "Word count, in C", target: "program", main: "main.c" },
  { name: "boot", title: "Boot from a raw disk", target: "raw-disk", main: "kernel.s" },
  { name: "os", title: "Ducky OS", target: "fat-disk", main: "kernel.s" },
  { name: "unix", title: "A small Unix, in C", target: "unix", main: "kernel/main.c" },
];

/** The Unix example's own tests, and what `make` leaves in it. */
const LEFT_OUT = ["selftest", "out"];

/** Where examples/boot/kernel.s looks for its message. */
const MESSAGE = { path: "message.txt", block: 16 };

export function readExamples(root: string): Example[] {
  const read = (folder: string, paths: string[]): SourceFile[] =>
    paths.map((path) => ({ path, text: decodeText(readFile(`${folder}/${path}`)) }));

  const programs = Object.entries(PROGRAMS).map(([name, title]): Example => {
    const paths = [`${name}.s`, `${name}.yaml`].filter((path) => statIfPossible(`${root}/${path}`));
    return { name, title, target: "program", main: paths[0], files: read(root, paths) };
  });
  const inC = Object.entries(C_PROGRAMS).map(([name, title]): Example => {
    const files = read(`${root}/c`, [`${name}.c`]);
    return { name: `${name}-c`, title, target: "program", main: files[0].path, files };
  });
  const folders = FOLDERS.map((example): Example => {
    const folder = `${root}/${example.name}`;
    const files = read(folder, list(folder)).map((file) =>
      example.target === "raw-disk" && file.path === MESSAGE.path ? { ...file, ...MESSAGE } : file
    );
    return { ...example, files };
  });
  return [...programs, ...inC, ...folders];
}

/** Files come before folders. An object that a build has left is passed over. */
function list(folder: string): string[] {
  const entries = [...Deno.readDirSync(folder)].sort((a, b) => a.name < b.name ? -1 : 1);
  const isSource = (name: string): boolean => /\.([chs]|ld|md|txt|yaml)$|^Makefile$/.test(name);
  return [
    ...entries.filter(({ isFile, name }) => isFile && isSource(name)).map(({ name }) => name),
    ...entries.filter(({ isDirectory, name }) => isDirectory && !LEFT_OUT.includes(name))
      .flatMap(({ name }) => list(`${folder}/${name}`).map((path) => `${name}/${path}`)),
  ];
}
