// What `as` and `cc` share of sources: the -D flag, and where a product goes without -o.

import { DuckyError } from "../../core/common/error.ts";
import { isStream } from "../../core/host/files.ts";
import { isStdin } from "../cli/io.ts";

export function parseDefine(text: string): [name: string, value: string] {
  const [, name, value = "1"] = /^([A-Za-z_$][\w$]*(?:\([^)]*\))?)(?:=(.*))?$/s.exec(text) ?? [];
  if (!name) throw new DuckyError(`write NAME or NAME=VALUE, not "${text}"`);
  return [name, value];
}

export function withExtension(path: string, extension: string): string {
  return path.replace(/(?<=[^/\\])\.[^./\\]*$/, "") + extension;
}

/** Beside the source; or stdout, if the source is stdin or a pipe. */
export function outputFor(source: string, extension: string): string {
  return isStdin(source) || isStream(source) ? "-" : withExtension(source, extension);
}
