import { formatSize, plural } from "../../core/common/text/numbers.ts";
import { printable } from "../../core/common/text/printable.ts";
import { describeDisk, type DiskInfo } from "../../core/disk/fat/info.ts";
import { BLOCK_SIZE } from "../../core/isa/architecture.ts";
import { command } from "../cli/command.ts";
import { print } from "../cli/io.ts";
import { isBlank, withDisk } from "./open.ts";
import { printJson } from "./output.ts";

/** Holes cannot be skipped, so a larger disk that has been written to counts as raw, unread. */
const MAX_SCANNED_SIZE = 1 << 30;

export const info = command({
  name: "info",
  summary: "say whether a disk is blank, raw, bootable or FAT, and how much of it is in use",
  args: "DISK",
  example: "disk info os.img",
  flags: { json: { help: "print JSON" } },
  async run({ flags, args: [path], messages }): Promise<void> {
    const facts = withDisk(path, "read", (disk) => {
      const stored = disk.storedSize();
      // A sparse file that was never written to need not be read.
      const isUnused = (): boolean =>
        stored === 0 || (disk.size <= MAX_SCANNED_SIZE && isBlank(disk, messages));
      return { ...describeDisk(disk, isUnused), stored };
    });
    messages.endProgress();
    if (facts.kind === "raw" && !facts.foreign) {
      (await import("../cli/wrong_file.ts")).warnOfOtherKind(path, messages.warn);
    }
    if (flags.json) return printJson(facts);
    print(toRows(facts).map(([name, value]) => `${`${name}:`.padEnd(10)}${value}\n`).join(""));
  },
});

function toRows(facts: DiskInfo & { stored: number }): string[][] {
  const { kind, size, image, foreign, fat, stored } = facts;
  const rows = [
    ["kind", fat ? fat.type + (image ? ", bootable" : "") : kind],
    ["size", inBlocks(size)],
    ["stored", `${formatSize(stored)} on the host`],
  ];
  if (foreign) rows.push(["holds", `${foreign} (not supported)`]);
  if (image) rows.push(["image", inBlocks(image)]);
  if (!fat) return rows;
  if (fat.reserved > BLOCK_SIZE) {
    rows.push(["reserved", `${formatSize(fat.reserved)} for an image`]);
  }
  if (fat.label) rows.push(["label", printable(fat.label)]);
  const percent = Math.floor(100 * fat.used / fat.capacity);
  return [
    ...rows,
    ["cluster", formatSize(fat.clusterSize)],
    ["used", `${formatSize(fat.used)} of ${formatSize(fat.capacity)} (${percent}%)`],
    ["free", formatSize(fat.free)],
  ];
}

function inBlocks(bytes: number): string {
  return `${formatSize(bytes)} (${plural(Math.floor(bytes / BLOCK_SIZE), "block")})`;
}
