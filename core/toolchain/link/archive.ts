// An archive is a gzipped tar of objects. It is read in memory, so a member's name is only ever text.
//
//   for each member: a 512-byte header, then its bytes up to a multiple of 512 | two blocks of zeros

import { DuckyError } from "../../common/error.ts";
import type { Field } from "../../common/struct/field.ts";
import { bytes, custom, text } from "../../common/struct/fields.ts";
import { Struct } from "../../common/struct/struct.ts";
import { alignUp, formatSize } from "../../common/text/numbers.ts";
import { MAX_CONTENT_SIZE } from "../../object/model.ts";

export interface Member {
  name: string;
  bytes: Uint8Array;
}

export const MAX_UNPACKED_SIZE = MAX_CONTENT_SIZE;

const Header = new Struct("tar header", {
  name: text(100),
  mode: text(8),
  owner: text(8),
  group: text(8),
  size: octal(12),
  time: text(12),
  checksum: octal(8),
  type: text(1),
  link: bytes(100),
  magic: text(6),
  version: text(2),
  rest: bytes(247),
});

const TYPES = { file: "0", oldFile: "", folder: "5", longName: "L", pax: "x", paxGlobal: "g" };
const SKIPPED_TYPES = [TYPES.folder, TYPES.paxGlobal];

function octal(length: number): Field<number> {
  return custom(text(length), {
    decode: (digits) => /^ *[0-7]+[ \0]*$/.test(digits) ? parseInt(digits, 8) : NaN,
    encode: (value: number) => value.toString(8).padStart(length - 1, "0"),
  });
}

export function isArchive([first, second]: Uint8Array): boolean {
  return first === 0x1F && second === 0x8B;
}

export async function readArchive(archive: Uint8Array): Promise<Member[]> {
  const tar = await unpack(archive);
  const members: Member[] = [];
  let longName: string | undefined;
  for (let at = 0; at < tar.length;) {
    const block = tar.subarray(at, at + Header.size);
    if (block.every((byte) => byte === 0)) break;
    const header = block.length === Header.size ? Header.decode(block) : undefined;
    if (header?.checksum !== checksumOf(block) || Number.isNaN(header.size)) {
      throw new DuckyError(`this is gzipped, but it is not a sound tar archive at byte ${at}`);
    }
    const name = longName ?? header.name;
    const content = tar.subarray(at + Header.size, at + Header.size + header.size);
    if (content.length < header.size) throw new DuckyError(`truncated: it ends inside ${name}`);
    at += Header.size + alignUp(header.size, Header.size);
    longName = undefined;
    if (header.type === TYPES.longName || header.type === TYPES.pax) {
      longName = nameIn(content, header.type);
    } else if (header.type === TYPES.file || header.type === TYPES.oldFile) {
      // The tar of macOS keeps each file's attributes in a member beside it.
      if (!/(^|\/)\._[^/]*$/.test(name)) members.push({ name, bytes: content });
    } else if (!SKIPPED_TYPES.includes(header.type)) {
      throw new DuckyError(`its member ${name} is a link or a device, not an object`);
    }
  }
  if (members.length === 0) throw new DuckyError("the archive is empty");
  return members;
}

/** The same members always give the same bytes: there is no owner and no time. */
export async function writeArchive(members: Member[]): Promise<Uint8Array> {
  const parts = members.flatMap(({ name, bytes }) => {
    const encoded = new TextEncoder().encode(name);
    if (encoded.length <= Header.fields.name.size) return entry(name, TYPES.file, bytes);
    return [...entry("@LongLink", TYPES.longName, encoded), ...entry("object", TYPES.file, bytes)];
  });
  const tar = new Blob([...parts, new Uint8Array(2 * Header.size)] as BlobPart[]);
  if (tar.size > MAX_UNPACKED_SIZE) throw tooLarge();
  return await new Response(tar.stream().pipeThrough(new CompressionStream("gzip"))).bytes();
}

function entry(name: string, type: string, content: Uint8Array): Uint8Array[] {
  const [zero, none] = ["0000000", new Uint8Array()];
  const block = Header.encode({
    name,
    mode: "0000644",
    owner: zero,
    group: zero,
    size: content.length,
    time: zero,
    checksum: 0,
    type,
    link: none,
    magic: "ustar",
    version: "00",
    rest: none,
  });
  Header.view(block).checksum = checksumOf(block);
  return [block, content, new Uint8Array(alignUp(content.length, Header.size) - content.length)];
}

/** The sum of a header's bytes, with spaces in place of the checksum itself. */
function checksumOf(block: Uint8Array): number {
  const start = Header.offsets.checksum;
  const blanked = block.slice().fill(0x20, start, start + Header.fields.checksum.size);
  return blanked.reduce((sum, byte) => sum + byte, 0);
}

/** The name that a GNU or a pax extension gives to the member after it. */
function nameIn(content: Uint8Array, type: string): string | undefined {
  const records = new TextDecoder().decode(content.subarray(0, 4096));
  return type === TYPES.pax ? /^\d+ path=(.*)$/m.exec(records)?.[1] : records.split("\0")[0];
}

async function unpack(archive: Uint8Array): Promise<Uint8Array> {
  // Fed in small pieces, since each is inflated whole before we can count it.
  const piece = 1 << 14;
  let fed = 0;
  const source = new ReadableStream<BufferSource>({
    pull: (controller) =>
      fed < archive.length
        ? controller.enqueue(archive.slice(fed, fed += piece))
        : controller.close(),
  });
  const chunks: BlobPart[] = [];
  let size = 0;
  try {
    for await (const chunk of source.pipeThrough(new DecompressionStream("gzip"))) {
      if ((size += chunk.length) > MAX_UNPACKED_SIZE) throw tooLarge();
      chunks.push(chunk);
    }
  } catch (error) {
    if (error instanceof DuckyError) throw error;
    throw new DuckyError("the archive is damaged or cut short: it cannot be unpacked");
  }
  return await new Blob(chunks).bytes();
}

function tooLarge(): DuckyError {
  return new DuckyError(
    `unpacked, the archive is over the limit of ${formatSize(MAX_UNPACKED_SIZE)}`,
  );
}
