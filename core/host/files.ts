// The host's files and standard streams, with failures turned into messages for the user.

import { DuckyError } from "../common/error.ts";
import { formatSize } from "../common/text/numbers.ts";
import { isInherited } from "./libc.ts";

export type Access = "read" | "write";

export interface Reader {
  readSync(into: Uint8Array): number | null;
}

/** Room for the largest snapshot. Whatever reads another format gives a lower limit. */
const MAX_READ_SIZE = 3.5 * 2 ** 30;
const MAX_STREAM_SIZE = 512 << 20;

const LAST_NAME = /[^/\\]*$/;
/** What the shell has opened for us. It may lead to a file, with other output in it already. */
const DESCRIPTOR = /^\/(?:dev|proc\/self)\/fd\/(\d+)$/;
const STANDARD_PATHS = ["/dev/stdin", "/dev/stdout", "/dev/stderr"];
const MAX_LINKS = 40;
/** How long a full non-blocking stream is left alone. */
export const RETRY_MS = 2;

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

/** V8 has no class for this error, only words. */
export function isOutOfMemory(error: unknown): boolean {
  return error instanceof RangeError && /allocat/i.test(error.message);
}

/** All of a file, a pipe or a device. One of more than `limit` bytes is refused. */
export function readFile(path: string, limit: number = MAX_READ_SIZE): Uint8Array {
  checkDescriptor(path);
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

/** The number of the descriptor that a path such as /dev/fd/3 or /dev/stdout stands for. */
export function descriptorOf(path: string): number | undefined {
  const number = Number(DESCRIPTOR.exec(path)?.[1] ?? STANDARD_PATHS.indexOf(path));
  return number < 0 ? undefined : number;
}

/** A descriptor that we were not given may be one of Deno's own, such as a file of its cache. */
export function checkDescriptor(path: string): void {
  const descriptor = descriptorOf(path);
  if (descriptor === undefined || isInherited(descriptor)) return;
  throw new DuckyError(`the command was not given a descriptor ${descriptor}`, { file: path });
}

/** Whether `path` is to be written to and never replaced: a device, a pipe or a descriptor. */
export function isStream(path: string): boolean {
  const old = statIfPossible(path);
  return descriptorOf(path) !== undefined || (old ? !old.isFile : path.startsWith("/dev/"));
}

/** How to open a file that is written in place. What a descriptor leads to is never emptied. */
export function writingOptions(path: string, append: boolean = false): Deno.OpenOptions {
  checkDescriptor(path);
  append ||= descriptorOf(path) !== undefined;
  return { write: true, create: true, append, truncate: !append };
}

/** Fails as writing to `path` would, if that is a folder or a file that cannot be made. */
export function checkWritable(path: string): void {
  checkDescriptor(path);
  const old = statIfPossible(path);
  if (old?.isDirectory) throw new DuckyError("cannot write: it is a folder", { file: path });
  if (old || isStream(path)) return;
  onFile(path, "write", () => {
    const draft = draftFor(followLinks(path));
    Deno.writeFileSync(draft, new Uint8Array());
    Deno.removeSync(draft);
  });
}

/** It does not repeat the file's name, which may be as long as a name can be. */
function draftFor(path: string): string {
  return path.replace(LAST_NAME, `ducky-${Math.random().toString(36).slice(2, 10)}.tmp`);
}

/** Where writing to `path` leads, whether or not a file is there yet. */
function followLinks(path: string): string {
  let target = path;
  for (let links = 0; mayRead(target) && lookAt(target)?.isSymlink; links++) {
    if (links === MAX_LINKS) throw new DuckyError("its links lead in a circle", { file: path });
    const next = Deno.readLinkSync(target);
    target = /^([/\\]|[a-z]:\\)/i.test(next) ? next : target.replace(LAST_NAME, () => next);
  }
  return target;
}

/**
 * Lets `write` fill a new file beside `path`, and renames it once it would outlast a power cut.
 * It gets the mode of the `old` file, and its owner where we may give it one.
 */
export function replaceByDraft(
  path: string,
  write: (draft: Deno.FsFile) => void,
  old: Deno.FileInfo | undefined = statIfPossible(path),
): void {
  const target = followLinks(path);
  const draft = draftFor(target);
  const options = { read: mayRead(draft), write: true, createNew: true };
  using file = Deno.openSync(draft, { ...options, mode: old?.mode ?? undefined });
  try {
    write(file);
    if (old) copyRights(old, draft);
    file.syncSync();
    Deno.renameSync(draft, target);
  } catch (error) {
    Deno.removeSync(draft);
    throw error;
  }
}

function copyRights({ uid, gid, mode }: Deno.FileInfo, path: string): void {
  try {
    if (mode !== null) Deno.chmodSync(path, mode & 0o777);
    Deno.chownSync(path, null, gid);
    Deno.chownSync(path, uid, null);
  } catch { /* Only root gives files away, and some file systems have no modes. */ }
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
  [a, b] = [a, b].map((path) => onFile(path, "write", () => followLinks(path)));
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

/** It waits for a stream that is full, even if that is non-blocking. */
export function writeAll(sink: { writeSync(data: Uint8Array): number }, data: Uint8Array): void {
  for (let done = 0; done < data.length;) {
    try {
      done += sink.writeSync(data.subarray(done));
    } catch (error) {
      if (!(error instanceof Deno.errors.WouldBlock)) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS);
    }
  }
}
