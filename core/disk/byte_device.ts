import { DuckyError } from "../common/error.ts";

/** Bytes that a file system can live in: a file on the host, or an image in memory. */
export interface ByteDevice {
  readonly size: number;
  /** Fills all of `into`. */
  read(offset: number, into: Uint8Array): void;
  write(offset: number, data: Uint8Array): void;
  /** Returns once every earlier write would outlast a power cut. */
  sync(): void;
}

/** A disk that is these very bytes: writing changes them in place. */
export class MemoryDisk implements ByteDevice {
  constructor(readonly bytes: Uint8Array) {}

  get size(): number {
    return this.bytes.length;
  }

  read(offset: number, into: Uint8Array): void {
    into.set(this.bytes.subarray(offset, offset + into.length));
  }

  write(offset: number, data: Uint8Array): void {
    this.bytes.set(data, offset);
  }

  sync(): void {}
}

export function checkBounds({ size }: ByteDevice, offset: number, length: number): void {
  if (offset + length <= size) return;
  throw new DuckyError(`byte ${offset + length - 1} is past the end of the disk (${size} bytes)`);
}

/** How much is moved at a time, so that memory does not grow with a file. */
export const CHUNK_SIZE = 1 << 20;

export function readBytes(
  source: Pick<ByteDevice, "read">,
  offset: number,
  length: number,
): Uint8Array {
  const bytes = new Uint8Array(length);
  source.read(offset, bytes);
  return bytes;
}

/** A range, a piece at a time. Each piece is overwritten by the next. */
export function* readChunks(
  source: Pick<ByteDevice, "read">,
  offset: number,
  length: number,
): Generator<Uint8Array> {
  const buffer = new Uint8Array(Math.min(length, CHUNK_SIZE));
  for (let done = 0; done < length; done += buffer.length) {
    const chunk = buffer.subarray(0, length - done);
    source.read(offset + done, chunk);
    yield chunk;
  }
}

export function isZero(bytes: Uint8Array): boolean {
  // Whole disks are tested, so what is aligned goes a word at a time.
  const count = bytes.byteOffset % 4 === 0 ? bytes.length >>> 2 : 0;
  const words = new Int32Array(bytes.buffer, count && bytes.byteOffset, count);
  for (let index = 0; index < count; index++) if (words[index] !== 0) return false;
  return bytes.subarray(4 * count).every((byte) => byte === 0);
}
