import { DuckyError } from "../../common/error.ts";

/** A file's bytes, which need not all be in memory at once. */
export interface Content {
  readonly size: number;
  /** The bytes in order. A chunk is valid only until the next is asked for. */
  chunks(): Iterable<Uint8Array>;
}

/** Text stands for its UTF-8. */
export type FileData = Content | Uint8Array | string;

export function toContent(data: FileData): Content {
  if (typeof data === "string") return toContent(new TextEncoder().encode(data));
  return data instanceof Uint8Array ? { size: data.length, chunks: () => [data] } : data;
}

/** The chunks of `content`, which must add up to its size. Errors call it `name`. */
export function* checkedChunks(name: string, content: Content): Generator<Uint8Array> {
  let left = content.size;
  for (const chunk of content.chunks()) {
    left -= chunk.length;
    if (left < 0) throw new DuckyError(`${name} grew while it was being copied`);
    yield chunk;
  }
  if (left > 0) throw new DuckyError(`${name} shrank while it was being copied`);
}

/** Writes `content` and then zeros, `length` bytes in all. */
export function copyPadded(
  name: string,
  content: Content,
  length: number,
  write: (position: number, data: Uint8Array) => void,
): void {
  let position = 0;
  for (const chunk of checkedChunks(name, content)) {
    write(position, chunk);
    position += chunk.length;
  }
  if (position < length) write(position, new Uint8Array(length - position));
}
