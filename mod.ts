/**
 * The Ducky toolchain as a library. Whatever is exported here keeps working in later releases.
 *
 * @module
 */

export { type Diagnostic, DuckyError, type Place } from "./core/common/error.ts";

export type { Field, ValueOf } from "./core/common/struct/field.ts";
export * as field from "./core/common/struct/fields.ts";
export { Struct } from "./core/common/struct/struct.ts";

export type { Config, DeviceConfig, HdtEntry } from "./core/config/config.ts";
export { configFromObject, type ConfigOptions, parseConfig } from "./core/config/parse_config.ts";
export { buildHdt, type Hdt, parseHdt } from "./core/config/hdt/hdt.ts";

export { assemble, type AssembleOptions } from "./core/toolchain/asm/assemble.ts";
export { type BuildOptions, buildProgram } from "./core/toolchain/build.ts";
export { buildC, type BuildCOptions, type SourceInput } from "./core/toolchain/build_c.ts";
export { compile, type CompileOptions } from "./core/toolchain/cc/compile.ts";
export { link, type LinkInput, type LinkOptions } from "./core/toolchain/link/link.ts";
export { parseScript } from "./core/toolchain/link/script.ts";
export { buildImage, type ImageOptions } from "./core/object/image.ts";
export { type ObjectFile, parseObject } from "./core/object/object_file.ts";
export { writeObject } from "./core/object/write_object.ts";

export type { NewEntry as NewDiskEntry } from "./core/disk/fat/add.ts";
export type { Problem as DiskProblem } from "./core/disk/fat/check.ts";
export type { Content as FileContent } from "./core/disk/fat/content.ts";
export { buildDisk, type FormatOptions } from "./core/disk/fat/format.ts";
export { type Entry as DiskEntry, FatVolume } from "./core/disk/fat/volume.ts";

export type { Poke } from "./core/machine/boot/loader.ts";
export type { Bus, Device, MakeDevice } from "./core/machine/devices/device.ts";
export { type Frame, frameOf } from "./core/machine/devices/display/frame.ts";
export { MemoryStorage, Storage } from "./core/disk/storage.ts";
export {
  createMachine,
  type CreateOptions,
  type Equipment,
  restoreMachine,
} from "./core/machine/create.ts";
export { Driver } from "./core/machine/driver.ts";
export type { Machine, Status } from "./core/machine/machine.ts";
export type { Mapping } from "./core/machine/mappings.ts";
export type { Reason, Report } from "./core/machine/report.ts";
export { takeSnapshot } from "./core/machine/replay/snapshot.ts";
export type { Snapshot } from "./core/machine/replay/snapshot_model.ts";
export { decodeSnapshot, encodeSnapshot } from "./core/machine/replay/snapshot_file.ts";
