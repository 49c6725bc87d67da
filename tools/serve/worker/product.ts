import type { NewEntry } from "../../../core/disk/fat/add.ts";
import type { Loaded } from "../../../core/machine/boot/loader.ts";
import type { ObjectFile } from "../../../core/object/model.ts";

/** What a project's sources become. */
export interface Product {
  /** The program, or the kernel. */
  program: ObjectFile;
  /** Those that the kernel may load, and where. */
  userPrograms: (Loaded & { name: string })[];
  /** What a FAT disk gets besides its kernel. */
  entries: NewEntry[];
  diskSize: number;
}
