// A long copy that ends in a sync takes the time of the copy and then that of the storage. Syncing
// in the background meanwhile lets the two overlap, which is what keeps `put` at the speed of
// mcopy, which does not sync at all.

/** Each sync holds a descriptor until the copy is over, so the steps grow with it. */
const MIN_STEP = 32 << 20;
const STEP_SHARE = 1 / 8;

export class WriteBehind {
  #written = 0;
  #next = MIN_STEP;

  constructor(private readonly path: string) {}

  /** Notes that the file has been given `length` more bytes. */
  note(length: number): void {
    this.#written += length;
    // Only Linux is known to tell every descriptor of a failed write, so that the last sync sees it.
    if (this.#written < this.#next || Deno.build.os !== "linux") return;
    this.#next = this.#written + Math.max(MIN_STEP, this.#written * STEP_SHARE);
    this.#sync().catch(() => {/* It only saves time. */});
  }

  async #sync(): Promise<void> {
    using file = Deno.openSync(this.path);
    await file.syncData();
  }
}
