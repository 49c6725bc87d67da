// The boot ROM, which runs when a machine has a storage and no program. Like any firmware it is
// built for its board: the addresses of this machine's devices are macros.

import { DuckyError } from "../../common/error.ts";
import { ADDRESSES, BLOCK_SIZE, PAGE_SIZE } from "../../isa/architecture.ts";
import type { ObjectFile } from "../../object/model.ts";
import { buildProgram } from "../../toolchain/build.ts";
import type { Board } from "./loader.ts";

const SOURCE = String.raw`
#include "arch/bio.h"
#include "arch/boot.h"
#include "arch/control.h"

#define SET(port, value) li r0, value  stw r1[port], r0

start:
#if CPUS * CORES > 1
  ctr r0, CONTROL_CPUID
  bnz sleep
#endif
  li sp, BOOT_OS_ADDRESS

  // A table whose page has another use, such as a long HDT, is left alone.
#ifdef VECTORS
  lc r1, VECTORS
  call clear_table
#endif
#ifdef WAKE_UP_TABLE
  li r1, WAKE_UP_TABLE
  call clear_table
#endif

  // The boot header counts the image's blocks, its own included.
  lc r1, BLOCK_IO
  SET(BIO_MMIO_SID, 0)
  SET(BIO_MMIO_COUNT, 1)
  SET(BIO_MMIO_STATUS, BIO_READ)
  lw r2, r1[BIO_MMIO_DATA]
  call check_read
  cmpu r2, 2
  bl not_bootable
  dec r2
  lc r0, ROOM_IN_BLOCKS
  cmpu r2, r0
  bg not_bootable

  stw r1[BIO_MMIO_COUNT], r2
  SET(BIO_MMIO_BLOCK, 1)
  SET(BIO_MMIO_ADDR, BOOT_OS_ADDRESS)
  SET(BIO_MMIO_STATUS, BIO_DMA | BIO_READ)
  call check_read
  SET(BIO_MMIO_STATUS, BIO_SRST)
#if BLOCK_IO_INTERRUPTS && defined(VECTORS)
  // With no handler, the interrupt of these reads is discarded, and the image is spared it.
  sti
  cli
#endif
  li r0, 0
  li r1, BOOT_OS_ADDRESS
  j r1

clear_table:
  li r0, 0
  li r2, 64
.word_by_word:
  stw r1, r0
  add r1, 4
  dec r2
  bnz .word_by_word
  ret

check_read:
  lw r0, r1[BIO_MMIO_STATUS]
  and r0, BIO_ERR
  bnz unreadable
  ret

unreadable:
  la r2, unreadable_message
  j fail
not_bootable:
  la r2, not_bootable_message
fail:
#ifdef TTY
  lc r1, TTY
.print:
  lb r0, r2
  bz .printed
  stb r1, r0
  inc r2
  j .print
.printed:
#endif
#if CPUS * CORES > 1 && defined(VECTORS)
  // Send every core to halt, through vector 0. This one comes last.
  lc r1, VECTORS
  la r0, halt
  stw r1, r0
  stw r1[4], sp
  li r1, CPUS - 1
.each_cpu:
  li r2, CORES - 1
.each_core:
  mov r0, r1
  shiftl r0, 16
  or r0, r2
  ipi r0, 0
  dec r2
  bns .each_core
  dec r1
  j .each_cpu
#endif
halt:
  hlt 1

// The other cores wait here. To start one, fill the wake-up table and send it an ipi that returns.
sleep:
  idle
  li r0, BOOT_CWT_ADDRESS
  lw r2, r0
  lw sp, r0[4]
  lw r1, r0[8]
  mov fp, sp
  ctr r0, CONTROL_CPUID
  j r2

  .section .rodata
unreadable_message:
  .string "boot: cannot read storage 0, or it ends before its image does\n"
not_bootable_message:
  .string "boot: storage 0 is not bootable: it has no boot header, or its image does not fit in memory\n"
`;

/** The ROM for a machine whose HDT and mappings are in place. */
export function buildRom({ config, claims }: Board): ObjectFile {
  const blockIo = config.devices.find((device) => device.type === "block-io");
  if (!blockIo) throw new DuckyError("the boot ROM needs a block-io device to read storage 0");
  const tty = config.devices.find((device) => device.type === "tty");
  const { evtAddress } = config.cpu;
  const { wakeUpTable } = ADDRESSES;
  const defines = {
    CPUS: config.machine.cpus,
    CORES: config.machine.cores,
    ROOM_IN_BLOCKS: Math.floor(Math.max(config.memory.size - ADDRESSES.image, 0) / BLOCK_SIZE),
    BLOCK_IO: blockIo.mmioAddress,
    BLOCK_IO_INTERRUPTS: Number(blockIo.irq !== undefined),
    ...tty && { TTY: tty.mmioAddress },
    ...claims.isFree(evtAddress, PAGE_SIZE) && { VECTORS: evtAddress },
    ...claims.isFree(wakeUpTable, PAGE_SIZE) && { WAKE_UP_TABLE: wakeUpTable },
  };
  return buildProgram(SOURCE, { name: "<boot ROM>", defines }).program;
}
