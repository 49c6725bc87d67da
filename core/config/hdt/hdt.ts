// Builds and reads the Hardware Description Table. Reading loses nothing: `encodeHdt` gives back
// the bytes of any table that `parseHdt` accepts.

import { DuckyError } from "../../common/error.ts";
import { alignUp, formatSize, hex, plural } from "../../common/text/numbers.ts";
import { PAGE_SIZE, SYSTEM_DEVICE } from "../../isa/architecture.ts";
import type { Config, HdtEntry } from "../config.ts";
import {
  CpuBody,
  DeviceBody,
  DevicePayload,
  ENTRY_TYPES,
  HDT_MAGIC,
  Head,
  Header,
  IDENTS,
  IntegerArgumentBody,
  MAX_HDT_SIZE,
  MemoryBody,
  TEXT_SIZES,
  TextArgumentBody,
  utf8Length,
} from "./layout.ts";

/** A file may have more after its table than padding. */
export const MAX_HDT_FILE_SIZE = 1 << 20;

export interface Hdt {
  /** In bytes, without the padding of an image. */
  length: number;
  entries: HdtEntry[];
}

/** The image of a machine's table: the table, padded with zeros to whole pages. */
export function buildHdt(config: Config): Uint8Array {
  return encodeHdt(config.hdt ?? describe(config));
}

function describe({ memory, machine, cpu, arguments: given, devices }: Config): HdtEntry[] {
  return [
    { type: "memory", size: memory.size },
    { type: "cpu", cpus: machine.cpus, cores: machine.cores },
    ...given.map((argument): HdtEntry => ({ type: "argument", ...argument })),
    ...devices.flatMap((device): HdtEntry[] => {
      const ident = IDENTS[device.type];
      if (!ident || !("mmioAddress" in device)) return [];
      return [{ type: "device", name: device.name, ident, mmioAddress: device.mmioAddress }];
    }),
    ...cpu.systemCoprocessor ? [{ type: "device", ...SYSTEM_DEVICE } as const] : [],
  ];
}

/** The image of a table with these entries. */
export function encodeHdt(entries: HdtEntry[]): Uint8Array {
  const parts = entries.flatMap((entry) => {
    const type = typeof entry.type === "number" ? entry.type : ENTRY_TYPES[entry.type];
    const body = encodeBody(entry);
    return [Head.encode({ type, length: Head.size + body.length }), body];
  });
  const length = parts.reduce((sum, part) => sum + part.length, Header.size);
  checkSize(length);
  const image = new Uint8Array(alignUp(length, PAGE_SIZE));
  Header.encode({ magic: HDT_MAGIC, count: entries.length, length }, image);
  let offset = Header.size;
  for (const part of parts) {
    image.set(part, offset);
    offset += part.length;
  }
  return image;
}

function encodeBody(entry: HdtEntry): Uint8Array {
  switch (entry.type) {
    case "cpu":
      return CpuBody.encode(entry);
    case "memory":
      return MemoryBody.encode(entry);
    case "argument": {
      const { name, value } = entry;
      const named = { name, nameLength: utf8Length(name) };
      const body = new Uint8Array(TextArgumentBody.size);
      return typeof value === "string"
        ? TextArgumentBody.encode({ ...named, value, valueLength: utf8Length(value) }, body)
        : IntegerArgumentBody.encode({ ...named, value, valueLength: 0 }, body);
    }
    case "device": {
      const { name, ident, mmioAddress, data } = entry;
      return Uint8Array.from([
        ...DeviceBody.encode({ name, nameLength: utf8Length(name), flags: 0, ident }),
        ...mmioAddress === undefined ? [] : DevicePayload.encode({ mmioAddress }),
        ...data ? Uint8Array.fromHex(data) : [],
      ]);
    }
    default:
      return Uint8Array.fromHex(entry.data ?? "");
  }
}

/** Reads the table at the start of `bytes`, and ignores whatever follows it. */
export function parseHdt(bytes: Uint8Array): Hdt {
  const { count, length } = readHeader(bytes);
  const table = bytes.subarray(0, length);
  const entries: HdtEntry[] = [];
  for (let offset = Header.size; offset < length;) {
    const head = Head.decode(table, offset);
    const refuse = (problem: string): never => {
      throw new DuckyError(`entry ${entries.length + 1}, at byte ${offset}, ${problem}`);
    };
    if (head.length < Head.size) refuse(`has length ${head.length}; the least is ${Head.size}`);
    if (offset + head.length > length) refuse(`runs past the table's end at byte ${length}`);
    const body = table.subarray(offset + Head.size, offset + head.length);
    const entry = decodeBody(head.type, body, refuse);
    const isExact = entry && encodesTo(entry, body);
    entries.push(isExact ? entry : { type: head.type, data: body.toHex() });
    offset += head.length;
  }
  if (entries.length !== count) {
    throw new DuckyError(
      `the header's entry count is ${count}, but the table has ${entries.length}`,
    );
  }
  return { length, entries };
}

function readHeader(bytes: Uint8Array): { count: number; length: number } {
  if (bytes.length === 0) throw new DuckyError("this is empty; an HDT was expected");
  const { magic, count, length } = Header.decode(bytes);
  if (magic !== HDT_MAGIC) {
    if (!bytes.includes(0)) {
      throw new DuckyError("this is text, not an HDT; hdt build makes one from a configuration");
    }
    throw new DuckyError(`this is not an HDT: it starts with ${hex(magic)}, not ${hex(HDT_MAGIC)}`);
  }
  const claim = `the header gives the table ${plural(length, "byte")}`;
  if (length < Header.size) throw new DuckyError(`${claim}, fewer than its own ${Header.size}`);
  if (length > bytes.length) {
    throw new DuckyError(`truncated: ${claim}, but the data ends at byte ${bytes.length}`);
  }
  checkSize(length);
  return { count, length };
}

function decodeBody(
  type: number,
  body: Uint8Array,
  refuse: (problem: string) => never,
): HdtEntry | undefined {
  const expect = (what: string, size: number, isRight: boolean = body.length === size): void => {
    if (!isRight) {
      refuse(`has length ${Head.size + body.length}; ${what} takes ${Head.size + size}`);
    }
  };
  const expectText = (length: number, room: number): void => {
    if (length > room) refuse(`claims ${length} bytes of text in a field of ${room}`);
  };
  switch (type) {
    case ENTRY_TYPES.cpu:
      expect("a CPU entry", CpuBody.size);
      return { type: "cpu", ...CpuBody.decode(body) };
    case ENTRY_TYPES.memory:
      expect("a memory entry", MemoryBody.size);
      return { type: "memory", ...MemoryBody.decode(body) };
    case ENTRY_TYPES.argument: {
      expect("an argument", TextArgumentBody.size);
      const { name, nameLength, valueLength } = TextArgumentBody.decode(body);
      expectText(Math.max(nameLength, valueLength), TEXT_SIZES.argument);
      const { value } = (valueLength > 0 ? TextArgumentBody : IntegerArgumentBody).decode(body);
      return { type: "argument", name, value };
    }
    case ENTRY_TYPES.device: {
      expect("a device without its payload", DeviceBody.size, body.length >= DeviceBody.size);
      const { name, nameLength, ident } = DeviceBody.decode(body);
      expectText(nameLength, TEXT_SIZES.deviceName);
      const payload = body.subarray(DeviceBody.size);
      const isAddress = payload.length === DevicePayload.size;
      const rest = isAddress ? DevicePayload.decode(payload) : { data: payload.toHex() };
      return { type: "device", name, ident, ...rest };
    }
  }
}

/** False for text that is not UTF-8, a length that is not the text's, or stray bits. */
function encodesTo(entry: HdtEntry, body: Uint8Array): boolean {
  try {
    return encodeBody(entry).every((byte, index) => byte === body[index]);
  } catch (error) {
    if (error instanceof DuckyError) return false;
    throw error;
  }
}

function checkSize(length: number): void {
  if (length > MAX_HDT_SIZE) {
    throw new DuckyError(`the HDT takes ${length} bytes; the limit is ${formatSize(MAX_HDT_SIZE)}`);
  }
}
