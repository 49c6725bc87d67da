// A machine's disks on the host: files, and those that came through a pipe and are kept in memory.
//
// In a configuration, and so in a snapshot, a piped disk has the path `<pipe:SIZE>`. A snapshot holds
// all its blocks that are not zero, as if they had been written to a blank scratch disk.

import { DuckyError } from "../../core/common/error.ts";
import type { Config } from "../../core/config/config.ts";
import { devicesOf } from "../../core/config/devices_of.ts";
import { type ByteDevice, readBytes, readChunks } from "../../core/disk/byte_device.ts";
import { FileStorage } from "../../core/disk/file_storage.ts";
import { SparseDisk } from "../../core/disk/sparse_disk.ts";
import { ScratchStorage, type Storage } from "../../core/disk/storage.ts";
import { SAMPLE_SIZE } from "../../core/formats/recognise.ts";
import { DiskFile } from "../../core/host/disk_file.ts";
import { isPipe, readDisk, readDiskFromPipe } from "../../core/host/disk_stream.ts";
import { checkDescriptor } from "../../core/host/files.ts";
import { BLOCK_SIZE } from "../../core/isa/architecture.ts";
import type { Machine } from "../../core/machine/machine.ts";
import type { Snapshot } from "../../core/machine/replay/snapshot_model.ts";
import { UsageError } from "../cli/flags.ts";
import { inputsRead, isStdin, openStdin, STDIN_NAME } from "../cli/io.ts";

/** By storage id. */
export type Disks<Disk extends ByteDevice = ByteDevice> = Map<number, Disk>;

type Scratch = Snapshot["scratch"][number];

const PIPED = /^<pipe:(\d{1,15})>$/;

export function isPiped(filepath: string): boolean {
  return PIPED.test(filepath);
}

/** Reads each disk that is stdin or a pipe, and renames it in `config`. */
export function readPipedDisks(config: Config): Disks<SparseDisk> {
  const disks: Disks<SparseDisk> = new Map();
  for (const storage of devicesOf(config, "storage")) {
    const { sid, filepath } = storage;
    if (!isStdin(filepath) && !isPipe(filepath)) continue;
    const disk = readPiped(filepath);
    // A pipe cannot be read again to say what else it held.
    const sample = readBytes(disk, 0, Math.min(disk.size, SAMPLE_SIZE));
    inputsRead.set(isStdin(filepath) ? STDIN_NAME : filepath, sample);
    storage.filepath = `<pipe:${disk.size}>`;
    disks.set(sid, disk);
  }
  return disks;
}

function readPiped(path: string): SparseDisk {
  if (!isStdin(path)) {
    if (inputsRead.has(path)) throw new DuckyError("a pipe can be read only once", { file: path });
    checkDescriptor(path);
    return readDiskFromPipe(path);
  }
  if (Deno.stdin.isTerminal()) throw new UsageError("a disk cannot be typed; pipe one to --disk -");
  return readDisk(STDIN_NAME, openStdin("a disk"));
}

/** The files stay open, and those that can be written stay locked, until the process ends. */
export function attachDisks(
  { config, storages }: Machine,
  piped: Disks<SparseDisk>,
  isScratch: (sid: number) => boolean,
): Disks {
  const disks: Disks = new Map();
  for (const { sid, filepath, readOnly } of devicesOf(config, "storage")) {
    const writable = !readOnly && !isScratch(sid) && !piped.has(sid);
    if (!piped.has(sid)) checkDescriptor(filepath);
    const disk = piped.get(sid) ?? DiskFile.open(filepath, { writable });
    const storage = new FileStorage(disk, !writable);
    storages.set(sid, writable || readOnly ? storage : new ScratchStorage(storage));
    disks.set(sid, disk);
  }
  return disks;
}

/** All of a disk as the guest now sees it, a piece at a time. */
export function* contentOf(disk: ByteDevice, storage: Storage): Generator<Uint8Array> {
  const written = writtenTo(storage);
  let block = 0;
  for (const chunk of readChunks(disk, 0, disk.size)) {
    for (let at = 0; at < chunk.length; at += BLOCK_SIZE) {
      const changed = written.get(block++);
      if (changed) chunk.set(changed, at);
    }
    yield chunk;
  }
}

/** A snapshot's `scratch`, with the whole of each piped disk in it. */
export function withPipedDisks(scratch: Scratch[], { storages }: Machine, disks: Disks): Scratch[] {
  const piped = [...disks].flatMap(([sid, disk]) => {
    if (!(disk instanceof SparseDisk)) return [];
    const stored = new Map([...disk.storedBlocks(), ...writtenTo(storages.get(sid)!)]);
    const bytes = new Uint8Array(stored.size * BLOCK_SIZE);
    stored.values().forEach((block, index) => bytes.set(block, index * BLOCK_SIZE));
    return [{ sid, blocks: [...stored.keys()], bytes }];
  });
  return [...scratch.filter(({ sid }) => !piped.some((each) => each.sid === sid)), ...piped];
}

/** The reverse of `withPipedDisks`. */
export function pipedDisksOf(
  { config, scratch }: Pick<Snapshot, "config" | "scratch">,
): Disks<SparseDisk> {
  const disks: Disks<SparseDisk> = new Map();
  for (const { sid, filepath } of devicesOf(config, "storage")) {
    if (isPiped(filepath)) disks.set(sid, new SparseDisk(Number(PIPED.exec(filepath)![1])));
  }
  for (const { sid, blocks, bytes } of scratch) {
    const disk = disks.get(sid);
    if (!disk) continue;
    for (const [index, block] of blocks.entries()) {
      // The last block may be a partial one.
      const data = bytes.subarray(index * BLOCK_SIZE, (index + 1) * BLOCK_SIZE);
      disk.write(block * BLOCK_SIZE, data.subarray(0, Math.max(disk.size - block * BLOCK_SIZE, 0)));
    }
  }
  return disks;
}

function writtenTo(storage: Storage): Map<number, Uint8Array> {
  return storage instanceof ScratchStorage ? storage.written : new Map();
}
