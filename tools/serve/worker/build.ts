// Turns a project's files into a configuration, a program, and the disk that it boots from.

import { crc32 } from "../../../core/common/checksum.ts";
import { type Diagnostic, DuckyError, inFile, type Warn } from "../../../core/common/error.ts";
import { alignUp } from "../../../core/common/text/numbers.ts";
import type { Config } from "../../../core/config/config.ts";
import { defaultConfig } from "../../../core/config/defaults.ts";
import { parseConfig } from "../../../core/config/parse_config.ts";
import { MemoryDisk } from "../../../core/disk/byte_device.ts";
import { installImage } from "../../../core/disk/fat/boot.ts";
import { buildDisk } from "../../../core/disk/fat/format.ts";
import { FatVolume } from "../../../core/disk/fat/volume.ts";
import { MemoryStorage } from "../../../core/disk/storage.ts";
import { ADDRESSES, BLOCK_SIZE } from "../../../core/isa/architecture.ts";
import { buildImage } from "../../../core/object/image.ts";
import type { ObjectFile } from "../../../core/object/model.ts";
import { writeObject } from "../../../core/object/write_object.ts";
import { buildProgram } from "../../../core/toolchain/build.ts";
import {
  type Disk,
  isC,
  isConfiguration,
  ownDiskOf,
  type Project,
  readerOf,
  sourcesOf,
} from "../project.ts";
import type { Product } from "./product.ts";

const DISK_SIZE = 1 << 20;
const MAX_WARNINGS = 50;

export class Build {
  /** Those not yet shown. The machine adds its own, as it runs. */
  readonly warnings: Diagnostic[] = [];
  #warned = 0;

  constructor(private readonly project: Project) {}

  readonly warn: Warn = (message, place) => {
    if (this.#warned++ < MAX_WARNINGS) this.warnings.push({ severity: "warning", message, place });
  };

  async config(): Promise<Config> {
    const file = this.project.files.find(({ path }) => isConfiguration(path));
    if (!file) return defaultConfig();
    const config = await parseConfig(file.text, { file: file.path, warn: this.warn });
    if (config.mmaps.length === 0) return config;
    throw new DuckyError("a browser has no files to map; take out mmaps", { file: file.path });
  }

  async make(): Promise<Product> {
    const { files, target } = this.project;
    if (target === "unix") {
      const { product, warnings } = (await import("./unix.ts")).makeUnix(this.project);
      this.warnings.push(...warnings);
      return product;
    }
    const program = await this.#link(sourcesOf(this.project));
    const product: Product = { program, userPrograms: [], entries: [], diskSize: DISK_SIZE };
    for (const { path, text } of target === "fat-disk" ? files : []) {
      const [, name] = /^programs\/(.+)\.s$/.exec(path) ?? [];
      if (name) {
        const program = await this.#link([path]);
        product.userPrograms.push({ name, program, base: ADDRESSES.start });
        product.entries.push({ path: name, content: writeObject(program) });
      }
      const [, file] = /^files\/(.+)/.exec(path) ?? [];
      if (file) product.entries.push({ path: file, content: text });
    }
    return product;
  }

  /** The project's own disk, with all else that `old` holds. It is `old` if that is up to date. */
  disk({ program, entries, diskSize }: Product, old: Disk | undefined): Disk {
    const { project } = this;
    const name = ownDiskOf(project)!;
    const builtFrom = crc32(JSON.stringify(project.files) + (project.optimize ? "-O2" : ""));
    if (old?.builtFrom === builtFrom) return old;
    const image = inFile(project.main, () => buildImage(program, { bio: true }));
    const bytes = inFile(name, () => {
      if (project.target === "raw-disk") return this.#fillRaw(old?.bytes, image);
      if (!old) return buildDisk({ size: diskSize, boot: image, entries });
      installImage(new MemoryDisk(old.bytes), image);
      new FatVolume(old.bytes).add(entries);
      return old.bytes;
    });
    return { name, bytes, builtFrom };
  }

  async #link(paths: string[]): Promise<ObjectFile> {
    const [name] = paths;
    const readFile = readerOf(this.project);
    const { program, warnings } = paths.some(isC)
      ? (await import("./c.ts")).buildSources(this.project, paths)
      : buildProgram(readFile(name)!, { name, readFile });
    this.warnings.push(...warnings);
    return program;
  }

  #fillRaw(bytes: Uint8Array = new Uint8Array(DISK_SIZE), image: Uint8Array): Uint8Array {
    const storage = new MemoryStorage(bytes);
    storage.write(0, image);
    for (const { path, text, block } of this.project.files) {
      if (block === undefined) continue;
      if (block * BLOCK_SIZE < image.length) {
        throw new DuckyError(`the image has grown into block ${block}, where ${path} goes`);
      }
      const content = new TextEncoder().encode(text);
      const blocks = new Uint8Array(alignUp(content.length + 1, BLOCK_SIZE));
      blocks.set(content);
      storage.write(block, blocks);
    }
    return bytes;
  }
}
