// Finds before a run, and not after a long one, that a file must not or cannot be written.

import { DuckyError } from "../../core/common/error.ts";
import type { Config } from "../../core/config/config.ts";
import { devicesOf } from "../../core/config/devices_of.ts";
import { isSameDestination, isStream } from "../../core/host/files.ts";
import { UsageError } from "../cli/flags.ts";
import { checkOutput, inputsRead, isStdout, refuseTerminal, streamOutput } from "../cli/io.ts";
import type { MachineFlags } from "./flags.ts";
import { Pipe, type Stop } from "./stopping.ts";

interface Output {
  /** For messages, such as `--report`. */
  writer: string;
  path: string;
}

function binaryOutputsOf(flags: MachineFlags): Output[] {
  const disks = flags["save-disk"].map(({ path }) => ({ writer: "--save-disk", path }));
  return [...named(flags, ["snapshot", "record", "screenshot"]), ...disks];
}

function named(
  flags: MachineFlags,
  names: ("snapshot" | "record" | "screenshot" | "report" | "trace")[],
): Output[] {
  return names.flatMap((name) => flags[name] ? [{ writer: `--${name}`, path: flags[name] }] : []);
}

/** Whether stdout is taken by a file, which anything else there would spoil. */
export function isStdoutBinary(flags: MachineFlags): boolean {
  return binaryOutputsOf(flags).some(({ path }) => isStdout(path));
}

/** Checks all that the flags and the devices are to write. */
export function checkOutputs(flags: MachineFlags, config: Config): void {
  const outputs = [...binaryOutputsOf(flags), ...named(flags, ["report", "trace"])];
  if (isStdoutBinary(flags)) {
    refuseTerminal();
    const [first, second] = outputs.filter(({ path }) => isStdout(path));
    if (second) {
      throw new UsageError(`${first.writer} and ${second.writer} cannot both go to stdout`);
    }
  }
  const streams = streamsOf(config);
  // A snapshot device may replace the snapshot that the machine was restored from.
  const snapshots = flags.replay ? [] : devicesOf(config, "snapshot").map((it) => it.filepath);
  for (const path of [...snapshots, ...streams.map(({ path }) => path)]) {
    checkOutput(path, inputsOf(flags, config));
  }

  const taken = streams;
  for (const { writer, path } of outputs) {
    if (isStdout(path)) continue;
    checkOutputOfRun(path, flags, config);
    const rival = taken.find((each) => isSameDestination(each.path, path));
    if (rival) {
      throw new DuckyError(`${rival.writer} and ${writer} need different files`, { file: path });
    }
    taken.push({ writer, path });
  }
}

export function checkOutputOfRun(path: string, flags: MachineFlags, config: Config): void {
  checkOutput(path, [flags.restore, ...inputsOf(flags, config)]);
}

/** Writes a whole file. A pipe's reader is waited for, but not for long once `stopped` has settled. */
export async function deliver(
  path: string,
  chunks: Iterable<Uint8Array>,
  stopped: Promise<Stop>,
): Promise<void> {
  if (!isStdout(path) && !isStream(path)) return streamOutput(path, chunks, []);
  const pipe = new Pipe(path, stopped);
  for (const chunk of chunks) {
    await pipe.write(chunk);
    if (pipe.isClosed) return;
  }
}

/** All but the snapshot of `--restore`. */
function inputsOf(flags: MachineFlags, config: Config): (string | undefined)[] {
  return [
    ...inputsRead.keys().filter((name) => name !== flags.restore),
    flags.replay,
    ...flags.disk,
    config.bootloader.file,
    config.machine.hdtImage,
    ...config.mmaps.map(({ file }) => file),
    ...devicesOf(config, "storage").map(({ filepath }) => filepath),
    ...devicesOf(config, "terminal").flatMap(({ streamsIn }) => streamsIn),
  ];
}

/** The files that terminals and displays write. Several may share one. */
function streamsOf({ devices }: Config): Output[] {
  return devices.flatMap((device) =>
    "streamOut" in device && !device.streamOut.startsWith("<")
      ? [{ writer: `device ${device.name}`, path: device.streamOut }]
      : []
  );
}
