// The host's files and standard streams, with failures turned into messages for the user.

import { DuckyError } from "../common/error.ts";
import { formatSize } from "../common/text/numbers.ts";

export type Access = "read" | "write";

export interface Reader {
  readSync(into: Uint8Array): number | null;
}

/** Room for the largest snapshot. Whatever reads another format gives a lower limit. */
const MAX_READ_SIZE = 3.5 * 2 ** 30;
const MAX_STREAM_SIZE = 512 << 20;

const LAST_NAME = /[^/\\]*$/;
/** What the shell has opened for us. It may lead to a file, with other output in it already. */
const DESCRIPTOR = /^\/(dev\/(fd\/|std(out|err)$)|proc\/self\/fd\/)/;

/** Deno has not been given the permission that the work needs. */
export class MissingPermission extends DuckyError {}

const CAUSES: Record<string, string> = {
  NotFound: "no such file or folder",
  PermissionDenied: "permission denied",
  IsADirectory: "it is a folder",
  NotADirectory: "a part of the path is not a folder",
  AlreadyExists: "it already exists",
};

/** Runs `act`, which touches the file at `path`, and explains a failure in terms of that file. */
export function onFile<T>(path: string, access: Access, act: () => T): T {
  try {
    return act();
  } catch (error) {
    throw explainFailure(error, path, access);
  }
}

/** A `DuckyError` for what the host threw; anything that is not the host's is returned as it is. */
export function explainFailure(error: unknown, path: string, access: Access): unknown {
  if (!(error instanceof Error) || error instanceof DuckyError) return error;
  const place = { file: path };
  if (error.name === "NotCapable") {
    const needed = /--allow-(\w+)/.exec(error.message)?.[1] ?? access;
    const flag = { read: "-R (--allow-read)", write: "-W (--allow-write)" }[needed];
    return new MissingPermission(`cannot ${access}: run deno with ${flag ?? "-A"}`, place);
  }
  if (path.includes("\0")) return new DuckyError("a path cannot hold a zero byte", place);
  const cause = CAUSES[error.name] ?? /^(.*) \(os error \d+\)/.exec(error.message)?.[1];
  // In a folder that exists, only a file that had to be there already can be missing.
  const isMissing = access === "write" && error.name === "NotFound" &&
    statIfPossible(path.replace(LAST_NAME, "."));
  const action = isMissing ? "open" : access;
  return cause ? new DuckyError(`cannot ${action}: ${cause.toLowerCase()}`, place) : error;
}

/** All of a file, a pipe or a device. One of more than `limit` bytes is refused. */
export function readFile(path: string, limit: number = MAX_READ_SIZE): Uint8Array {
  return onFile(path, "read", () => {
    using file = Deno.openSync(path);
    const { isFile, size } = file.statSync();
    if (!isFile) return readStream(path, file, limit);
    if (size > limit) throw tooLarge(path, limit);
    return readUpTo(file, limit, size + 1);
  });
}

/** A stream tells its size only by ending, so it is held to `MAX_STREAM_SIZE` too. */
export function readStream(name: string, source: Reader, limit: number = Infinity): Uint8Array {
  const most = Math.min(limit, MAX_STREAM_SIZE);
  const bytes = onFile(name, "read", () => readUpTo(source, most + 1));
  if (bytes.length > most) throw tooLarge(name, most);
  return bytes;
}

/** At most the first `length` bytes of a file, if it can be read. */
export function readStart(path: string, length: number): Uint8Array | undefined {
  try {
    using file = Deno.openSync(path);
    return readUpTo(file, length);
  } catch {
    return undefined;
  }
}

function readUpTo(source: Reader, most: number, expected: number = 1 << 16): Uint8Array {
  let data = new Uint8Array(Math.min(expected, most));
  let length = 0;
  while (length < most) {
    if (length === data.length) {
      data = new Uint8Array(data.buffer.transfer(Math.min(2 * length + 1, most)));
    }
    const count = source.readSync(data.subarray(length));
    if (count === null) break;
    length += count;
  }
  return data.subarray(0, length);
}

function tooLarge(file: string, limit: number): DuckyError {
  return new DuckyError(`this is larger than the limit of ${formatSize(limit)}`, { file });
}

/** Replaces the file whole or not at all. */
export function replaceFile(path: string, content: Uint8Array | Iterable<Uint8Array>): void {
  const write = (file: Deno.FsFile): void => {
    for (const chunk of content instanceof Uint8Array ? [content] : content) writeAll(file, chunk);
  };
  onFile(path, "write", () => {
    if (!isStream(path)) return replaceByDraft(path, write);
    const append = DESCRIPTOR.test(path);
    using file = Deno.openSync(path, { write: true, create: true, append, truncate: !append });
    write(file);
  });
}

/** Whether `path` is to be written to and never replaced: a device, a pipe or a descriptor. */
function isStream(path: string): boolean {
  const old = statIfPossible(path);
  return DESCRIPTOR.test(path) || (old ? !old.isFile : path.startsWith("/dev/"));
}

/** Fails as writing to `path` would, if that is a folder or a file that cannot be made. */
export function checkWritable(path: string): void {
  const old = statIfPossible(path);
  if (old?.isDirectory) throw new DuckyError("cannot write: it is a folder", { file: path });
  if (old || isStream(path)) return;
  onFile(path, "write", () => {
    Deno.writeFileSync(draftFor(path), new Uint8Array());
    Deno.removeSync(draftFor(path));
  });
}

/** It does not repeat the file's name, which may be as long as a name can be. */
function draftFor(path: string): string {
  return path.replace(LAST_NAME, `ducky-${Deno.pid}.tmp`);
}

/** Lets `write` fill a new file beside `path`, and only then renames it. */
export function replaceByDraft(path: string, write: (draft: Deno.FsFile) => void): void {
  const old = statIfPossible(path);
  const target = old ? Deno.realPathSync(path) : path;
  const draft = draftFor(target);
  const options = { read: mayRead(draft), write: true, createNew: true };
  using file = Deno.openSync(draft, { ...options, mode: old?.mode ?? undefined });
  try {
    write(file);
    Deno.renameSync(draft, target);
  } catch (error) {
    Deno.removeSync(draft);
    throw error;
  }
}

/** Whether two paths name one file, through whatever links. */
export function isSameFile(a: string, b: string): boolean {
  const [first, second] = [statIfPossible(a), statIfPossible(b)];
  if (!first?.isFile || !second) return false;
  return first.ino ? first.ino === second.ino && first.dev === second.dev : a === b;
}

/** Whether writing to one path would undo writing to the other. Neither need exist yet. */
export function isSameDestination(a: string, b: string): boolean {
  if (isStream(a)) return false;
  if (a === b || isSameFile(a, b)) return true;
  const [first, second] = [a, b].map((path) => statIfPossible(path.replace(LAST_NAME, ".")));
  const isSameFolder = Boolean(first?.ino) && first?.ino === second?.ino &&
    first?.dev === second?.dev;
  return isSameFolder && LAST_NAME.exec(a)![0] === LAST_NAME.exec(b)![0];
}

/** What is at `path`, if anything is and we may look without asking for a permission. */
export function statIfPossible(path: string): Deno.FileInfo | undefined {
  try {
    return mayRead(path) ? Deno.statSync(path) : undefined;
  } catch {
    return undefined;
  }
}

/** What is at `path` itself, and not where a link there leads. */
export function lookAt(path: string): Deno.FileInfo | undefined {
  try {
    return Deno.lstatSync(path);
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return undefined;
    throw error;
  }
}

/** Whether Deno would let us read `path` without asking the user. */
export function mayRead(path: string): boolean {
  return Deno.permissions.querySync({ name: "read", path }).state === "granted";
}

export function writeAll(sink: { writeSync(data: Uint8Array): number }, data: Uint8Array): void {
  for (let done = 0; done < data.length;) done += sink.writeSync(data.subarray(done));
}
