// What goes onto a disk: the host's files, and the time stamps that they get.

import { DuckyError } from "../../core/common/error.ts";
import type { Content } from "../../core/disk/fat/content.ts";
import { fileContent, streamContent } from "../../core/host/file_content.ts";
import { checkDescriptor, onFile } from "../../core/host/files.ts";
import { isStdin, isStdout, openStdin, refuseInput, STDIN_NAME } from "../cli/io.ts";

const EPOCH = "SOURCE_DATE_EPOCH";

/** A file, a pipe or stdin, for the disk of `room` bytes at `disk`. Only a file has a time. */
export function openSource(
  path: string | undefined,
  disk: string,
  room: number,
): { content: Content; modified?: Date } {
  if (isStdin(path)) return { content: streamContent(STDIN_NAME, openStdin("the file"), room) };
  checkDescriptor(path);
  refuseDiskAsSource(disk, path);
  const { isFile, size, mtime } = onFile(path, "read", () => Deno.statSync(path));
  if (isFile) return { content: fileContent(path, size), modified: mtime ?? undefined };
  using stream = onFile(path, "read", () => Deno.openSync(path));
  return { content: streamContent(path, stream, room) };
}

export function refuseDiskAsSource(disk: string, source: string | undefined): void {
  if (!isStdin(disk) && !isStdout(disk)) refuseInput(disk, [source]);
}

/** The time that the environment sets for everything, if it does and we may look. */
export function sourceDate(): Date | undefined {
  if (Deno.permissions.querySync({ name: "env", variable: EPOCH }).state !== "granted") return;
  const seconds = Deno.env.get(EPOCH);
  if (!seconds) return;
  if (/^\d{1,12}$/.test(seconds)) return new Date(1000 * Number(seconds));
  throw new DuckyError(`${EPOCH} must be a number of seconds since 1970, not "${seconds}"`);
}
