// The host's streams, as a machine uses them. They never block this thread, so a timeout or a signal
// is served even while a pipe is full or empty.

import {
  checkDescriptor,
  descriptorOf,
  explainFailure,
  onFile,
  RETRY_MS,
  statIfPossible,
  writingOptions,
} from "./files.ts";
import { Stdout } from "./stdout.ts";
import { readTerminal } from "./terminal.ts";

export const STDIN = "<stdin>";
export const STDOUT = "<stdout>";
export const STDERR = "<stderr>";

const CHUNK_SIZE = 1 << 18;
/** Small enough that a slow reader is seen to make progress. */
const MAX_WRITE_SIZE = 1 << 16;

interface Reader {
  read(into: Uint8Array): Promise<number | null>;
}

interface Writer {
  write(data: Uint8Array): Promise<number>;
}

/** Writes what it is given, in order. */
export class Sink {
  /** Settles when all so far has been written, or a write has failed. */
  drained: Promise<void> = Promise.resolve();
  /** Whether its reader has gone, as `head` does. What is written after that is dropped. */
  isClosed = false;
  /** Bytes that have been taken. */
  total = 0;

  constructor(
    readonly name: string,
    private readonly writer: Writer | Promise<Writer>,
    readonly isTerminal: boolean = false,
  ) {}

  write(data: Uint8Array): Promise<void> {
    return this.drained = this.drained.then(async () => {
      try {
        await this.#writeAll(await this.writer, data);
      } catch (error) {
        if (error instanceof Deno.errors.BrokenPipe) this.isClosed = true;
        else throw explainFailure(error, this.name, "write");
      }
    });
  }

  async #writeAll(writer: Writer, data: Uint8Array): Promise<void> {
    for (let done = 0; done < data.length;) {
      try {
        const count = await writer.write(data.subarray(done, done + MAX_WRITE_SIZE));
        done += count;
        this.total += count;
      } catch (error) {
        if (!(error instanceof Deno.errors.WouldBlock)) throw error;
        await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
      }
    }
  }
}

/** `name` is `<stdout>`, `<stderr>`, or a path. */
export function openSink(name: string, { append }: { append: boolean }): Sink {
  const standard = standardStream(name);
  if (standard) return new Sink(name, standard, standard.isTerminal());
  const options = writingOptions(name, append);
  // Opening a named pipe waits for its reader.
  if (statIfPossible(name)?.isFifo) {
    const opening = Deno.open(name, options);
    opening.catch(() => {/* The first write reports it. */});
    return new Sink(name, opening);
  }
  const file = onFile(name, "write", () => Deno.openSync(name, options));
  return new Sink(name, file, file.isTerminal());
}

/** `<stdout>` for /dev/stdout and the like, and any other name as it is. */
export function streamNameOf(name: string): string {
  return [STDIN, STDOUT, STDERR][descriptorOf(name) ?? -1] ?? name;
}

function standardStream(name: string): Writer & { isTerminal(): boolean } | undefined {
  if (streamNameOf(name) === STDOUT) return new Stdout();
  return streamNameOf(name) === STDERR ? Deno.stderr : undefined;
}

/** Reads paths and `<stdin>` in turn, less the first `skip` bytes if ordinary files have those. */
export function openSource(names: string[], skip: number): AsyncIterable<Uint8Array> {
  const starts = names.map((name) => {
    checkDescriptor(name);
    const info = name === STDIN ? undefined : onFile(name, "read", () => Deno.statSync(name));
    const start = info?.isFile ? Math.min(skip, info.size) : 0;
    skip = info?.isFile ? skip - start : 0;
    return start;
  });
  return (async function* (): AsyncGenerator<Uint8Array> {
    for (const [index, name] of names.entries()) {
      try {
        yield* name === STDIN ? readStdin() : readPath(name, starts[index]);
      } catch (error) {
        throw explainFailure(error, name, "read");
      }
    }
  })();
}

/** Each chunk is only valid until the next is asked for. */
export async function* chunksOf(reader: Reader): AsyncGenerator<Uint8Array> {
  const buffer = new Uint8Array(CHUNK_SIZE);
  for (let count; (count = await reader.read(buffer)) !== null;) yield buffer.subarray(0, count);
}

async function* readPath(path: string, start: number): AsyncGenerator<Uint8Array> {
  using file = await Deno.open(path);
  if (start > 0) await file.seek(start, Deno.SeekMode.Start);
  yield* chunksOf(file);
}

function readStdin(): AsyncGenerator<Uint8Array> {
  return Deno.stdin.isTerminal() ? readTerminal() : chunksOf(Deno.stdin);
}
