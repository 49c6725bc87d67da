// A frame as a PNG file: 8-bit RGBA, with no filtering.

import { crc32 } from "../../../common/checksum.ts";
import type { Field } from "../../../common/struct/field.ts";
import { text, u8 } from "../../../common/struct/fields.ts";
import { Struct } from "../../../common/struct/struct.ts";
import { toPixels } from "./font.ts";
import type { Frame } from "./frame.ts";

const SIGNATURE = Uint8Array.of(0x89, 0x50, 0x4E, 0x47, 0x0D, 0x0A, 0x1A, 0x0A);
const NO_FILTER = Uint8Array.of(0);
const RGBA = { bitDepth: 8, colourType: 6, compression: 0, filter: 0, interlace: 0 };

const bigEndian: Field<number> = {
  size: 4,
  align: 1,
  read: (view, offset) => view.getUint32(offset),
  write: (view, offset, value) => view.setUint32(offset, value),
};

const ChunkStart = new Struct("chunk", { length: bigEndian, type: text(4) });
const ChunkEnd = new Struct("end of a chunk", { checksum: bigEndian });
const ImageHeader = new Struct("image header", {
  width: bigEndian,
  height: bigEndian,
  bitDepth: u8,
  colourType: u8,
  compression: u8,
  filter: u8,
  interlace: u8,
});

export async function encodePng(frame: Frame): Promise<Uint8Array> {
  const { width, height, rgba } = toPixels(frame);
  const lines = Array.from({ length: height }, (_, y) => [
    NO_FILTER,
    rgba.subarray(4 * width * y, 4 * width * (y + 1)),
  ]);
  const deflated = new Blob(lines.flat() as BlobPart[]).stream()
    .pipeThrough(new CompressionStream("deflate"));
  return new Blob([
    SIGNATURE,
    ...chunk("IHDR", ImageHeader.encode({ width, height, ...RGBA })),
    ...chunk("IDAT", await new Response(deflated).bytes()),
    ...chunk("IEND", new Uint8Array()),
  ] as BlobPart[]).bytes();
}

function chunk(type: string, data: Uint8Array): Uint8Array[] {
  const start = ChunkStart.encode({ length: data.length, type });
  return [start, data, ChunkEnd.encode({ checksum: crc32(type, data) })];
}
