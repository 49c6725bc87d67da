import { PAGE_ENTRIES, PAGE_SHIFT } from "./table.ts";

/** Whose each cluster is. A `Map` cannot hold as many keys as FAT32 has clusters. */
export class Owners<Owner> {
  readonly #owners: (Owner | undefined)[] = [undefined];
  /** Indexes into `#owners`, in pages that are made when first written. */
  readonly #pages: (Uint32Array | undefined)[] = [];

  constructor(private readonly lastCluster: number) {}

  get(cluster: number): Owner | undefined {
    return this.#owners[this.#pages[cluster >> PAGE_SHIFT]?.[cluster % PAGE_ENTRIES] ?? 0];
  }

  set(cluster: number, owner: Owner): void {
    if (this.#owners.at(-1) !== owner) this.#owners.push(owner);
    const page = this.#pages[cluster >> PAGE_SHIFT] ??= new Uint32Array(
      Math.min(PAGE_ENTRIES, this.lastCluster + 1),
    );
    page[cluster % PAGE_ENTRIES] = this.#owners.length - 1;
  }
}
