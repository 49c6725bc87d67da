import { assertEquals } from "@std/assert";
import { MemoryDisk } from "../../../../core/disk/byte_device.ts";
import { encodeLongName } from "../../../../core/disk/fat/long_names.ts";
import { ShortEntry, SLOT_SIZE } from "../../../../core/disk/fat/records.ts";
import { Tree } from "../../../../core/disk/fat/tree.ts";
import { FatVolume } from "../../../../core/disk/fat/volume.ts";
import { BootHeader } from "../../../../core/object/boot_header.ts";
import { FIXTURES } from "../../../support/cli.ts";

/** A small disk that other tools made. */
export const fixture = (name: "fat32" | "mbr" | "gpt") =>
  Deno.readFileSync(`${FIXTURES}/disks/${name}.img`);

/** Bytes that differ by position and by seed, so that a misplaced cluster shows. */
export function noise(length: number, seed = 1) {
  const bytes = new Uint8Array(length);
  for (let at = 0, state = seed; at < length; at++) {
    bytes[at] = (state = Math.imul(state, 1103515245) + 12345) >>> 24;
  }
  return bytes;
}

export function image(blocks: number, seed = 1) {
  return BootHeader.encode({ blocks }, noise(blocks * 1024, seed).fill(0, 0, 1024));
}

export const FOLDER = "folder";

export function digest(chunks: Iterable<Uint8Array>) {
  let [hash, length] = [0, 0];
  for (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at++) hash = Math.imul(hash ^ chunk[at], 16777619);
    length += chunk.length;
  }
  return `${length} bytes, ${hash}`;
}

/** Every path of a disk, with a digest of its content or `FOLDER`. */
export function contents(disk: Uint8Array) {
  const entries = new FatVolume(disk).list("/", { recursive: true });
  return new Map(
    entries.map(({ path, content }) => [path, content ? digest(content.chunks()) : FOLDER]),
  );
}

export function problems(disk: Uint8Array) {
  return new FatVolume(disk).check().map((each) => `${each.severity}: ${each.message}`).toArray();
}

/** Reaches into a sound disk, so that a test can damage it. */
export function surgeon(disk: Uint8Array) {
  const tree = new Tree(new MemoryDisk(disk.slice()));
  const chainOf = (path: string) => tree.chainOf(tree.resolve(path));
  const slotOffset = (path: string, which: "firstSlot" | "lastSlot") => {
    const child = tree.resolve(path)!;
    const position = child[which] * SLOT_SIZE;
    const region = tree.regionOf(chainOf(child.parent.path), child.parent === tree.root);
    return region.split(position, new Uint8Array(1))[0].offset;
  };
  return {
    layout: tree.layout,
    chain: (path: string) => [...tree.table.clustersOf(chainOf(path))],
    entry: (path: string) => ShortEntry.view(disk, slotOffset(path, "lastSlot")),
    link(cluster: number, next: number) {
      const { table } = new Tree(new MemoryDisk(disk));
      table.set(cluster, next);
      table.flush();
    },
    /** Gives an entry any long name that takes as many slots as its own. */
    rename(path: string, name: string) {
      encodeLongName(name, tree.resolve(path)!.record.name).forEach((slot, index) =>
        disk.set(slot, slotOffset(path, "firstSlot") + index * SLOT_SIZE)
      );
    },
  };
}

/** Runs one of dosfstools or mtools in `cwd`, and fails if it does. */
export function peer(cwd: string, program: string, ...args: string[]) {
  const env = { LC_ALL: "C.UTF-8", TZ: "UTC" };
  const { success, stdout, stderr } = new Deno.Command(program, { args, cwd, env }).outputSync();
  const output = new TextDecoder().decode(stdout) + new TextDecoder().decode(stderr);
  if (!success) throw new Error(`${program} ${args.join(" ")} failed:\n${output}`);
  return output;
}

/** `fsck.fat` exits with 0 after some complaints, so it must say nothing but its two usual lines. */
export function assertFsckClean(cwd: string, disk: string) {
  const output = peer(cwd, "fsck.fat", "-n", disk);
  assertEquals(output.trim().split("\n").length, 2, output);
}
