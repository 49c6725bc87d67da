// Saved work as a file, to keep or to hand in. It is JSON:
//
//   { "format": "ducky-workbench", "version": 2, "projects": [Project...], "disks": [Disk...] }
//
// A disk's `bytes` are gzip, in base64. The browser's database has the same version and values.
// Version 1 lacks a project's `optimize` and the target `unix`, so it is read as it is.

import { DuckyError } from "../../../core/common/error.ts";
import { type Disk, MAX_DISK_SIZE, type Project, type SourceFile, TARGETS } from "../project.ts";
import { packBytes, unpackBytes } from "./packing.ts";

const FORMAT = "ducky-workbench";
export const VERSION = 2;

export interface SavedWork {
  projects: Project[];
  disks: Disk[];
}

type PackedDisk = Omit<Disk, "bytes"> & { bytes: string };

export async function encodeWork({ projects, disks }: SavedWork): Promise<string> {
  const packed = await Promise.all(disks.map(pack));
  const file = { format: FORMAT, version: VERSION, projects, disks: packed };
  return `${JSON.stringify(file, null, 2)}\n`;
}

export async function decodeWork(text: string, { withDisks = true } = {}): Promise<SavedWork> {
  const { format, version, projects, disks } = parseJson(text);
  if (format !== FORMAT) throw new DuckyError("this is not work that the workbench has saved");
  if (typeof version === "number" && version > VERSION) {
    throw new DuckyError(
      `this work is of version ${version}, and this workbench reads up to ${VERSION}; use a newer one`,
    );
  }
  const isKnown = version === 1 || version === VERSION;
  if (!isKnown || !isListOf(projects, isProject) || !isListOf(disks, isPackedDisk)) {
    throw new DuckyError("this saved work is damaged");
  }
  const unpacked: Disk[] = [];
  for (const disk of withDisks ? disks : []) unpacked.push(await unpack(disk));
  return { projects, disks: unpacked };
}

function parseJson(text: string): Record<string, unknown> {
  try {
    return JSON.parse(text) ?? {};
  } catch {
    return {};
  }
}

function isListOf<T>(value: unknown, isItem: (item: Partial<T>) => item is T): value is T[] {
  return Array.isArray(value) && value.every((item) => item !== null && isItem(item));
}

function isName(value: unknown): boolean {
  return typeof value === "string" && value !== "";
}

function isProject(project: Partial<Project>): project is Project {
  const { name, target, main, files, optimize = false } = project;
  return isName(name) && TARGETS.includes(target!) && isListOf(files, isSourceFile) &&
    files.some(({ path }) => path === main) && typeof optimize === "boolean";
}

function isSourceFile(file: Partial<SourceFile>): file is SourceFile {
  const { path, text, block = 0 } = file;
  return isName(path) && typeof text === "string" && Number.isInteger(block);
}

function isPackedDisk(disk: Partial<PackedDisk>): disk is PackedDisk {
  return isName(disk.name) && typeof disk.bytes === "string";
}

async function pack(disk: Disk): Promise<PackedDisk> {
  return { ...disk, bytes: await packBytes(disk.bytes, "base64") };
}

async function unpack(disk: PackedDisk): Promise<Disk> {
  const what = `the saved disk ${disk.name}`;
  return { ...disk, bytes: await unpackBytes(disk.bytes, "base64", MAX_DISK_SIZE, what) };
}
