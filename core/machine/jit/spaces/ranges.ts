// A set of addresses, as a TLB without translation holds it: a count, and then ranges in order.

export class Ranges {
  /** The start and the end of each, from index 2. */
  constructor(private readonly words: Int32Array) {
    words[0] = 0;
  }

  get isFull(): boolean {
    return 2 * (this.words[0] + 2) > this.words.length;
  }

  has(start: number, end: number): boolean {
    const first = this.#firstEndingFrom(start + 1);
    return first < this.#end && this.words[first] <= start && end <= this.words[first + 1];
  }

  /** For an address that it lacks: the end of the range below, and the start of the one above. */
  gapAround(address: number): [number, number] {
    const next = this.#firstEndingFrom(address + 1);
    return [next > 2 ? this.words[next - 1] : 0, next < this.#end ? this.words[next] : Infinity];
  }

  /** It is joined with those that it touches. */
  add(start: number, end: number): void {
    const { words } = this;
    const first = this.#firstEndingFrom(start);
    let after = first;
    for (; after < this.#end && words[after] <= end; after += 2) {
      start = Math.min(start, words[after]);
      end = Math.max(end, words[after + 1]);
    }
    this.#replace(first, after, [start, end]);
  }

  /** Returns whether any of it was there. */
  remove(start: number, end: number): boolean {
    const { words } = this;
    const first = this.#firstEndingFrom(start + 1);
    let after = first;
    while (after < this.#end && words[after] < end) after += 2;
    if (after === first) return false;
    const below = words[first] < start ? [words[first], start] : [];
    this.#replace(first, after, words[after - 1] > end ? [...below, end, words[after - 1]] : below);
    return true;
  }

  get #end(): number {
    return 2 * (this.words[0] + 1);
  }

  #firstEndingFrom(address: number): number {
    let low = 1;
    for (let high = this.words[0] + 1; low < high;) {
      const middle = low + high >> 1;
      if (this.words[2 * middle + 1] < address) low = middle + 1;
      else high = middle;
    }
    return 2 * low;
  }

  #replace(first: number, after: number, bounds: number[]): void {
    const { words } = this;
    words.copyWithin(first + bounds.length, after, this.#end);
    words.set(bounds, first);
    words[0] += (first + bounds.length - after) / 2;
  }
}
