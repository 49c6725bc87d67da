// Turns a project's files into a configuration, a program, and the disk that it boots from.

import { crc32 } from "../../../core/common/checksum.ts";
import { type Diagnostic, DuckyError, inFile, type Warn } from "../../../core/common/error.ts";
import { alignUp } from "../../../core/common/text/numbers.ts";
import type { Config } from "../../../core/config/config.ts";
import { defaultConfig } from "../../../core/config/defaults.ts";
import { parseConfig } from "../../../core/config/parse_config.ts";
import { MemoryDisk } from "../../../core/disk/byte_device.ts";
import type { NewEntry } from "../../../core/disk/fat/add.ts";
import { installImage } from "../../../core/disk/fat/boot.ts";
import { buildDisk } from "../../../core/disk/fat/format.ts";
import { FatVolume } from "../../../core/disk/fat/volume.ts";
import { MemoryStorage } from "../../../core/disk/storage.ts";
import { BLOCK_SIZE } from "../../../core/isa/architecture.ts";
import { buildImage } from "../../../core/object/image.ts";
import type { ObjectFile } from "../../../core/object/model.ts";
import { writeObject } from "../../../core/object/write_object.ts";
import { buildProgram } from "../../../core/toolchain/build.ts";
import { type Disk, fileOf, isConfiguration, ownDiskOf, type Project } from "../project.ts";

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

  program(name: string = this.project.main): ObjectFile {
    const readFile = (path: string): string | undefined =>
      fileOf(this.project, withoutDots(path))?.text;
    const { program, warnings } = buildProgram(readFile(name)!, { name, readFile });
    this.warnings.push(...warnings);
    return program;
  }

  /** What a FAT disk gets besides its kernel. */
  entries(): NewEntry[] {
    if (this.project.target !== "fat-disk") return [];
    return this.project.files.flatMap(({ path, text }): NewEntry[] => {
      const [, program] = /^programs\/(.+)\.s$/.exec(path) ?? [];
      if (program) return [{ path: program, content: writeObject(this.program(path)) }];
      const [, file] = /^files\/(.+)/.exec(path) ?? [];
      return file ? [{ path: file, content: text }] : [];
    });
  }

  /** The project's own disk, with all else that `old` holds. It is `old` if that is up to date. */
  disk(kernel: ObjectFile, old: Disk | undefined): Disk {
    const { project } = this;
    const name = ownDiskOf(project)!;
    const builtFrom = crc32(JSON.stringify(project.files));
    if (old?.builtFrom === builtFrom) return old;
    const image = inFile(project.main, () => buildImage(kernel, { bio: true }));
    const entries = this.entries();
    const bytes = inFile(name, () => {
      if (project.target === "raw-disk") return this.#fillRaw(old?.bytes, image);
      if (!old) return buildDisk({ size: DISK_SIZE, boot: image, entries });
      installImage(new MemoryDisk(old.bytes), image);
      new FatVolume(old.bytes).add(entries);
      return old.bytes;
    });
    return { name, bytes, builtFrom };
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

/** `programs/../kernel.h` is `kernel.h`. */
function withoutDots(path: string): string {
  const parts: string[] = [];
  for (const part of path.split("/")) {
    if (part === "..") parts.pop();
    else if (part !== ".") parts.push(part);
  }
  return parts.join("/");
}
