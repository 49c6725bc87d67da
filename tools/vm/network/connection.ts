// One client: passes text between its socket and its machine's thread, and ends the two together.

import { formatSize, plural } from "../../../core/common/text/numbers.ts";
import type { FromMachine, Job, ToMachine } from "./protocol.ts";

/** A packager bundles network/worker.ts as network_worker.js, beside the bundle of this file. */
const WORKER = import.meta.url.endsWith(".ts") ? "./worker.ts" : "./network_worker.js";

/** A socket tells nobody when it has drained, so it is looked at this often. */
const DRAIN_POLL_MS = 10;

/** The web's `close` takes 1000, and codes from 3000. The last digits are those of RFC 6455. */
export const CLOSE_CODES = { ended: 1000, shutdown: 4001, overflow: 4009, failure: 4011 } as const;

export class Connection {
  /** Resolves, with a few words for the log, once the machine has been freed. */
  readonly ended: Promise<string>;
  readonly #onEnd: (summary: string) => void;
  readonly #input: Uint8Array;
  #inputLength = 0;
  #isInputWanted = false;
  #worker?: Worker;
  #isOver = false;

  constructor(private readonly socket: WebSocket, job: Job, private readonly maxBuffer: number) {
    ({ promise: this.ended, resolve: this.#onEnd } = Promise.withResolvers<string>());
    this.#input = new Uint8Array(maxBuffer);
    socket.binaryType = "arraybuffer";
    socket.onopen = () => this.#start(job);
    socket.onmessage = ({ data }) => this.#receive(data);
    socket.onclose = socket.onerror = () => this.#free("the client left");
  }

  close(code: number, reason: string, summary: string = reason): void {
    if (this.socket.readyState === WebSocket.OPEN) this.socket.close(code, reason);
    this.#free(summary);
  }

  #start(job: Job): void {
    this.#worker = new Worker(new URL(WORKER, import.meta.url), { type: "module" });
    this.#worker.onmessage = ({ data }) => this.#obey(data);
    this.#worker.onerror = (event) => {
      event.preventDefault();
      this.close(CLOSE_CODES.failure, "the machine could not run", event.message);
    };
    this.#tell({ type: "start", job });
  }

  #obey(message: FromMachine): void {
    if (message.type === "input-wanted") {
      this.#isInputWanted = true;
      this.#passInput();
    } else if (message.type === "output") {
      if (this.socket.readyState === WebSocket.OPEN) this.socket.send(message.text);
      this.#awaitRoom();
    } else {
      const { ending, fault } = message;
      const summary = `${ending.reason} after ${plural(ending.instructions, "instruction")}`;
      this.close(CLOSE_CODES.ended, JSON.stringify(ending), summary + (fault ? `: ${fault}` : ""));
    }
  }

  #awaitRoom(): void {
    if (this.#isOver) return;
    if (this.socket.bufferedAmount <= this.maxBuffer) this.#tell({ type: "output-taken" });
    else setTimeout(() => this.#awaitRoom(), DRAIN_POLL_MS);
  }

  #receive(data: string | ArrayBuffer): void {
    const bytes = typeof data === "string" ? new TextEncoder().encode(data) : new Uint8Array(data);
    if (this.#inputLength + bytes.length > this.maxBuffer) {
      const reason = `more than ${formatSize(this.maxBuffer)} of input is waiting for the guest`;
      return this.close(CLOSE_CODES.overflow, reason);
    }
    this.#input.set(bytes, this.#inputLength);
    this.#inputLength += bytes.length;
    this.#passInput();
  }

  #passInput(): void {
    if (!this.#isInputWanted || this.#inputLength === 0) return;
    this.#tell({ type: "input", bytes: this.#input.slice(0, this.#inputLength) });
    this.#inputLength = 0;
    this.#isInputWanted = false;
  }

  #tell(message: ToMachine): void {
    if (!this.#isOver) this.#worker!.postMessage(message);
  }

  #free(summary: string): void {
    this.#isOver = true;
    this.#worker?.terminate();
    this.#onEnd(summary);
  }
}
