import { DuckyError } from "../../common/error.ts";
import { type ByteDevice, MemoryDisk, readBytes, readChunks } from "../byte_device.ts";
import { chooseVolume } from "../partitions/choose.ts";
import { type NewEntry, planAdditions } from "./add.ts";
import { Change } from "./change.ts";
import { findProblems, type Problem } from "./check.ts";
import type { Content, FileData } from "./content.ts";
import type { Child } from "./folder.ts";
import { readLayout } from "./layout.ts";
import { splitPath } from "./names.ts";
import { EARLIEST_TIME } from "./records.ts";
import { decodeShortName } from "./short_names.ts";
import { NotFound, Tree } from "./tree.ts";

/** A file or a folder on a disk. Its names are whatever the disk says, and may be hostile. */
export interface Entry {
  path: string;
  name: string;
  shortName: string;
  modified: Date;
  /** A folder has none. It can be read until the disk next changes. */
  content?: Content;
}

/**
 * The files of a FAT disk. Paths start at the root folder and ignore case. A call that
 * changes the disk does all of its work or none. Nothing is remembered between calls, so a guest
 * may change the disk in between.
 *
 * ```ts
 * const volume = new FatVolume(buildDisk({ size: 1 << 20 }));
 * volume.writeFile("/docs/Read me.txt", "Quack.\n");
 * volume.list("/docs")[0].shortName; // "README~1.TXT"
 * ```
 */
export class FatVolume {
  readonly #device: ByteDevice;

  /**
   * An array of bytes is changed in place. On a partitioned disk the volume is `partition`, or else
   * the only FAT partition, and nothing outside it changes.
   */
  constructor(disk: ByteDevice | Uint8Array, { partition }: { partition?: number } = {}) {
    this.#device = chooseVolume(
      disk instanceof Uint8Array ? new MemoryDisk(disk) : disk,
      partition,
    );
    readLayout(this.#device);
  }

  stat(path: string): Entry {
    const tree = new Tree(this.#device);
    const child = tree.resolve(path);
    if (child) return toEntry(tree, child);
    return { path: "/", name: "", shortName: "", modified: new Date(EARLIEST_TIME) };
  }

  /** Like `stat`, but with no error if there is nothing at `path`. */
  find(path: string): Entry | undefined {
    try {
      return this.stat(path);
    } catch (error) {
      if (error instanceof NotFound) return undefined;
      throw error;
    }
  }

  /** What a folder holds, in the disk's order. With `recursive`, a folder precedes its own. */
  list(path: string = "/", { recursive = false }: { recursive?: boolean } = {}): Entry[] {
    const tree = new Tree(this.#device);
    const children = tree.walk(tree.folderOf(tree.resolve(path)), () => recursive);
    return Array.from(children, (child) => toEntry(tree, child));
  }

  readFile(path: string): Uint8Array {
    const tree = new Tree(this.#device);
    const file = tree.resolve(path);
    if (!file || file.isFolder) throw new DuckyError(`${path} is a folder, not a file`);
    return readBytes(tree.regionOf(tree.chainOf(file)), 0, file.record.size);
  }

  writeFile(path: string, content: FileData): void {
    this.add([{ path, content }]);
  }

  /**
   * Adds files and folders, and the folders above them. A file replaces one that is spelt the
   * same. Each call checks the whole disk, so add many files in one.
   */
  add(entries: NewEntry[]): void {
    this.#change((change) => planAdditions(change, entries));
  }

  /** A folder must be empty, unless `recursive`. */
  remove(path: string, { recursive = false }: { recursive?: boolean } = {}): void {
    this.#change((change) => {
      const { tree } = change;
      const child = tree.resolve(path);
      if (!child) throw new DuckyError("the root folder cannot be removed");
      if (child.isFolder && !recursive && tree.folderOf(child).children.length > 0) {
        throw new DuckyError(`${child.path} is not empty; remove it recursively (-r)`);
      }
      change.open(tree.resolve(splitPath(path).slice(0, -1).join("/")));
      change.remove(child);
    });
  }

  /** What is wrong with the disk, found as it is asked for. */
  check(): IteratorObject<Problem> {
    return findProblems(new Tree(this.#device));
  }

  /** Clears away the problems that `check` calls leftovers. */
  repair(): void {
    this.#change((change) => change.tidy());
  }

  #change(plan: (change: Change) => void): void {
    const change = new Change(new Tree(this.#device));
    plan(change);
    change.commit();
  }
}

function toEntry(tree: Tree, child: Child): Entry {
  const { path, name, record } = child;
  const entry = { path, name, shortName: decodeShortName(record.name), modified: record.modified };
  if (child.isFolder) return entry;
  const chunks = (): Iterable<Uint8Array> =>
    readChunks(tree.regionOf(tree.chainOf(child)), 0, record.size);
  return { ...entry, content: { size: record.size, chunks } };
}
