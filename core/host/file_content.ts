// The host's files and standard input as content for a disk, read a chunk at a time.

import { DuckyError } from "../common/error.ts";
import { formatSize } from "../common/text/numbers.ts";
import { CHUNK_SIZE } from "../disk/byte_device.ts";
import { type Content, toContent } from "../disk/fat/content.ts";
import { onFile, type Reader, writeAll } from "./files.ts";

/** A stream that is longer than this waits in a temporary file instead of in memory. */
const MAX_HELD_SIZE = 16 << 20;

/** A regular file. It is opened now, so that a failure comes before anything is written. */
export function fileContent(path: string, size: number): Content {
  const open = (): Deno.FsFile => onFile(path, "read", () => Deno.openSync(path));
  open().close();
  return {
    size,
    *chunks(): Generator<Uint8Array> {
      using file = open();
      yield* readToEnd(path, file, size);
    },
  };
}

/** All that a pipe has to give, since whether it fits must be known before it is written. */
export function streamContent(name: string, stream: Reader, limit: number): Content {
  const held = new Uint8Array(MAX_HELD_SIZE);
  let spool: Deno.FsFile | undefined;
  let size = 0;
  for (const chunk of readToEnd(name, stream, limit)) {
    const end = size + chunk.length;
    if (end > limit) {
      throw new DuckyError(`no room on the disk: ${name} has more than ${formatSize(limit)}`);
    }
    if (end <= held.length) held.set(chunk, size);
    else {
      onFile("a temporary file", "write", () => {
        if (!spool) writeAll(spool = openNameless(), held.subarray(0, size));
        writeAll(spool, chunk);
      });
    }
    size = end;
  }
  const file = spool;
  if (!file) return toContent(held.subarray(0, size));
  return {
    size,
    chunks(): Iterable<Uint8Array> {
      file.seekSync(0, Deno.SeekMode.Start);
      return readToEnd(name, file, size);
    },
  };
}

/** A file that vanishes with this process. */
function openNameless(): Deno.FsFile {
  const path = Deno.makeTempFileSync();
  try {
    return Deno.openSync(path, { read: true, write: true });
  } finally {
    Deno.removeSync(path);
  }
}

function* readToEnd(name: string, source: Reader, expected: number): Generator<Uint8Array> {
  const buffer = new Uint8Array(Math.min(expected + 1, CHUNK_SIZE));
  for (let count; (count = onFile(name, "read", () => source.readSync(buffer))) !== null;) {
    yield buffer.subarray(0, count);
  }
}
