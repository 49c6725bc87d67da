// A new disk that is produced from its first byte to its last, for a pipe or a partition. Only its
// tables and folders are held: it is formatted with files of zeros, which cost a sparse disk
// nothing, and their contents are spliced in on the way out. So every refusal precedes all output.

import { type ByteDevice, isZero, readBytes, readChunks } from "../byte_device.ts";
import { SparseDisk } from "../sparse_disk.ts";
import { checkedChunks, type Content, toContent } from "./content.ts";
import { formatDisk, type FormatOptions } from "./format.ts";
import { offsetOfCluster } from "./layout.ts";
import { BootSector } from "./records.ts";
import { Tree } from "./tree.ts";

export class PlannedDisk {
  readonly #skeleton: SparseDisk;
  /** By offset. On a new disk, every file lies in one piece. */
  readonly #files = new Map<number, { path: string; content: Content }>();
  /** Where the free clusters start. */
  readonly #usedSize: number;

  /** `start` is as for `formatDisk`. */
  constructor(readonly size: number, options: FormatOptions, start?: number) {
    const entries = (options.entries ?? []).map((entry) => ({
      ...entry,
      content: entry.content === undefined ? undefined : toContent(entry.content),
    }));
    const hollow = entries.map(({ content, ...entry }) => ({
      ...entry,
      content: content && zeros(content.size),
    }));
    this.#skeleton = new SparseDisk(size);
    formatDisk(this.#skeleton, { ...options, entries: hollow }, start);
    const tree = new Tree(this.#skeleton);
    for (const { path, content } of entries) {
      const cluster = content && tree.resolve(path)!.cluster;
      if (cluster) this.#files.set(offsetOfCluster(tree.layout, cluster), { path, content });
    }
    this.#usedSize = offsetOfCluster(tree.layout, tree.table.last + 1 - tree.table.countFree());
  }

  /** The whole disk. A chunk is valid only until the next is asked for. */
  chunks(): Generator<Uint8Array> {
    return this.#chunksBetween(0, this.size);
  }

  /** If this is stopped, the device has its old file system, none or the new one. */
  writeOver(device: ByteDevice): void {
    device.write(0, new Uint8Array(BootSector.size));
    device.sync();
    let offset = BootSector.size;
    for (const chunk of this.#chunksBetween(offset, this.#usedSize)) {
      // Holes in the host's file stay holes.
      const isThere = isZero(chunk) && isZero(readBytes(device, offset, chunk.length));
      if (!isThere) device.write(offset, chunk);
      offset += chunk.length;
    }
    device.sync();
    device.write(0, readBytes(this.#skeleton, 0, BootSector.size));
    device.sync();
  }

  /** The range must hold all files. */
  *#chunksBetween(from: number, to: number): Generator<Uint8Array> {
    for (const [start, { path, content }] of [...this.#files].sort(([a], [b]) => a - b)) {
      yield* readChunks(this.#skeleton, from, start - from);
      yield* checkedChunks(path, content);
      from = start + content.size;
    }
    yield* readChunks(this.#skeleton, from, to - from);
  }
}

function zeros(size: number): Content {
  return { size, chunks: () => new SparseDisk(size).chunks() };
}
