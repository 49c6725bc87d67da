const BATCH_SIZE = 1 << 12;

/** Builds a text from millions of pieces, in little more memory than the text takes. */
export class Joiner {
  readonly #batches: string[] = [];
  #pieces: string[] = [];

  add(...pieces: string[]): void {
    if (this.#pieces.push(...pieces) < BATCH_SIZE) return;
    this.#batches.push(this.#pieces.join(""));
    this.#pieces = [];
  }

  text(): string {
    return [...this.#batches, ...this.#pieces].join("");
  }
}
