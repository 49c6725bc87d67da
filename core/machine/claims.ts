// Who has which pages: devices, the HDT, mappings and the program. No page has two owners.

import { DuckyError } from "../common/error.ts";
import { alignUp, formatSize, hex } from "../common/text/numbers.ts";
import { PAGE_SIZE } from "../isa/architecture.ts";

interface Claim {
  /** As a message names it, such as `device tty`. */
  owner: string;
  /** Whole pages. */
  start: number;
  end: number;
}

export class Claims {
  #all: Claim[] = [];

  constructor(private readonly memorySize: number) {}

  /** With `shares`, the owner may have some of the pages already. */
  add(owner: string, address: number, length: number, shares: boolean = false): void {
    if (length === 0) return;
    const start = address - address % PAGE_SIZE;
    const end = alignUp(address + length, PAGE_SIZE);
    if (end > this.memorySize) {
      throw new DuckyError(
        `${owner} needs ${formatSize(length)} at ${hex(address)}, but memory ends at ` +
          `${hex(this.memorySize)} (${formatSize(this.memorySize)}); raise memory:size`,
      );
    }
    const rival = this.#all.find((claim) =>
      claim.start < end && start < claim.end && !(shares && claim.owner === owner)
    );
    if (rival) {
      const page = hex(Math.max(start, rival.start));
      throw new DuckyError(`${owner} and ${rival.owner} both need the page at ${page}`);
    }
    this.#all.push({ owner, start, end });
  }

  /** Whether the range is memory that nobody has claimed. */
  isFree(address: number, length: number): boolean {
    return address + length <= this.memorySize &&
      !this.#all.some(({ start, end }) => start < address + length && address < end);
  }

  remove(address: number): void {
    this.#all = this.#all.filter(({ start }) => start !== address);
  }
}
