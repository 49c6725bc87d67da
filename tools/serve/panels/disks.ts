// The disks: which one is storage 0, and what can be done with it. listing.ts shows its files.

import { DuckyError } from "../../../core/common/error.ts";
import { formatSize } from "../../../core/common/text/numbers.ts";
import { printable } from "../../../core/common/text/printable.ts";
import { buildDisk } from "../../../core/disk/fat/format.ts";
import { BLOCK_SIZE } from "../../../core/isa/architecture.ts";
import { byId, chooseFiles, download, onPress, setEnabled } from "../dom.ts";
import { type Disk, MAX_DISK_SIZE, ownDiskOf } from "../project.ts";
import { confirmed } from "../question.ts";
import { watch } from "../signal.ts";
import type { Tabs } from "../tabs.ts";
import type { Workbench } from "../workbench.ts";
import { mountListing } from "./listing.ts";

const NEW_DISK_SIZE = 4 << 20;

export function mountDisks(workbench: Workbench, tabs: Tabs): void {
  const { work, diskName, project } = workbench;
  const select = byId<HTMLSelectElement>("disk");
  const insertNew = (disk: Disk): Promise<void> => workbench.insertDisk(work.addDisk(disk));
  mountListing(workbench, tabs);

  select.onchange = () => workbench.insertDisk(select.value || undefined);
  onPress("boot-disk", () => workbench.bootDisk());
  onPress("download-disk", () => download(workbench.disk!.name, workbench.disk!.bytes));
  onPress(
    "new-disk",
    () => insertNew({ name: "disk.img", bytes: buildDisk({ size: NEW_DISK_SIZE }) }),
  );
  onPress("open-disk", async () => {
    for (const file of await chooseFiles({ multiple: true })) await insertNew(await readDisk(file));
  });
  onPress("remove-disk", async () => {
    const { name } = workbench.disk!;
    const question = `Remove ${printable(name)}, and all that is on it, from this browser?`;
    if (await confirmed(question, "Remove")) await workbench.removeDisk(name);
  });

  let shown = "";
  watch([work.disksChanged, diskName, project], () => {
    const names = [...ownDiskOf(project.value) ? [] : [""], ...[...work.disks.keys()].sort()];
    // A guest's writes must not close the list while it is open.
    if (shown !== JSON.stringify(names)) {
      select.replaceChildren(
        ...names.map((name) => new Option(printable(name) || "No disk", name)),
      );
    }
    shown = JSON.stringify(names);
    select.value = workbench.disk?.name ?? "";
    for (const id of ["boot-disk", "download-disk", "remove-disk"]) {
      setEnabled(byId(id), workbench.disk !== undefined);
    }
  });
}

async function readDisk(file: File): Promise<Disk> {
  if (file.size < BLOCK_SIZE || file.size > MAX_DISK_SIZE) {
    const range = `${formatSize(BLOCK_SIZE)} to ${formatSize(MAX_DISK_SIZE)}`;
    const message = `a disk in the browser has ${range}, but this has ${formatSize(file.size)}`;
    throw new DuckyError(message, { file: file.name });
  }
  return { name: file.name, bytes: await file.bytes() };
}
