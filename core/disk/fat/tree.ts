// The files and folders of a disk, read as they are asked for and trusted in nothing. A cluster
// may be claimed only once, which catches cycles, folders that hold themselves and shared clusters
// alike, and bounds all work by the size of the disk. A tree serves one operation.

import { DuckyError } from "../../common/error.ts";
import { plural } from "../../common/text/numbers.ts";
import { type ByteDevice, readBytes } from "../byte_device.ts";
import { type Child, Folder, MAX_FOLDER_SIZE } from "./folder.ts";
import { Damage, FIRST_CLUSTER, type Layout, readLayout } from "./layout.ts";
import { joinPath, splitPath } from "./names.ts";
import { Owners } from "./owners.ts";
import { Region } from "./region.ts";
import { type Chain, FREE, NO_CLUSTERS, Table } from "./table.ts";

/** Bounds the memory that a hostile disk can cost: each entry weighs its path's length and more. */
const MAX_WEIGHT = 32_000_000;
const ENTRY_WEIGHT = 128;

/** What has clusters: a child, or FAT32's root folder. */
type Owner = Pick<Child, "path" | "isFolder" | "cluster">;

export class Tree {
  readonly layout: Layout;
  readonly table: Table;
  readonly root: Folder;
  readonly owners: Owners<Owner>;
  readonly #rootChain: Chain = NO_CLUSTERS;
  readonly #chains = new Map<Child, Chain | Damage>();
  readonly #folders = new Map<Child, Folder>();
  #weight = 0;

  constructor(readonly device: ByteDevice) {
    this.layout = readLayout(device);
    this.table = new Table(device, this.layout);
    this.owners = new Owners(this.table.last);
    const cluster = this.layout.rootCluster;
    if (cluster !== undefined) {
      this.#rootChain = orThrow(this.#claim({ path: "/", isFolder: true, cluster }, 0));
    }
    this.root = this.#readFolder("/", this.regionOf(this.#rootChain, true));
  }

  /** What is at `path`. The root folder is nobody's child, so for it there is nothing. */
  resolve(path: string): Child | undefined {
    let child: Child | undefined;
    for (const name of splitPath(path)) {
      const folder: Folder = this.folderOf(child);
      child = folder.find(name);
      if (!child) throw new NotFound(`${joinPath(folder.path, name)}: no such file or folder`);
    }
    return child;
  }

  folderOf(child: Child | undefined): Folder {
    if (!child) return this.root;
    if (!child.isFolder) throw new DuckyError(`${child.path} is a file, not a folder`);
    const folder = this.#folders.get(child) ??
      this.#readFolder(child.path, this.regionOf(this.chainOf(child)));
    this.#folders.set(child, folder);
    return folder;
  }

  /** Takes in a file or a folder that is not on the disk yet. */
  graft(child: Child): void {
    this.#weigh(child);
    this.#chains.set(child, NO_CLUSTERS);
  }

  /** Everything below `folder`, each folder before what it holds, if `mayEnter` it. */
  *walk(folder: Folder, mayEnter: (child: Child) => boolean = () => true): Generator<Child> {
    const waiting = folder.children.toReversed();
    for (let child; (child = waiting.pop());) {
      yield child;
      if (!child.isFolder || !mayEnter(child)) continue;
      for (const inner of this.folderOf(child).children.toReversed()) waiting.push(inner);
    }
  }

  /** The clusters of a file or a folder, which agree with its size. */
  chainOf(child: Child | undefined): Chain {
    return child ? orThrow(this.inspect(child)) : this.#rootChain;
  }

  /** Like `chainOf`, but returns the damage. */
  inspect(child: Child): Chain | Damage {
    const result = this.#chains.get(child) ?? this.#claim(child, child.record.size);
    this.#chains.set(child, result);
    return result;
  }

  /** Before FAT32, the root folder has a place of its own instead of a chain. */
  regionOf(chain: Chain, isRoot: boolean = false): Region {
    const { device, layout, table } = this;
    if (isRoot && layout.bits !== 32) return Region.ofRoot(device, layout);
    return Region.ofChain(device, layout, table, chain);
  }

  clustersFor(size: number): number {
    return Math.ceil(size / this.layout.clusterSize);
  }

  #readFolder(path: string, region: Region): Folder {
    const folder = new Folder(path, readBytes(region, 0, region.size), this.layout.bits);
    for (const child of folder.children) this.#weigh(child);
    return folder;
  }

  #weigh({ path }: Child): void {
    this.#weight += ENTRY_WEIGHT + path.length;
    if (this.#weight <= MAX_WEIGHT) return;
    throw new DuckyError("too many files, or folders nested too deeply, for one disk");
  }

  #claim(owner: Owner, size: number): Chain | Damage {
    const chain = { first: owner.cluster, last: 0, length: 0 };
    const fault = this.#follow(owner, chain) ?? this.#findSizeFault(owner, size, chain.length);
    return fault ? new Damage(`${owner.path}: ${fault}`) : chain;
  }

  /** Claims clusters and counts them in `chain`, until it ends or has a fault. */
  #follow(child: Owner, chain: { last: number; length: number }): string | undefined {
    const { table } = this;
    let { cluster } = child;
    // In an entry, cluster 0 stands for an empty file or for the root folder.
    if (cluster === 0 && "parent" in child) {
      return child.isFolder ? "the folder holds itself, as it is the root" : undefined;
    }
    for (;;) {
      if (cluster < FIRST_CLUSTER || cluster > table.last) {
        return `its chain leads to cluster ${cluster}, which is outside the disk`;
      }
      const owner = this.owners.get(cluster);
      if (owner === child) return `its chain has a cycle, back to cluster ${cluster}`;
      if (owner && child.isFolder && child.path.startsWith(joinPath(owner.path, ""))) {
        return `the folder holds itself, as it shares cluster ${cluster} with ${owner.path}`;
      }
      if (owner) return `it shares cluster ${cluster} with ${owner.path}`;
      const next = table.get(cluster);
      if (next === FREE || next === table.bad) {
        return `its cluster ${cluster} is marked as ${next === FREE ? "free" : "bad"}`;
      }
      this.owners.set(cluster, child);
      chain.last = cluster;
      chain.length++;
      if (next > table.bad) return undefined;
      cluster = next;
    }
  }

  #findSizeFault({ isFolder }: Owner, size: number, count: number): string | undefined {
    if (isFolder) {
      return count > this.clustersFor(MAX_FOLDER_SIZE) ? "it is too large for a folder" : undefined;
    }
    const needed = this.clustersFor(size);
    if (count === needed) return undefined;
    const takes = `${plural(size, "byte")} takes ${plural(needed, "cluster")}`;
    return `its size of ${takes}, but its chain has ${count}`;
  }
}

function orThrow(chain: Chain | Damage): Chain {
  if (chain instanceof Damage) throw chain;
  return chain;
}

export class NotFound extends DuckyError {}
