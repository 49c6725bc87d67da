import { formatSize, plural } from "../../core/common/text/numbers.ts";
import { printable } from "../../core/common/text/printable.ts";
import { describeDisk, type DiskInfo } from "../../core/disk/info.ts";
import { BLOCK_SIZE } from "../../core/isa/architecture.ts";
import { command } from "../cli/command.ts";
import { print } from "../cli/io.ts";
import { isBlank, MAX_SCANNED_SIZE, PARTITION_FLAG, withDisk } from "./open.ts";
import { printJson } from "./output.ts";
import { isPipedIn, nameOf } from "./piped.ts";

export const info = command({
  name: "info",
  summary: "say what a disk holds, list its partitions, and show how much is in use",
  args: "DISK",
  example: "disk info os.img",
  flags: { json: { help: "print JSON" }, ...PARTITION_FLAG },
  async run({ flags, args: [path], messages }): Promise<void> {
    const facts = withDisk(path, "read", (disk) => {
      const stored = disk.storedSize();
      // A sparse file that was never written to need not be read, and a large one that was counts as raw.
      const isUnused = (): boolean =>
        stored === 0 || (disk.size <= MAX_SCANNED_SIZE && isBlank(disk, disk.size, messages));
      return { ...describeDisk(disk, { partition: flags.partition, isBlank: isUnused }), stored };
    });
    messages.endProgress();
    if (facts.kind === "raw" && !facts.foreign) {
      (await import("../cli/wrong_file.ts")).warnOfOtherKind(nameOf(path), messages.warn);
    }
    if (flags.json) return printJson(facts);
    const rows = toRows(facts, isPipedIn(path) ? "in memory" : "on the host");
    print(rows.map(([name, value]) => `${`${name}:`.padEnd(10)}${value}\n`).join(""));
  },
});

function toRows(facts: DiskInfo & { stored: number }, where: string): string[][] {
  const { kind, size, image, foreign, fat, scheme, partitions = [], partition, stored } = facts;
  const rows = [
    [
      "kind",
      (scheme ? `${kind} (${scheme})` : fat?.type ?? kind) +
      (image && kind !== "bootable" ? ", bootable" : ""),
    ],
    ["size", inBlocks(size)],
    ["stored", `${formatSize(stored)} ${where}`],
  ];
  if (foreign) rows.push(["holds", `${foreign} (not supported)`]);
  if (image) rows.push(["image", inBlocks(image)]);
  for (const { number, start, size, type, name, extended, holds } of partitions) {
    const content = extended ? "extended" : holds ?? "no FAT";
    const named = name ? `, named "${printable(name)}"` : "";
    rows.push([
      `part ${number}`,
      `${content}, ${formatSize(size)} from byte ${start}, type ${type}${named}`,
    ]);
  }
  if (!fat) return rows;
  if (partition) rows.push(["files", `${fat.type} on partition ${partition}`]);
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
