// What comes off a disk, in forms that cannot command a terminal.

import { toPrintableJson } from "../../core/common/text/printable.ts";
import { isStdout, print, refuseTerminal, streamOutput } from "../cli/io.ts";

const LINE_LENGTH = 16;

/** Streams to a file other than `disk`, or to stdout, which for a terminal takes `isText`. */
export function writeContent(
  path: string | undefined,
  chunks: Iterable<Uint8Array>,
  disk: string,
  isText: boolean,
): void {
  if (isStdout(path) && !isText) refuseTerminal();
  streamOutput(path, chunks, [disk]);
}

/** Whether the chunks are UTF-8 with no control characters but tabs and line ends. */
export function isPlainText(chunks: Iterable<Uint8Array>): boolean {
  const decoder = new TextDecoder();
  return Iterator.from(chunks).every((chunk) =>
    !/[^\P{Cc}\t\n\r]|\uFFFD/u.test(decoder.decode(chunk, { stream: true }))
  );
}

/** Lines of offset, hexadecimal and text. Each chunk must be whole lines, as blocks are. */
export function* hexDump(chunks: Iterable<Uint8Array>, offset: number): Generator<Uint8Array> {
  for (const chunk of chunks) {
    let lines = "";
    for (let at = 0; at < chunk.length; at += LINE_LENGTH, offset += LINE_LENGTH) {
      const bytes = chunk.subarray(at, at + LINE_LENGTH);
      const digits = Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join(" ");
      const text = String.fromCharCode(...bytes).replace(/[^ -~]/g, ".");
      lines += `${offset.toString(16).padStart(8, "0")}  ${digits}  |${text}|\n`;
    }
    yield new TextEncoder().encode(lines);
  }
}

export function printJson(value: unknown): void {
  print(`${toPrintableJson(value, 2)}\n`);
}
