// The commands that copy between the host and a FAT disk.

import { DuckyError } from "../../core/common/error.ts";
import { plural } from "../../core/common/text/numbers.ts";
import { joinPath } from "../../core/disk/fat/names.ts";
import { type Entry, FatVolume } from "../../core/disk/fat/volume.ts";
import { extractTree, keepTime } from "../../core/host/extract.ts";
import { statIfPossible } from "../../core/host/files.ts";
import { command } from "../cli/command.ts";
import { UsageError } from "../cli/flags.ts";
import { isStdin, isStdout, OUTPUT_FLAGS } from "../cli/io.ts";
import { requireParent } from "./folders.ts";
import { Meter } from "./meter.ts";
import { PARTITION_FLAG, withDisk, withVolume } from "./open.ts";
import { isPlainText, writeContent } from "./output.ts";
import { isPipedIn, refuseSharedStdin } from "./piped.ts";
import { openSource, sourceDate } from "./sources.ts";

const RECURSIVE_FLAG = { recursive: { short: "r", help: "copy a folder with all that it holds" } };

export const put = command({
  name: "put",
  summary: "copy a file or a folder onto a FAT disk",
  args: "DISK HOST_PATH [PATH]",
  details: "As with cp, if PATH (by default /) is a folder, the copy goes into it; and FOLDER/. " +
    "stands for\nwhat FOLDER holds. A HOST_PATH of - is stdin.",
  example: "disk put os.img hello /bin\ndisk put os.img -r rootfs/.",
  flags: { ...RECURSIVE_FLAG, ...PARTITION_FLAG },
  async run({ flags, args: [path, source, destination = "/"], messages }): Promise<void> {
    refuseSharedStdin(path, source);
    const host = isStdin(source) ? undefined : statIfPossible(source);
    if (host?.isDirectory && !flags.recursive) {
      throw new DuckyError("this is a folder; give -r to copy it", { file: source });
    }
    const tree = host?.isDirectory &&
      (await import("../../core/host/scan_folder.ts")).scanFolder(
        source,
        isPipedIn(path) ? "/dev/stdout" : path,
      );
    const fixedTime = sourceDate();
    withDisk(path, "write", (disk) => {
      const volume = new FatVolume(disk, flags);
      const target = chooseTarget(volume, source, destination, Boolean(tree));
      const top = tree
        ? { modified: host.mtime ?? undefined }
        : openSource(source, path, disk.size);
      const entries = [{ path: "", ...top }, ...tree || []].map((entry) => ({
        ...entry,
        path: target + entry.path,
        modified: fixedTime ?? entry.modified,
      }));
      volume.add(new Meter(messages, `copying ${source}`).watchAll(entries));
      messages.detail(`copied ${countFiles(entries)} to ${target}`);
    });
  },
});

/** The path on the disk that the copy of `source` gets. */
function chooseTarget(
  volume: FatVolume,
  source: string,
  destination: string,
  isTree: boolean,
): string {
  const old = volume.find(destination);
  if (!old || old.content) {
    if (destination.endsWith("/") && !isTree) {
      throw new DuckyError(`${destination}: no such folder`);
    }
    requireParent(volume, destination);
    return destination;
  }
  if (isStdin(source)) {
    throw new UsageError("stdin has no name; give the PATH of the file to make");
  }
  const name = source.split(Deno.build.os === "windows" ? /[\\/]/ : "/").findLast(Boolean) ?? ".";
  return name === "." || name === ".." ? old.path : joinPath(old.path, name);
}

export const get = command({
  name: "get",
  summary: "copy a file or a folder from a FAT disk",
  args: "DISK PATH",
  details: "A file goes to stdout, to the file that -o names, or into the folder that it names.\n" +
    "With -r, what the folder PATH holds goes into the folder that -o names.",
  example: "disk get os.img /etc/motd\ndisk get os.img -r / -o rootfs",
  flags: { ...RECURSIVE_FLAG, ...OUTPUT_FLAGS, ...PARTITION_FLAG },
  run({ flags: { force, output, recursive, partition }, args: [disk, path], messages }): void {
    withVolume(disk, partition, "read", (volume) => {
      const entry = volume.stat(path);
      const meter = new Meter(messages, `copying ${entry.path}`);
      const { content } = entry;
      const isToStdout = isStdout(output);
      if (content && (isToStdout || !statIfPossible(output)?.isDirectory)) {
        const isText = isToStdout && Deno.stdout.isTerminal() && isPlainText(content.chunks());
        writeContent(output, meter.watch(content).chunks(), disk, isText);
        if (!isToStdout) keepTime(output, entry.modified);
        return;
      }
      if (!content && !recursive) {
        throw new DuckyError(`${entry.path} is a folder; give -r to copy it`);
      }
      if (isToStdout) throw new UsageError("a folder needs -o FOLDER to go to");
      const entries = content ? [entry] : volume.list(path, { recursive });
      extractTree(meter.watchAll(entries), output, {
        disk: isStdin(disk) ? "/dev/stdin" : disk,
        force,
      });
      messages.detail(`copied ${countFiles(entries)} to ${output}`);
    });
  },
});

function countFiles(entries: Pick<Entry, "content">[]): string {
  return plural(entries.filter(({ content }) => content).length, "file");
}
