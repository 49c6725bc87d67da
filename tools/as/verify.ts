import { DuckyError } from "../../core/common/error.ts";
import { formatRow, listing } from "../../core/object/listing.ts";
import type { ObjectFile } from "../../core/object/model.ts";
import { assemble } from "../../core/toolchain/asm/assemble.ts";

/** `--verify-disassemble`: throws unless what `objdump -D` shows assembles to the same bytes. */
export function verifyListing(file: string, object: ObjectFile): void {
  const text = [...listing(object).map(formatRow)].join("\n");
  const again = assemble(text, { name: `the listing of ${file}` }).object;
  for (const [index, { name, size, bytes }] of object.sections.entries()) {
    const other = again.sections[index];
    if (other?.size === size && bytes.every((byte, at) => byte === other.bytes[at])) continue;
    throw new DuckyError(`the listing of ${name} assembles to other bytes`, { file });
  }
}
