// What a user works on. These are saved as they are, so a change here is a new version in saved/.

export const TARGETS = ["program", "raw-disk", "fat-disk"] as const;

export const MAX_DISK_SIZE = 64 << 20;

export interface Project {
  name: string;
  /**
   * What `main` becomes: a program that is loaded straight into memory, the image at the start of a
   * raw disk, or the kernel of a FAT disk that also gets programs/*.s, built, and files/*.
   */
  target: typeof TARGETS[number];
  main: string;
  files: SourceFile[];
}

export interface SourceFile {
  path: string;
  text: string;
  /** Where it goes on a raw disk. */
  block?: number;
}

export interface Example extends Project {
  title: string;
}

export interface Disk {
  name: string;
  bytes: Uint8Array;
  /** For a project's own disk: the checksum of the sources that were last put on it. */
  builtFrom?: number;
}

/** No other disk has a name that ends like this, so building never changes one that was opened. */
export const BUILT_SUFFIX = "-built.img";

/** The name of the disk that a project builds, if it builds one. */
export function ownDiskOf({ name, target }: Project): string | undefined {
  return target === "program" ? undefined : name + BUILT_SUFFIX;
}

export function fileOf({ files }: Project, path: string | undefined): SourceFile | undefined {
  return files.find((file) => file.path === path);
}

/** A project's first such file is its machine. */
export function isConfiguration(path: string): boolean {
  return /\.(ya?ml|conf|ini)$/.test(path) && !path.includes("/");
}

/** `name`, or else the first of `name 2`, `name 3` that is free. An extension stays last. */
export function unusedName(name: string, isTaken: (name: string) => boolean): string {
  let candidate = name;
  for (let copy = 2; isTaken(candidate); copy++) {
    candidate = name.replace(/(\.\w+)?$/, ` ${copy}$1`);
  }
  return candidate;
}
