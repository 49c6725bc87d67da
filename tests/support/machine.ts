// Whole machines for tests, built from a few lines of source.

import type { ByteDevice } from "../../core/disk/byte_device.ts";
import {
  buildProgram,
  configFromObject,
  createMachine,
  type CreateOptions,
  type Machine,
} from "../../mod.ts";

/** Every device's header, and macros that change only r29 and r28. */
export const PRELUDE = ["bio", "keyboard", "tty", "rtc", "svga"]
  .map((name) => `#include "arch/${name}.h"\n`).join("") + `
#define PUT(reg)               li r29, TTY_MMIO_ADDRESS  stb r29, reg
#define SAY(byte)              li r28, byte  PUT(r28)
#define KEY(reg, port)         li r29, KBD_MMIO_ADDRESS  lb reg, r29[KBD_MMIO_##port]
#define BIO(port, value)       li r29, BIO_MMIO_ADDRESS  lc r28, value  stw r29[BIO_MMIO_##port], r28
#define BIO_GET(reg, port)     li r29, BIO_MMIO_ADDRESS  lw reg, r29[BIO_MMIO_##port]
#define VGA(port, value)       li r29, VGA_MMIO_ADDRESS  li r28, value  sts r29[VGA_MMIO_##port], r28
#define STORE(address, value)  lc r29, address  lc r28, value  stw r29, r28
#define HANDLE(vector, label)  li r29, 8 * (vector)  la r28, label  stw r29, r28 \\
                               li r28, 0x7000 - 0x100 * (vector)  stw r29[4], r28
`;

export const DEVICES = {
  kbd: { type: "keyboard" },
  tty: { type: "tty" },
  rtc: { type: "rtc" },
  bio: { type: "block-io" },
};

export function programOf(source: string) {
  return buildProgram(PRELUDE + source).program;
}

/** `settings` has the shape of a YAML configuration. */
export function machineOf(source: string, options: CreateOptions & { settings?: object } = {}) {
  const warnings: string[] = [];
  const machine = createMachine({
    program: programOf(source),
    config: configFromObject({ memory: { size: "1M" }, ...options.settings }),
    warn: (message) => warnings.push(message),
    ...options,
  });
  return { machine, warnings, output: collect(machine), registers: registersOf(machine) };
}

/** Returns what gives the TTY's output so far, a character a byte. */
export function collect(machine: Machine) {
  let text = "";
  const tty = machine.outputs.get("tty");
  if (tty) tty.onData = (bytes) => bytes.forEach((byte) => text += String.fromCharCode(byte));
  return () => text;
}

function registersOf(machine: Machine) {
  return (count: number) => machine.cores[0].registers.slice(0, count);
}

export function fileOf(bytes: Uint8Array): ByteDevice {
  return {
    size: bytes.length,
    read: (offset, into) => into.set(bytes.subarray(offset, offset + into.length)),
    write: (offset, data) => bytes.set(data, offset),
    sync() {},
  };
}

/** Blocks in which every byte is the block's number plus one. */
export function numberedBlocks(count: number) {
  return Uint8Array.from({ length: 1024 * count }, (_, at) => (at >> 10) + 1);
}
