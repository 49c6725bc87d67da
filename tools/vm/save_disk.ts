// `--save-disk`.

import { DuckyError } from "../../core/common/error.ts";
import { ScratchStorage } from "../../core/disk/storage.ts";
import { DiskFile } from "../../core/host/disk_file.ts";
import { isStream } from "../../core/host/files.ts";
import { holdForReplacing } from "../../core/host/replace.ts";
import { UsageError } from "../cli/flags.ts";
import { isStdout, replacing } from "../cli/io.ts";
import { contentOf } from "./disks.ts";
import type { SavedDisk } from "./flags.ts";
import { deliver } from "./outputs.ts";
import type { Started } from "./start.ts";
import type { Stop } from "./stopping.ts";

/** Finds the disk now, and returns what saves it later. */
export function prepareSaving(
  started: Started,
  { sid = onlyDiskOf(started), path }: SavedDisk,
  stopped: Promise<Stop>,
): () => Promise<void> {
  const disk = started.disks?.get(sid);
  if (!disk) throw new DuckyError(`--save-disk: the machine has no storage ${sid}`);
  return async () => {
    const chunks = contentOf(disk, started.machine.storages.get(sid)!);
    if (isStdout(path) || isStream(path)) return await deliver(path, chunks, stopped);
    using _old = holdForReplacing(path, replacing.force);
    DiskFile.save(path, disk.size, chunks);
  };
}

/** The only disk, or else the only one whose writes would be lost. */
function onlyDiskOf({ machine: { storages } }: Started): number {
  const all = [...storages.keys()];
  const meant = all.length > 1
    ? all.filter((sid) => storages.get(sid) instanceof ScratchStorage)
    : all;
  if (meant.length === 1) return meant[0];
  if (all.length === 0) throw new UsageError("--save-disk needs a disk, and the machine has none");
  throw new UsageError(`--save-disk needs ID=FILE, to choose among storages ${all.join(", ")}`);
}
