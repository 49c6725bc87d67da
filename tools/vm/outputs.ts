// Finds before a run, and not after a long one, that a file must not or cannot be written.

import { DuckyError } from "../../core/common/error.ts";
import type { Config } from "../../core/config/config.ts";
import { checkWritable, isSameDestination } from "../../core/host/files.ts";
import { UsageError } from "../cli/flags.ts";
import { inputsRead, isStandardStream, refuseInput, refuseTerminal } from "../cli/io.ts";
import type { MachineFlags } from "./flags.ts";
import { devicesOf } from "./start.ts";

const BINARY_OUTPUTS = ["snapshot", "record", "screenshot"] as const;
const OUTPUTS = [...BINARY_OUTPUTS, "report", "trace"] as const;

/** Whether stdout is taken by a file, which anything else there would spoil. */
export function isStdoutBinary(flags: MachineFlags): boolean {
  return BINARY_OUTPUTS.some((name) => flags[name] === "-");
}

/** Checks all that the flags and the devices are to write. */
export function checkOutputs(flags: MachineFlags, config: Config): void {
  if (isStdoutBinary(flags)) {
    refuseTerminal();
    const [first, second] = OUTPUTS.filter((name) => flags[name] === "-");
    if (second) throw new UsageError(`--${first} and --${second} cannot both go to stdout`);
  }
  const streams = streamsOf(config);
  // A snapshot device may replace the snapshot that the machine was restored from.
  const snapshots = devicesOf(config, "snapshot").map(({ filepath }) => filepath);
  for (const path of [...snapshots, ...streams.map(({ path }) => path)]) {
    refuseInput(path, inputsOf(flags, config));
  }
  if (!flags.replay) snapshots.forEach(checkWritable);

  const taken = streams;
  for (const name of OUTPUTS) {
    const path = flags[name];
    if (isStandardStream(path)) continue;
    checkOutput(path, flags, config);
    const rival = taken.find((each) => isSameDestination(each.path, path));
    if (rival) {
      throw new DuckyError(`${rival.writer} and --${name} need different files`, { file: path });
    }
    taken.push({ writer: `--${name}`, path });
  }
}

export function checkOutput(path: string, flags: MachineFlags, config: Config): void {
  refuseInput(path, [flags.restore, ...inputsOf(flags, config)]);
  checkWritable(path);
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
function streamsOf({ devices }: Config): { writer: string; path: string }[] {
  return devices.flatMap((device) =>
    "streamOut" in device && !device.streamOut.startsWith("<")
      ? [{ writer: `device ${device.name}`, path: device.streamOut }]
      : []
  );
}
