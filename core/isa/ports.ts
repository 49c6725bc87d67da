// Each device's default page, interrupt, port offsets and bits, as guest programs know them.
// They stand apart from the devices so that the assembler's headers need not load those.

export const KEYBOARD = {
  address: 0x8000,
  irq: 1,
  ident: "Virtual keyboard controller",
  ports: { status: 0, data: 1, terminal: 2 },
  status: { waiting: 1, ended: 2 },
} as const;

export const SVGA = {
  address: 0x8100,
  ports: { command: 0, data: 2 },
  commands: {
    reset: 0x01,
    refresh: 0x02,
    graphic: 0x20,
    cols: 0x21,
    rows: 0x22,
    depth: 0x23,
    bank: 0x30,
  },
} as const;

export const TTY = { address: 0x8200, ident: "Virtual TTY", ports: { data: 0 } } as const;

export const RTC = {
  address: 0x8300,
  irq: 0,
  ident: "Virtual RTC chip",
  defaultFrequency: 100,
  ports: { freq: 0, second: 1, minute: 2, hour: 4, day: 5, month: 6, year: 7 },
} as const;

export const BLOCK_IO = {
  address: 0x8400,
  ports: { status: 0, sid: 4, block: 8, count: 12, addr: 16, data: 20 },
  status: { rdy: 1, err: 2, read: 4, write: 8, busy: 16, dma: 32, srst: 64 },
} as const;
