// The commands that list, make and remove.

import { DuckyError } from "../../core/common/error.ts";
import { printable } from "../../core/common/text/printable.ts";
import { splitPath } from "../../core/disk/fat/names.ts";
import type { Entry, FatVolume } from "../../core/disk/fat/volume.ts";
import { command } from "../cli/command.ts";
import { print } from "../cli/io.ts";
import { PARTITION_FLAG, withVolume } from "./open.ts";
import { printJson } from "./output.ts";
import { sourceDate } from "./sources.ts";

export const ls = command({
  name: "ls",
  summary: "list a folder of a FAT disk",
  args: "DISK [PATH]",
  example: "disk ls os.img /bin",
  flags: {
    recursive: { short: "r", help: "list all that is below it" },
    json: { help: "print JSON" },
    ...PARTITION_FLAG,
  },
  run({ flags: { recursive, json, partition }, args: [disk, path = "/"] }): void {
    const entries = withVolume(disk, partition, "read", (volume) => {
      const entry = volume.stat(path);
      return entry.content ? [entry] : volume.list(path, { recursive });
    });
    entries.sort((a, b) => a.path < b.path ? -1 : 1);
    if (json) printJson(entries.map(toJson));
    else print(entries.map((entry) => toLine(entry, recursive ? entry.path : entry.name)).join(""));
  },
});

function toJson({ name, path, shortName, modified, content }: Entry): object {
  const type = content ? "file" : "folder";
  return { name, path, shortName, type, size: content?.size ?? 0, modified };
}

function toLine({ content, modified }: Entry, name: string): string {
  const size = String(content?.size ?? "").padStart(10);
  const [day, time] = modified.toISOString().split(/T|:\d\d\./);
  return `${size}  ${day} ${time}  ${printable(name)}${content ? "" : "/"}\n`;
}

export const mkdir = command({
  name: "mkdir",
  summary: "make a folder on a FAT disk",
  args: "DISK PATH",
  example: "disk mkdir os.img -p /usr/share",
  flags: {
    parents: { short: "p", help: "make the folders above it too, and accept one that exists" },
    recursive: { short: "r", help: "the same as -p" },
    ...PARTITION_FLAG,
  },
  run({ flags, args: [disk, path] }): void {
    withVolume(disk, flags.partition, "write", (volume) => {
      if (!flags.parents && !flags.recursive) {
        requireParent(volume, path);
        const old = volume.find(path);
        if (old) throw new DuckyError(`${old.path} already exists`);
      }
      volume.add([{ path, modified: sourceDate() }]);
    });
  },
});

/** A missing folder is more often a slip than a wish to have it made. */
export function requireParent(volume: FatVolume, path: string): void {
  const parent = `/${splitPath(path).slice(0, -1).join("/")}`;
  if (volume.find(parent)) return;
  throw new DuckyError(`${parent}: no such folder; make it with \`disk mkdir -p\``);
}

export const rm = command({
  name: "rm",
  summary: "remove a file or a folder from a FAT disk",
  args: "DISK PATH",
  example: "disk rm os.img -r /tmp",
  flags: {
    recursive: { short: "r", help: "remove a folder with all that it holds" },
    ...PARTITION_FLAG,
  },
  run({ flags: { recursive, partition }, args: [disk, path] }): void {
    withVolume(disk, partition, "write", (volume) => volume.remove(path, { recursive }));
  },
});
