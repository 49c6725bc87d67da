// Stdout, for when a parent has left it non-blocking: a write that fails with WouldBlock may be made
// again, and no byte is lost or repeated.
//
// `Deno.stdout` does not allow that. It has a line buffer, and its error does not say how much that
// has taken. So data goes to it in pieces for which the answer is known:
//
//   less than the buffer, with no newline    all of it is in the buffer, and an empty write flushes it
//   more than that, with no newline          none of it was taken
//   whole lines, as many as a pipe takes     the same, since a pipe takes all of those or none

import { isKnownToBlock } from "./libc.ts";

const NEWLINE = 10;
const LINE_BUFFER_SIZE = 1024;
const PIPE_BUF = Deno.build.os === "linux" ? 4096 : 512;
/** After this much it is worth asking the host whether the pieces are needed. */
const BULK_SIZE = 1 << 16;
/** After this much it is worth making stdout block, which loads much of Node's library. */
const FLOOD_SIZE = 1 << 22;

/** Kept, since it owns the descriptor. */
let handle: { open(descriptor: number): number; setBlocking(blocks: boolean): number } | undefined;

export class Stdout {
  /** How much of the last write, which failed, waits in Deno's buffer. */
  #buffered = 0;
  #total = 0;
  #isFoundToBlock?: boolean;
  #isMadeToBlock?: boolean;
  #isTerminal?: boolean;

  isTerminal(): boolean {
    return this.#isTerminal ??= Deno.stdout.isTerminal();
  }

  writeSync(data: Uint8Array): number {
    const piece = this.#pieceOf(data);
    try {
      return this.#taken(Deno.stdout.writeSync(piece));
    } catch (error) {
      this.#noteFailure(piece);
      throw error;
    }
  }

  async write(data: Uint8Array): Promise<number> {
    const piece = this.#pieceOf(data);
    try {
      return this.#taken(await Deno.stdout.write(piece));
    } catch (error) {
      this.#noteFailure(piece);
      throw error;
    }
  }

  #pieceOf(data: Uint8Array): Uint8Array {
    if (this.#buffered > 0) return data.subarray(0, 0);
    if (this.#total > BULK_SIZE && (this.#isFoundToBlock ??= isKnownToBlock(1))) return data;
    if (this.#total > FLOOD_SIZE && (this.#isMadeToBlock ??= makeBlocking())) return data;
    const most = data.subarray(0, PIPE_BUF);
    // A terminal may take any part of a write, so there a newline goes by itself.
    const end = this.isTerminal() ? most.indexOf(NEWLINE) || 1 : most.lastIndexOf(NEWLINE) + 1;
    return end > 0 ? most.subarray(0, end) : most;
  }

  #taken(count: number): number {
    const taken = count + this.#buffered;
    this.#buffered = 0;
    this.#total += taken;
    return taken;
  }

  #noteFailure(piece: Uint8Array): void {
    if (piece.length < LINE_BUFFER_SIZE && piece.at(-1) !== NEWLINE) this.#buffered += piece.length;
  }
}

/** Returns whether it could. This is the one way that needs no permission, and Node has deprecated it. */
function makeBlocking(): boolean {
  if (Deno.build.os === "windows") return true;
  try {
    // deno-lint-ignore no-process-global no-explicit-any
    const { Pipe } = (process as any).binding("pipe_wrap");
    if (!handle) (handle = new Pipe(0)).open(1);
    return handle!.setBlocking(true) === 0;
  } catch {
    return false;
  }
}
