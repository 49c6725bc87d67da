import type { ByteDevice } from "../byte_device.ts";
import { type Layout, offsetOfCluster } from "./layout.ts";
import type { Chain, Table } from "./table.ts";

/** Bytes that lie side by side on the device, from `offset`. */
export interface Run {
  offset: number;
  bytes: Uint8Array;
}

/** The scattered clusters of a file or a folder, addressed as one stretch of bytes. */
export class Region {
  private constructor(
    private readonly device: ByteDevice,
    readonly size: number,
    private readonly unit: number,
    /** The offset of each unit. */
    private readonly startOf: (index: number) => number,
  ) {}

  /** The chain is followed as it is needed, so going forwards is cheap and going back is not. */
  static ofChain(device: ByteDevice, layout: Layout, table: Table, chain: Chain): Region {
    let [reached, cluster] = [0, chain.first];
    return new Region(device, chain.length * layout.clusterSize, layout.clusterSize, (index) => {
      if (index < reached) [reached, cluster] = [0, chain.first];
      for (; reached < index; reached++) cluster = table.get(cluster);
      return offsetOfCluster(layout, cluster);
    });
  }

  /** The root folder of FAT12 or FAT16. */
  static ofRoot(device: ByteDevice, { rootStart, rootSize }: Layout): Region {
    return new Region(device, rootSize, rootSize, () => rootStart);
  }

  read(position: number, into: Uint8Array): void {
    for (const { offset, bytes } of this.split(position, into)) this.device.read(offset, bytes);
  }

  write(position: number, data: Uint8Array): void {
    for (const { offset, bytes } of this.split(position, data)) this.device.write(offset, bytes);
  }

  /** Cuts `bytes`, which belong at `position`, into as few runs as can be. */
  split(position: number, bytes: Uint8Array): Run[] {
    const { startOf, unit } = this;
    const end = position + bytes.length;
    const runs: Run[] = [];
    for (let from = position; from < end;) {
      const first = Math.floor(from / unit);
      const start = startOf(first);
      let next = first + 1;
      while (next * unit < end && startOf(next) === start + (next - first) * unit) next++;
      const to = Math.min(next * unit, end);
      runs.push({
        offset: start + from % unit,
        bytes: bytes.subarray(from - position, to - position),
      });
      from = to;
    }
    return runs;
  }
}
