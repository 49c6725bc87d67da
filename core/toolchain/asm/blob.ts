// `as -b`: any file as an object. For `a-b.c`, the section `.__a_b_c` holds
//
//   .__a_b_c_size: a word, the number of bytes | .__a_b_c_start: the bytes

import { DuckyError } from "../../common/error.ts";
import { u32 } from "../../common/struct/fields.ts";
import { Struct } from "../../common/struct/struct.ts";
import { formatSize } from "../../common/text/numbers.ts";
import {
  MAX_CONTENT_SIZE,
  type ObjectFile,
  type ObjectSymbol,
  SECTION_FLAGS,
} from "../../object/model.ts";

const Head = new Struct("blob", { size: u32 });
const { read, write, loadable, bss } = SECTION_FLAGS;

export function wrapBlob(
  path: string,
  content: Uint8Array,
  { flags = read | loadable, writable }: { flags?: number; writable?: boolean } = {},
): ObjectFile {
  if (flags & bss) {
    throw new DuckyError("a blob cannot have the flag b: a bss section has no bytes");
  }
  const size = Head.size + content.length;
  if (size > MAX_CONTENT_SIZE) {
    throw new DuckyError(`a blob must be under ${formatSize(MAX_CONTENT_SIZE)}`);
  }
  const bytes = Head.encode({ size: content.length }, new Uint8Array(size));
  bytes.set(content, Head.size);

  const name = `.__${path.replace(/^.*[/\\]/s, "").replace(/\W/gu, "_")}`;
  const shared = { global: true, section: 0, file: path, line: 0 };
  const symbols: ObjectSymbol[] = [
    { ...shared, name: `${name}_size`, address: 0, size: Head.size, type: "word" },
    { ...shared, name: `${name}_start`, address: Head.size, size: content.length, type: "ascii" },
  ];
  const section = { name, flags: writable ? flags | write : flags, base: 0, size, align: 1, bytes };
  return {
    kind: "object",
    sections: [section],
    symbols,
    relocations: [],
    absolutes: [],
    lines: [],
  };
}
