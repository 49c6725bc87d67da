// One change to a disk. It is planned whole in memory, so that a refusal comes before any write.
// It is then written in steps, with a sync after each, and none needs a later one to be safe:
//
//   1. contents and new folders go into free clusters, and their chains into the table
//   2. folders that grow are linked to their new clusters, which are empty
//   3. entries change in the folders that were there before; each file switches in one write
//   4. the chains of replaced and removed files are freed
//
// From the first change of the table until the last, FAT32's count of free clusters is "unknown".

import { DuckyError } from "../../common/error.ts";
import { formatSize } from "../../common/text/numbers.ts";
import { findEntryProblems, forEachLostCluster } from "./check.ts";
import { type Content, copyPadded, toContent } from "./content.ts";
import type { Child, Folder } from "./folder.ts";
import { Damage } from "./layout.ts";
import { ATTRIBUTES, MAX_FILE_SIZE, UNKNOWN } from "./records.ts";
import { writeFreeCount } from "./summary.ts";
import { type Chain, FREE, NO_CLUSTERS } from "./table.ts";
import type { Tree } from "./tree.ts";

interface OpenFolder {
  folder: Folder;
  /** The root folder has none. */
  entry?: Child;
  isNew: boolean;
  old: Chain;
  gained: Chain;
}

interface FilledFile {
  entry: Child;
  content: Content;
  modified: Date;
  chain: Chain;
}

export class Change {
  readonly #folders = new Map<Folder, OpenFolder>();
  readonly #files = new Map<Child, FilledFile>();
  readonly #released = new Set<Chain>();
  #tidies = false;
  #removes = false;

  /** Refuses a damaged disk, where a cluster that seems free may be somebody's. */
  constructor(readonly tree: Tree) {
    for (const { severity, message } of findEntryProblems(tree)) {
      if (severity === "damage") throw new Damage(message);
    }
  }

  /** Opens a folder so that its entries may change. A new one needs its parent open already. */
  open(entry: Child | undefined): Folder {
    const folder = this.tree.folderOf(entry);
    if (!this.#folders.has(folder)) {
      const old = this.tree.chainOf(entry);
      const isNew = entry !== undefined && old.length === 0;
      this.#folders.set(folder, { folder, entry, isNew, old, gained: NO_CLUSTERS });
    }
    return folder;
  }

  /** Gives a file of an open folder this content, in place of any that it has. */
  fill(entry: Child, content: Content, modified: Date): void {
    if (content.size > MAX_FILE_SIZE) {
      throw new DuckyError(`${entry.path} is too large: a file on FAT has less than 4 GiB`);
    }
    this.#released.add(this.tree.chainOf(entry));
    this.#files.set(entry, { entry, content, modified, chain: NO_CLUSTERS });
  }

  /** Removes a child of an open folder, with all that it holds. */
  remove(child: Child): void {
    const below = child.isFolder ? this.tree.walk(this.tree.folderOf(child)) : [];
    for (const each of [child, ...below]) this.#released.add(this.tree.chainOf(each));
    child.parent.erase(child);
    this.#removes = true;
  }

  /** Clears away what interrupted changes have left. */
  tidy(): void {
    const { tree } = this;
    // A folder drops its orphans as it is read, so opening it is enough.
    this.open(undefined);
    for (const child of tree.walk(tree.root)) if (child.isFolder) this.open(child);
    tree.table.reconcile();
    this.#tidies = true;
  }

  commit(): void {
    const { device, layout, table } = this.tree;
    this.#checkRoom();
    this.#allocate();
    this.#fillFreeClusters();
    writeFreeCount(device, layout, UNKNOWN);
    this.#endStep();
    this.#linkGrownFolders();
    this.#endStep();
    for (const open of this.#folders.values()) if (!open.isNew) this.#writeEntries(open);
    this.#endStep();
    this.#freeReleased();
    table.flush();
    if (layout.bits === 32) writeFreeCount(device, layout, table.countFree());
    device.sync();
  }

  #endStep(): void {
    this.tree.table.flush();
    this.tree.device.sync();
  }

  #growthOf({ folder, entry, old }: OpenFolder): number {
    if (!entry && this.tree.layout.bits !== 32) return 0;
    return Math.max(this.tree.clustersFor(folder.changed.to), old.length, 1) - old.length;
  }

  #checkRoom(): void {
    const { tree } = this;
    let needed = 0;
    for (const open of this.#folders.values()) needed += this.#growthOf(open);
    for (const { content } of this.#files.values()) needed += tree.clustersFor(content.size);
    const free = tree.table.countFree();
    if (needed <= free) return;
    const size = (clusters: number): string => formatSize(clusters * tree.layout.clusterSize);
    const released = this.#released.values().reduce((sum, { length }) => sum + length, 0);
    const advice = needed <= free + released
      ? "; an old file is kept until its replacement is whole, so remove it first"
      : "";
    throw new DuckyError(
      `no room on the disk: this takes ${size(needed)}, which is ${size(needed - free)} more ` +
        `than is free${advice}`,
    );
  }

  #allocate(): void {
    const { tree } = this;
    for (const open of this.#folders.values()) {
      open.gained = tree.table.allocate(this.#growthOf(open));
      const { entry, folder, gained: { first: cluster } } = open;
      if (!entry || !open.isNew) continue;
      entry.parent.update(entry, cluster);
      const parentCluster = this.#folders.get(entry.parent)?.entry?.cluster ?? 0;
      folder.writeDots(cluster, parentCluster, entry.record.modified);
    }
    for (const file of this.#files.values()) {
      const { entry, content: { size }, modified } = file;
      file.chain = tree.table.allocate(tree.clustersFor(size));
      // The bit tells backup programs that the file has changed.
      const attributes = entry.record.attributes | ATTRIBUTES.archive;
      entry.parent.update(entry, file.chain.first, { size, modified, attributes });
    }
  }

  #fillFreeClusters(): void {
    const write = (path: string, content: Content, chain: Chain): void => {
      const region = this.tree.regionOf(chain);
      copyPadded(path, content, region.size, (position, data) => region.write(position, data));
    };
    for (const { entry, content, chain } of this.#files.values()) write(entry.path, content, chain);
    for (const { folder, isNew, gained } of this.#folders.values()) {
      write(folder.path, toContent(isNew ? folder.changedBytes() : ""), gained);
    }
  }

  #linkGrownFolders(): void {
    for (const { old, gained } of this.#folders.values()) {
      if (old.length > 0 && gained.length > 0) this.tree.table.set(old.last, gained.first);
    }
  }

  #writeEntries({ folder, entry, old, gained }: OpenFolder): void {
    const region = this.tree.regionOf({ ...old, length: old.length + gained.length }, !entry);
    const runs = region.split(folder.changed.from, folder.changedBytes());
    // A long name may span clusters. It comes before its short entry and goes after it, so that a
    // file is never seen under its short name alone.
    if (this.#removes) runs.reverse();
    for (const { offset, bytes } of runs) this.tree.device.write(offset, bytes);
  }

  #freeReleased(): void {
    const { table } = this.tree;
    const free = (cluster: number): void => table.set(cluster, FREE);
    for (const chain of this.#released) table.clustersOf(chain).forEach(free);
    if (this.#tidies) forEachLostCluster(this.tree, free);
  }
}
