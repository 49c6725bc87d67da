// Where a structure's members lie, by gcc's rules for little-endian machines.

import { alignUp } from "../../../common/text/numbers.ts";
import { alignOf, type Member, type RecordDefinition, sizeOf, type Type } from "./types.ts";

export interface Field {
  name?: string;
  type: Type;
  /** Of a bit-field. */
  width?: number;
  packed?: boolean;
  aligned?: number;
}

export interface Packing {
  packed?: boolean;
  aligned?: number;
  /** From `#pragma pack`: no member is aligned to more. */
  limit?: number;
}

/** Completes `record`. */
export function layOut(record: RecordDefinition, fields: Field[], packing: Packing): void {
  const members: Member[] = [];
  let recordAlign = packing.aligned ?? 1;
  /** In bits. */
  let end = 0;
  for (const { name, type, width, packed = packing.packed, aligned } of fields) {
    const natural = alignOf(type);
    const align = Math.min(Math.max(packed ? 1 : natural, aligned ?? 1), packing.limit ?? Infinity);
    let at = record.keyword === "union" ? 0 : end;
    if (width === undefined) {
      at = alignUp(at, 8 * align);
      members.push({ name, type, offset: at / 8, align });
    } else {
      if (aligned) at = alignUp(at, 8 * aligned);
      const straddles = at % (8 * natural) + width > 8 * sizeOf(type);
      if (width === 0 || (straddles && !packed && !packing.limit)) at = alignUp(at, 8 * natural);
      const [offset, unit] = [Math.floor(at / 8), Math.min(align, sizeOf(type), 4)];
      const bits = { first: at % 8, count: width, unit, lead: offset % unit };
      if (name) members.push({ name, type, offset, align, bits });
    }
    end = Math.max(end, at + (width ?? 8 * sizeOf(type)));
    if (name || width === undefined) recordAlign = Math.max(recordAlign, align);
  }
  record.members = members;
  record.align = recordAlign;
  record.size = alignUp(end / 8, recordAlign);
}
