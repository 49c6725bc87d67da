// A stream of bytes out of a device, gathered so that the outside is not called for each one.

/** The outside end. */
export interface Output {
  /** Gets the guest's bytes, by the end of each `run` at the latest. Without it they are dropped. */
  onData?: (bytes: Uint8Array) => void;
}

const BUFFER_SIZE = 1 << 16;

/** How many more bytes a guest may print. All its outputs share one. */
export interface Quota {
  left: number;
}

export class OutputBuffer implements Output {
  onData?: (bytes: Uint8Array) => void;
  quota?: Quota;
  /** Bytes passed on so far. */
  total = 0;
  readonly #buffer = new Uint8Array(BUFFER_SIZE);
  #length = 0;

  /** Returns false, and takes nothing, once the quota is used up. */
  put(byte: number): boolean {
    if (this.quota) {
      if (this.quota.left === 0) return false;
      this.quota.left--;
    }
    this.#buffer[this.#length++] = byte;
    if (this.#length === BUFFER_SIZE) this.flush();
    return true;
  }

  flush(): void {
    if (this.#length === 0) return;
    const bytes = this.#buffer.slice(0, this.#length);
    this.total += bytes.length;
    this.#length = 0;
    this.onData?.(bytes);
  }
}

/** Makes a machine stop before the instruction that would print more than `size` bytes in all. */
export function limitOutput(outputs: Map<string, OutputBuffer>, size: number): Quota {
  const quota = { left: size };
  for (const output of outputs.values()) output.quota = quota;
  return quota;
}
