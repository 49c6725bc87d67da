// A machine's configuration as one typed value: validated, with every default filled in and every
// path resolved. It is plain JSON, so that a snapshot can hold it.

export interface Config {
  machine: { cpus: number; cores: number; hdtAddress: number; hdtImage?: string; jit: boolean };
  memory: { size: number; forceAlignedAccess: boolean };
  cpu: {
    mathCoprocessor: boolean;
    controlCoprocessor: boolean;
    /** Absent unless it was given, as in all that was stored before there was such an option. */
    systemCoprocessor?: boolean;
    checkFrames: boolean;
    evtAddress: number;
    ptAddress: number;
    ptEnabled: boolean;
  };
  bootloader: { file?: string; base: number };
  arguments: { name: string; value: number | string }[];
  /** In the file's order. Disabled devices are left out. */
  devices: DeviceConfig[];
  mmaps: MappingConfig[];
  breakpoints: BreakpointConfig[];
  /** The HDT's entries spelled out, in place of those that the rest would give. */
  hdt?: HdtEntry[];
}

export type DeviceConfig = { name: string } & DeviceOptions;

type DeviceOptions =
  | { type: "keyboard"; mmioAddress: number; irq: number }
  | { type: "tty"; mmioAddress: number }
  | { type: "rtc"; mmioAddress: number; irq: number; frequency: number }
  | { type: "block-io"; mmioAddress: number; irq?: number }
  | { type: "storage"; sid: number; filepath: string; readOnly: boolean }
  | {
    type: "svga";
    mmioAddress: number;
    memoryAddress: number;
    memorySize: number;
    memoryBanks: number;
    bootMode: VideoMode;
    modes: VideoMode[];
  }
  | { type: "display"; gpu: string; streamOut: string }
  /** `input` and `output` name devices. A stream is a path, `<stdin>`, `<stdout>` or `<stderr>`. */
  | { type: "terminal"; input?: string; output?: string; streamsIn: string[]; streamOut: string }
  | { type: "pty"; input?: string; output?: string }
  | { type: "snapshot"; filepath: string }
  /** A device whose `driver` a library user has registered, with its options as they were written. */
  | { type: "custom"; driver: string; options: Record<string, string> };

/** The configuration of one type of device. */
export type DeviceConfigOf<Type extends DeviceConfig["type"]> = Extract<
  DeviceConfig,
  { type: Type }
>;

export interface VideoMode {
  graphic: boolean;
  width: number;
  height: number;
  depth: number;
}

export interface MappingConfig {
  file: string;
  address: number;
  size: number;
  offset: number;
  /** Whether `access` has `w`. */
  writable: boolean;
  shared: boolean;
}

export interface BreakpointConfig {
  kind: "break" | "watch";
  address: number;
  cpu: number;
  core: number;
  active: boolean;
  countdown: number;
  /** For a watchpoint: true for reads only, false for writes only, absent for both. */
  read?: boolean;
}

/** An entry of the Hardware Description Table. `data` is bytes in hexadecimal. */
export type HdtEntry =
  | { type: "memory"; size: number }
  | { type: "cpu"; cpus: number; cores: number }
  | { type: "argument"; name: string; value: number | string }
  /** The payload is the address, if there is one, and then the data. */
  | { type: "device"; name: string; ident: string; mmioAddress?: number; data?: string }
  /** Of an unknown type, or with bytes that the forms above would lose: all after its length. */
  | { type: number; data?: string };
