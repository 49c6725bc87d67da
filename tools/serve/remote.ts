// The page's end of the worker.

import { DuckyError } from "../../core/common/error.ts";
import { type Call, type Commands, type FromWorker, WORKER_FILE } from "./protocol.ts";
import { Topic } from "./signal.ts";

export class Remote {
  readonly output = new Topic<Uint8Array>();
  readonly #worker = new Worker(WORKER_FILE, { type: "module" });
  readonly #calls = new Map<number, PromiseWithResolvers<unknown>>();
  #lastId = 0;

  constructor() {
    this.#worker.onmessage = ({ data }: MessageEvent<FromWorker>) => {
      if (data.type === "output") return this.output.emit(data.bytes);
      const call = this.#calls.get(data.id)!;
      this.#calls.delete(data.id);
      if (data.type === "result") call.resolve(data.value);
      else call.reject(new (data.isMistake ? DuckyError : Error)(data.message));
    };
    this.#worker.onerror = ({ message }) =>
      reportError(new Error(message ?? `cannot load ${WORKER_FILE}`));
  }

  call<Name extends keyof Commands>(
    name: Name,
    ...[argument]: Parameters<Commands[Name]>
  ): Promise<Awaited<ReturnType<Commands[Name]>>> {
    const call = Promise.withResolvers<unknown>();
    this.#calls.set(++this.#lastId, call);
    this.#worker.postMessage({ id: this.#lastId, name, argument } satisfies Call);
    return call.promise as Promise<Awaited<ReturnType<Commands[Name]>>>;
  }
}
