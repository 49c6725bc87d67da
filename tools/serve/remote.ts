// The page's end of the worker.

import { DuckyError } from "../../core/common/error.ts";
import { type Call, type Commands, type FromWorker, WORKER_FILE } from "./protocol.ts";
import { Topic } from "./signal.ts";

interface Pending extends PromiseWithResolvers<unknown> {
  name: keyof Commands;
  start: number;
}

export class Remote {
  readonly output = new Topic<Uint8Array>();
  readonly #calls = new Map<number, Pending>();
  #worker = this.#start();
  #lastId = 0;

  /** In milliseconds: how long the oldest call has waited. A motion may take as long as it likes. */
  get delay(): number {
    const oldest = this.#calls.values().find(({ name }) => name !== "go");
    return oldest ? performance.now() - oldest.start : 0;
  }

  call<Name extends keyof Commands>(
    name: Name,
    ...[argument]: Parameters<Commands[Name]>
  ): Promise<Awaited<ReturnType<Commands[Name]>>> {
    const call = { ...Promise.withResolvers<unknown>(), name, start: performance.now() };
    this.#calls.set(++this.#lastId, call);
    this.#worker.postMessage({ id: this.#lastId, name, argument } satisfies Call);
    return call.promise as Promise<Awaited<ReturnType<Commands[Name]>>>;
  }

  /** The only way to end a build. The calls that are under way get no answer. */
  replaceWorker(): void {
    this.#worker.onmessage = null;
    this.#worker.terminate();
    this.#worker = this.#start();
    this.#calls.clear();
  }

  #start(): Worker {
    const worker = new Worker(WORKER_FILE, { type: "module" });
    worker.onmessage = ({ data }: MessageEvent<FromWorker>) => {
      if (data.type === "output") return this.output.emit(data.bytes);
      const call = this.#calls.get(data.id)!;
      this.#calls.delete(data.id);
      if (data.type === "result") call.resolve(data.value);
      else call.reject(new (data.isMistake ? DuckyError : Error)(data.message));
    };
    worker.onerror = ({ message }) =>
      reportError(new Error(message ?? `cannot load ${WORKER_FILE}`));
    return worker;
  }
}
