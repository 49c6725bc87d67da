// Commands from a terminal, with line editing, history and completion.
//
// At the prompt, keys go to the line editor. While a guest that uses its keyboard runs, they go to
// the guest, but only once it has run for a moment: keys typed ahead of a step are still commands.

import process from "node:process";
import { createInterface, type Interface } from "node:readline";
import { PassThrough } from "node:stream";
import { chunksOf } from "../../core/host/streams.ts";
import { TypedKeys } from "../../core/machine/input.ts";
import { complete } from "./interpreter.ts";
import type { CommandSource } from "./script.ts";
import type { Target } from "./target.ts";

const PROMPT = "(dbg) ";
const HISTORY_SIZE = 1000;
const HANDOVER_MS = 100;
const CTRL_C = 3;
/** Tab, line feed and return. The editor takes a tab in the middle of a burst for pasted text. */
const BURST_ENDS = [9, 10, 13];

export class Terminal {
  readonly #toEditor = new PassThrough();
  readonly #toGuest = new TypedKeys();
  readonly #editor: Interface;
  /** Typed, and given to nobody yet. */
  #keys: number[] = [];
  #answer?: (line: string | undefined) => void;
  #isClosed = false;
  #handover?: ReturnType<typeof setTimeout>;
  #isGuestsTurn = false;

  constructor(private readonly target: Target, private readonly tty: CommandSource["stream"]) {
    this.#editor = createInterface({
      input: this.#toEditor,
      output: process.stdout,
      terminal: true,
      prompt: PROMPT,
      historySize: HISTORY_SIZE,
      completer: (line: string) => complete(target, line),
    });
    this.#editor.on("line", (line) => this.#reply(line));
    this.#editor.on("close", () => {
      if (this.#answer) process.stdout.write("\n");
      this.#isClosed = true;
      this.#reply(undefined);
    });
    Deno.addSignalListener("SIGINT", () => this.#interrupt());
    // `cbreak` leaves Ctrl-C and Ctrl-Z signals. Windows lacks it, and gives Ctrl-C as a key.
    const makeRaw = (): void => tty.setRaw(true, { cbreak: Deno.build.os !== "windows" });
    // A shell puts its own modes back when it suspends a job.
    if (Deno.build.os !== "windows") Deno.addSignalListener("SIGCONT", makeRaw);
    makeRaw();
    // A terminal that hangs up gives an error or an end, and either is the end of the commands.
    this.#read().catch(() => {}).finally(() => {
      target.dbg.pause();
      this.#editor.close();
    });
  }

  next(): Promise<string | undefined> {
    clearTimeout(this.#handover);
    this.#isGuestsTurn = false;
    if (this.#isClosed) return Promise.resolve(undefined);
    return new Promise((resolve) => {
      this.#answer = resolve;
      this.#editor.prompt();
      this.#route();
    });
  }

  close(): void {
    this.#editor.close();
    try {
      this.tty.setRaw(false);
    } catch { /* The terminal has gone. */ }
  }

  async #read(): Promise<void> {
    for await (const chunk of chunksOf(this.tty)) {
      for (const key of chunk) {
        if (key === CTRL_C) this.#interrupt();
        else this.#keys.push(key);
      }
      this.#route();
    }
  }

  #route(): void {
    const { dbg } = this.target;
    const [keyboard] = dbg.machine.inputs.values();
    if (this.#answer) {
      // What follows a line waits for the next prompt.
      const end = this.#keys.findIndex((key) => BURST_ENDS.includes(key));
      this.#toEditor.write(Uint8Array.from(this.#keys.splice(0, end < 0 ? Infinity : end + 1)));
      if (this.#keys.length > 0) setTimeout(() => this.#route());
    } else if (
      this.#isGuestsTurn && keyboard?.wanted && !keyboard.ended && dbg.machine.events.live
    ) {
      const { bytes, ends } = this.#toGuest.translate(Uint8Array.from(this.#keys.splice(0)));
      dbg.type(bytes);
      if (ends) dbg.endInput();
    }
  }

  #reply(line: string | undefined): void {
    this.#answer?.(line);
    this.#answer = undefined;
    this.#handover = setTimeout(() => {
      this.#isGuestsTurn = this.target.dbg.isRunning;
      this.#route();
    }, HANDOVER_MS);
  }

  #interrupt(): void {
    this.#keys = [];
    if (!this.#answer) return this.target.dbg.pause();
    this.#editor.write(null, { ctrl: true, name: "e" });
    this.#editor.write(null, { ctrl: true, name: "u" });
  }
}
