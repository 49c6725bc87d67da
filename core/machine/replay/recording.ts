// A recording: the machine as it was at the start, and its event log from then on.
//
//   signature | frame with a snapshot | frames of entries, the last of which is an end
//
// It is written and read a frame at a time, so a long one takes no more memory than a short one.

import { crc32 } from "../../common/checksum.ts";
import { DuckyError } from "../../common/error.ts";
import { custom, text, u16, u32, u64, u8 } from "../../common/struct/fields.ts";
import { Struct } from "../../common/struct/struct.ts";
import type { ByteDevice } from "../../disk/byte_device.ts";
import { saveProcessor } from "../cpu/saved.ts";
import type { Machine } from "../machine.ts";
import { type Reason, STATUSES } from "../report.ts";
import type { Entry, Subscriber } from "./event_log.ts";
import { checkSignature, decodeSnapshot, encodeSnapshot, Signature } from "./snapshot_file.ts";
import type { Snapshot } from "./snapshot_model.ts";

const MAGIC = "DUCKYREC";
const VERSION = 1;
const KINDS = ["arrival", "answer", "failure", "end"] as const;
const FRAME_SIZE = 1 << 16;

const FrameHeader = new Struct("frame", { length: u32, checksum: u32 });
/** `length` bytes of data follow. */
const EntryHeader = new Struct("entry", {
  at: custom<bigint, number>(u64, { decode: Number, encode: BigInt }),
  length: u32,
  channel: u16,
  kind: custom(u8, {
    decode: (code): Entry["kind"] => KINDS[code] ?? damaged(`it has an entry of kind ${code}`),
    encode: (kind) => KINDS.indexOf(kind),
  }),
}, { packed: true });
/** The data of the end. A replay must arrive at cores with the same checksum. */
const Ending = new Struct("end", { reason: text(16), cores: u32 });

export class Recorder implements Subscriber {
  readonly #buffer = new Uint8Array(FRAME_SIZE);
  #length = 0;

  private constructor(
    private readonly machine: Machine,
    private readonly write: (bytes: Uint8Array) => void,
  ) {}

  /** `start` is a standalone snapshot of the machine as it is. `write` must not keep its bytes. */
  static async start(
    machine: Machine,
    start: Snapshot,
    write: (bytes: Uint8Array) => void,
  ): Promise<Recorder> {
    const recorder = new Recorder(machine, write);
    write(Signature.encode({ magic: MAGIC, version: VERSION }));
    recorder.#writeFrame(await encodeSnapshot(start));
    machine.events.subscribers.push(recorder);
    return recorder;
  }

  append({ kind, at, channel, data }: Entry): void {
    const header = EntryHeader.encode({ kind, at, channel, length: data.length });
    const size = header.length + data.length;
    if (this.#length + size > FRAME_SIZE) this.flush();
    if (size > FRAME_SIZE) return this.#writeFrame(header, data);
    this.#buffer.set(header, this.#length);
    this.#buffer.set(data, this.#length + header.length);
    this.#length += size;
  }

  /** Writes the entries so far, so that they outlive this process. */
  flush(): void {
    if (this.#length > 0) this.#writeFrame(this.#buffer.subarray(0, this.#length));
    this.#length = 0;
  }

  finish(reason: Reason): void {
    const { machine } = this;
    const data = Ending.encode({ reason, cores: checksumOfCores(machine) });
    this.append({ kind: "end", at: machine.instructions, channel: 0, data });
    this.flush();
    machine.events.subscribers.splice(machine.events.subscribers.indexOf(this), 1);
  }

  #writeFrame(...parts: Uint8Array[]): void {
    const length = parts.reduce((total, part) => total + part.length, 0);
    this.write(FrameHeader.encode({ length, checksum: crc32(...parts) }));
    for (const part of parts) this.write(part);
  }
}

export interface Recording {
  start: Snapshot;
  /** Read as they are asked for. Damage is found when it is reached. */
  entries: Iterator<Entry>;
}

export async function openRecording(file: Pick<ByteDevice, "size" | "read">): Promise<Recording> {
  let offset = 0;
  const read = (length: number): Uint8Array => {
    if (offset + length > file.size) damaged("it is cut short");
    const bytes = new Uint8Array(length);
    file.read(offset, bytes);
    offset += length;
    return bytes;
  };
  const readFrame = (): Uint8Array => {
    const { length, checksum } = FrameHeader.decode(read(FrameHeader.size));
    const frame = read(length);
    return crc32(frame) === checksum ? frame : damaged("a checksum is wrong");
  };
  checkSignature(read(Math.min(Signature.size, file.size)), "recording", MAGIC, VERSION);
  return { start: await decodeSnapshot(readFrame()), entries: readEntries(readFrame) };
}

/** Makes a machine, just restored from the recording's start, replay it and stop where it ends. */
export function replay(machine: Machine, { entries }: Recording): void {
  machine.events.replay({
    entries,
    onEnd({ data }): void {
      const { reason, cores } = Ending.decode(data);
      if (!Object.hasOwn(STATUSES, reason)) damaged("it ends for no known reason");
      if (cores !== checksumOfCores(machine)) throw machine.events.departure();
      machine.stop(reason as Reason);
    },
  });
}

function* readEntries(readFrame: () => Uint8Array): Generator<Entry> {
  for (;;) {
    const frame = readFrame();
    for (let offset = 0; offset < frame.length;) {
      const { length, ...entry } = EntryHeader.decode(frame, offset);
      offset += EntryHeader.size + length;
      if (offset > frame.length) damaged("an entry runs past its frame");
      yield { ...entry, data: frame.subarray(offset - length, offset) };
    }
  }
}

function checksumOfCores({ processor }: Machine): number {
  const { cores } = saveProcessor(processor);
  return crc32(cores.flatMap(({ registers, ip, flags }) => [...registers, ip, flags]).join());
}

function damaged(cause: string): never {
  throw new DuckyError(`the recording is damaged: ${cause}`);
}
