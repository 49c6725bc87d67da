// Short ways to assemble and link in tests.

import { assertThrows } from "@std/assert";
import { DuckyError } from "../../core/common/error.ts";
import type { ObjectFile } from "../../core/object/object_file.ts";
import { assemble, type AssembleOptions } from "../../core/toolchain/asm/assemble.ts";
import { link, type LinkOptions } from "../../core/toolchain/link/link.ts";
import { FIXTURES } from "./cli.ts";

export const PROGRAMS = `${FIXTURES}/conformance/programs`;

export const CASES: { name: string; sources: string[]; script: string }[] = JSON.parse(
  Deno.readTextFileSync(`${PROGRAMS}/cases.json`),
);

export const fixture = (name: string) => Deno.readFileSync(`${PROGRAMS}/${name}`);

/** Options that make `files` all that can be included. */
export function withFiles(files: Record<string, string | Uint8Array>): AssembleOptions {
  return { name: "main.s", readFile: (path) => files[path] };
}

/** The bytes of the first section. */
export function bytesOf(source: string | Uint8Array, options?: AssembleOptions) {
  return [...assemble(source, options).object.sections[0].bytes];
}

export function wordsIn(bytes: Uint8Array) {
  return [...new Uint32Array(new Uint8Array(bytes).buffer, 0, bytes.length >> 2)];
}

export function wordsOf(source: string, options?: AssembleOptions) {
  return wordsIn(assemble(source, options).object.sections[0].bytes);
}

/** The error for a source that must be refused with a message that includes `cause`. */
export function refusal(source: string | Uint8Array, cause: string, options?: AssembleOptions) {
  return assertThrows(() => assemble(source, options), DuckyError, cause);
}

/** Links the sources, as the objects 0.o, 1.o and so on. */
export function linkSources(sources: string[], options?: LinkOptions) {
  const inputs = sources.map((source, index) => ({
    name: `${index}.o`,
    object: assemble(source, { name: `${index}.s` }).object,
  }));
  return link(inputs, options);
}

export function sectionOf(file: ObjectFile, name: string) {
  return file.sections.find((section) => section.name === name)!;
}
