import type { ByteDevice } from "../byte_device.ts";
import { FIRST_CLUSTER, type Layout } from "./layout.ts";

/** Bytes that lie side by side on the device, from `offset`. */
export interface Run {
  offset: number;
  bytes: Uint8Array;
}

/** The scattered clusters of a file or a folder, addressed as one stretch of bytes. */
export class Region {
  private constructor(
    private readonly device: ByteDevice,
    private readonly starts: number[],
    private readonly unit: number,
  ) {}

  static ofChain(device: ByteDevice, { dataStart, clusterSize }: Layout, chain: number[]): Region {
    const starts = chain.map((cluster) => dataStart + (cluster - FIRST_CLUSTER) * clusterSize);
    return new Region(device, starts, clusterSize);
  }

  static ofRoot(device: ByteDevice, { rootStart, rootSize }: Layout): Region {
    return new Region(device, [rootStart], rootSize);
  }

  get size(): number {
    return this.starts.length * this.unit;
  }

  read(position: number, into: Uint8Array): void {
    for (const { offset, bytes } of this.split(position, into)) this.device.read(offset, bytes);
  }

  write(position: number, data: Uint8Array): void {
    for (const { offset, bytes } of this.split(position, data)) this.device.write(offset, bytes);
  }

  /** Cuts `bytes`, which belong at `position`, into as few runs as can be. */
  split(position: number, bytes: Uint8Array): Run[] {
    const { starts, unit } = this;
    const end = position + bytes.length;
    const runs: Run[] = [];
    for (let from = position; from < end;) {
      const first = Math.floor(from / unit);
      let next = first + 1;
      while (next * unit < end && starts[next] === starts[next - 1] + unit) next++;
      const to = Math.min(next * unit, end);
      runs.push({
        offset: starts[first] + from % unit,
        bytes: bytes.subarray(from - position, to - position),
      });
      from = to;
    }
    return runs;
  }
}
