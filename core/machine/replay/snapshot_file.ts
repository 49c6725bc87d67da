// A snapshot as bytes:
//
//   header | gzip of: JSON, then the byte arrays that it refers to
//
// In the JSON, {"$bytes": [offset, length]} is a byte array, and {"$bigint": "digits"} a long number.

import { crc32 } from "../../common/checksum.ts";
import { DuckyError } from "../../common/error.ts";
import { text, u32 } from "../../common/struct/fields.ts";
import { Struct } from "../../common/struct/struct.ts";
import { formatSize } from "../../common/text/numbers.ts";
import { MAX_MEMORY_SIZE } from "../../isa/architecture.ts";
import { checkSnapshot } from "./snapshot_check.ts";
import type { Snapshot } from "./snapshot_model.ts";

/** Version 2 adds the system coprocessor. A machine without one is still written as version 1. */
const VERSION = 2;
const MAGIC = "DUCKYSNP";
const MAX_JSON_SIZE = 64 << 20;
const MAX_DATA_SIZE = 3 * MAX_MEMORY_SIZE;
/** How a Python pickle starts: with its protocol, or in the oldest ones with a class or a mark. */
const PICKLE = /^(\x80|c[\w.]+\n|\([cdi])/;

/** How each of our formats starts, in every version. */
export const Signature = new Struct("signature", { magic: text(8), version: u32 });
/** The sizes are those before compression. The checksum is of all that follows the header. */
const Header = Signature.extend("header", { jsonSize: u32, dataSize: u32, checksum: u32 });

export async function encodeSnapshot(snapshot: Snapshot): Promise<Uint8Array> {
  const arrays: Uint8Array[] = [];
  let dataSize = 0;
  let version = 1;
  const json = new TextEncoder().encode(JSON.stringify(snapshot, (key, value) => {
    if (key === "systemCoprocessor" && value) version = VERSION;
    if (typeof value === "bigint") return { $bigint: String(value) };
    if (!(value instanceof Uint8Array)) return value;
    arrays.push(value);
    dataSize += value.length;
    return { $bytes: [dataSize - value.length, value.length] };
  }));
  if (dataSize > MAX_DATA_SIZE || json.length > MAX_JSON_SIZE) {
    const [data, text] = [MAX_DATA_SIZE, MAX_JSON_SIZE].map(formatSize);
    throw new DuckyError(`a snapshot holds at most ${data} of data, described in ${text}`);
  }
  const stream = new Blob([json, ...arrays] as BlobPart[]).stream();
  const body = await new Response(stream.pipeThrough(new CompressionStream("gzip"))).bytes();
  const file = new Uint8Array(Header.size + body.length);
  file.set(body, Header.size);
  const sizes = { jsonSize: json.length, dataSize };
  const header = { magic: MAGIC, version, ...sizes, checksum: crc32(body) };
  return Header.encode(header, file);
}

export async function decodeSnapshot(file: Uint8Array): Promise<Snapshot> {
  if (PICKLE.test(String.fromCharCode(...file.subarray(0, 64)))) {
    throw new DuckyError("this is a Python pickle; the original Ducky's snapshots are not read");
  }
  checkSignature(file, "snapshot", MAGIC, VERSION);
  const { jsonSize, dataSize, checksum } = Header.decode(file);
  const body = file.subarray(Header.size);
  if (crc32(body) !== checksum) throw damaged("its checksum is wrong, or it is cut short");
  if (jsonSize > MAX_JSON_SIZE || dataSize > MAX_DATA_SIZE) throw damaged("it is too large");
  return checkSnapshot(parse(await inflate(body, jsonSize + dataSize), jsonSize));
}

export function checkSignature(file: Uint8Array, what: string, magic: string, last: number): void {
  const signature = file.length >= Signature.size ? Signature.decode(file) : undefined;
  if (signature?.magic !== magic) throw new DuckyError(`this is not a Ducky ${what}`);
  if (signature.version < 1 || signature.version > last) {
    throw new DuckyError(
      `this ${what} has format version ${signature.version}, and only up to ${last} is read; ` +
        "a newer release may have written it",
    );
  }
}

async function inflate(body: Uint8Array, size: number): Promise<Uint8Array> {
  const content = new Uint8Array(size);
  const stream = new Blob([body as BlobPart]).stream().pipeThrough(new DecompressionStream("gzip"));
  let length = 0;
  try {
    await stream.pipeTo(
      new WritableStream({
        write(chunk): void {
          content.set(chunk, length);
          length += chunk.length;
        },
      }),
    );
  } catch {
    throw damaged("it does not decompress to the size in its header");
  }
  if (length < size) throw damaged("it is shorter than its header says");
  return content;
}

function parse(content: Uint8Array, jsonSize: number): unknown {
  const data = content.subarray(jsonSize);
  try {
    return JSON.parse(new TextDecoder().decode(content.subarray(0, jsonSize)), (_, value) => {
      if (value?.$bigint !== undefined) return BigInt(value.$bigint);
      if (value?.$bytes === undefined) return value;
      const [offset, length] = value.$bytes;
      return new Uint8Array(data.buffer, data.byteOffset + offset, length);
    });
  } catch {
    throw damaged("its JSON cannot be read");
  }
}

function damaged(cause: string): DuckyError {
  return new DuckyError(`the snapshot is damaged: ${cause}`);
}
