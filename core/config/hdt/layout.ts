// The records of the Hardware Description Table: a header, then entries with no gaps between them.
// Each entry is a head and then a body, which for a device is followed by a payload.

import { text, u16, u32, u8 } from "../../common/struct/fields.ts";
import { Struct } from "../../common/struct/struct.ts";
import { KEYBOARD, RTC, TTY } from "../../isa/ports.ts";

export const HDT_MAGIC = 0x4D5E6F70;
/** Room for the longest entry twice over, and four times what fits below the device pages. */
export const MAX_HDT_SIZE = 128 << 10;

export const ENTRY_TYPES = { cpu: 1, memory: 2, argument: 3, device: 4 } as const;
/** In bytes of UTF-8. */
export const TEXT_SIZES = { argument: 13, deviceName: 10, ident: 32 } as const;

/** The types of device that have an entry. */
export const IDENTS: Record<string, string | undefined> = {
  keyboard: KEYBOARD.ident,
  tty: TTY.ident,
  rtc: RTC.ident,
};

/** `length` covers the header and all entries. */
export const Header = new Struct("HDT header", { magic: u32, count: u32, length: u32 });
/** `length` covers the whole entry. */
export const Head = new Struct("HDT entry", { type: u16, length: u16 });

export const CpuBody = new Struct("CPU entry", { cpus: u16, cores: u16 });
export const MemoryBody = new Struct("memory entry", { size: u32 });

const ArgumentName = new Struct("argument entry", {
  nameLength: u8,
  valueLength: u8,
  name: text(TEXT_SIZES.argument),
}, { packed: true });
export const TextArgumentBody = ArgumentName.extend("argument entry", {
  value: text(TEXT_SIZES.argument),
});
/** Told by a `valueLength` of 0. Zeros pad it to the size of the other. */
export const IntegerArgumentBody = ArgumentName.extend("argument entry", { value: u32 });

export const DeviceBody = new Struct("device entry", {
  nameLength: u8,
  flags: u8,
  name: text(TEXT_SIZES.deviceName),
  ident: text(TEXT_SIZES.ident),
});
export const DevicePayload = new Struct("device payload", { mmioAddress: u32 });

export function utf8Length(text: string): number {
  return new TextEncoder().encode(text).length;
}
