import type { Content } from "../../core/disk/fat/content.ts";
import type { Messages } from "../cli/messages.ts";

/** Shows how much of all the content that it watches has been read. */
export class Meter {
  #total = 0;
  #done = 0;

  constructor(private readonly messages: Messages, private readonly label: string) {}

  watch(content: Content): Content {
    this.#total += content.size;
    return { size: content.size, chunks: () => this.#count(content) };
  }

  watchAll<Entry extends { content?: Content }>(entries: Entry[]): Entry[] {
    return entries.map((entry) => ({
      ...entry,
      content: entry.content && this.watch(entry.content),
    }));
  }

  *#count(content: Content): Generator<Uint8Array> {
    for (const chunk of content.chunks()) {
      yield chunk;
      this.#done += chunk.length;
      this.messages.progress(this.label, this.#done, this.#total);
    }
  }
}
