// The archives that the host's `ar` makes, as a Makefile does for a library.
//
//   "!<arch>\n" | for each member: a 60-byte header of text, then its bytes up to an even length

import { DuckyError } from "../../common/error.ts";
import { bytes, text } from "../../common/struct/fields.ts";
import { Struct } from "../../common/struct/struct.ts";
import type { Member } from "./archive.ts";

const MAGIC = "!<arch>\n";
const MAX_NAME_LENGTH = 4096;

const Header = new Struct("ar header", {
  name: text(16),
  stamps: bytes(32),
  size: text(10),
  end: text(2),
});

const decoder = new TextDecoder();

export function isAr(file: Uint8Array): boolean {
  return /^!<(arch|thin)>\n/.test(decoder.decode(file.subarray(0, MAGIC.length)));
}

export function readAr(file: Uint8Array): Member[] {
  if (decoder.decode(file.subarray(0, MAGIC.length)) !== MAGIC) {
    throw new DuckyError("a thin archive holds no objects; make it without ar's T");
  }
  const members: Member[] = [];
  let longNames: Uint8Array = new Uint8Array();
  for (let at = MAGIC.length; at < file.length; at += at % 2) {
    const header = at + Header.size <= file.length ? Header.decode(file, at) : undefined;
    if (header?.end !== "`\n" || !/^\d+ *$/.test(header.size)) {
      throw new DuckyError(`the archive is damaged or cut short at byte ${at}`);
    }
    let content = file.subarray(at += Header.size, at += Number(header.size));
    let name = header.name.trimEnd();
    if (at > file.length) throw new DuckyError(`truncated: it ends inside ${name}`);
    if (name === "//") longNames = content;
    // GNU's long names are offsets into the member `//`, and BSD's start the member's own bytes.
    if (/^\/\d+$/.test(name)) name = nameAt(longNames.subarray(Number(name.slice(1))));
    else if (/^#1\/\d+$/.test(name)) {
      const length = Number(name.slice(3));
      [name, content] = [nameAt(content.subarray(0, length)), content.subarray(length)];
    }
    const isTable = /^(\/|\/\/|\/SYM64\/|__\.SYMDEF.*)$/.test(name);
    if (!isTable) members.push({ name: name.replace(/\/$/, ""), bytes: content });
  }
  return members;
}

function nameAt(names: Uint8Array): string {
  return decoder.decode(names.subarray(0, MAX_NAME_LENGTH)).split(/[\n\0]/, 1)[0];
}
