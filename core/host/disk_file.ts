// A disk image in a file of the host. Nothing is buffered: a write that has returned survives the
// death of this process, and after `sync` that of the host too.

import { DuckyError, inFile } from "../common/error.ts";
import { type ByteDevice, checkBounds, isZero } from "../disk/byte_device.ts";
import { checkDescriptor, onFile, replaceByDraft, writeAll } from "./files.ts";

const STAT_BLOCK_SIZE = 512;

export class DiskFile implements ByteDevice {
  readonly #file: Deno.FsFile;
  /** Where the last transfer ended, if it did, to spare a seek before the next. */
  #position?: number;
  /** Told the length of each write. */
  onWrite?: (length: number) => void;

  private constructor(readonly path: string, readonly size: number, file: Deno.FsFile) {
    this.#file = file;
  }

  /** A writer holds an advisory lock until it closes or dies, and a second one is refused. */
  static open(path: string, { writable }: { writable: boolean }): DiskFile {
    checkDescriptor(path);
    // Opening a pipe would wait for ever.
    if (!onFile(path, "read", () => Deno.statSync(path)).isFile) {
      throw new DuckyError("a disk must be a regular file or a pipe", { file: path });
    }
    return onFile(path, writable ? "write" : "read", () => {
      const file = Deno.openSync(path, { read: true, write: writable });
      try {
        // `replace` may have put another file at the path before the lock was ours.
        if (
          writable && !(file.tryLockSync(true) && file.statSync().ino === Deno.statSync(path).ino)
        ) {
          throw new DuckyError("the disk is in use by a running VM or another tool", {
            file: path,
          });
        }
        return new DiskFile(path, file.statSync().size, file);
      } catch (error) {
        file.close();
        throw error;
      }
    });
  }

  /**
   * Makes a sparse disk of zeros beside `path`, lets `fill` write to it, and only then moves it
   * into place. The caller keeps any old disk open for writing meanwhile, to hold its lock.
   */
  static replace(path: string, size: number, fill: (disk: DiskFile) => void): void {
    onFile(path, "write", () =>
      replaceByDraft(path, (file) => {
        file.truncateSync(size);
        fill(new DiskFile(path, size, file));
      }));
  }

  /** Replaces the file at `path` by a disk with this content, in which zeros stay holes. */
  static save(path: string, size: number, chunks: Iterable<Uint8Array>): void {
    DiskFile.replace(path, size, (disk) => {
      let offset = 0;
      for (const chunk of chunks) {
        if (!isZero(chunk)) disk.write(offset, chunk);
        offset += chunk.length;
      }
    });
  }

  /** How much of the host's storage it takes, which for a sparse file is less than its size. */
  storedSize(): number {
    const { blocks } = this.#file.statSync();
    return blocks === null ? this.size : Math.min(blocks * STAT_BLOCK_SIZE, this.size);
  }

  read(offset: number, into: Uint8Array): void {
    onFile(this.path, "read", () => {
      this.#seek(offset, into.length);
      for (let done = 0; done < into.length;) {
        const count = this.#file.readSync(into.subarray(done));
        if (!count) throw new DuckyError("the disk has shrunk while in use", { file: this.path });
        done += count;
      }
      this.#position = offset + into.length;
    });
  }

  write(offset: number, data: Uint8Array): void {
    onFile(this.path, "write", () => {
      this.#seek(offset, data.length);
      writeAll(this.#file, data);
      this.#position = offset + data.length;
    });
    this.onWrite?.(data.length);
  }

  sync(): void {
    onFile(this.path, "write", () => this.#file.syncDataSync());
  }

  /** Releases the lock. It does not sync. */
  close(): void {
    this.#file.close();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  #seek(offset: number, length: number): void {
    inFile(this.path, () => checkBounds(this, offset, length));
    if (offset !== this.#position) this.#file.seekSync(offset, Deno.SeekMode.Start);
    this.#position = undefined;
  }
}
