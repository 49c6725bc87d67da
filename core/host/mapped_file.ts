import { DuckyError } from "../common/error.ts";
import type { MappingConfig } from "../config/config.ts";
import type { ByteDevice } from "../disk/byte_device.ts";
import { onFile, writeAll } from "./files.ts";

/** The file of a mapping, open until the process ends. Unlike a disk it is there to be shared. */
export function openMappedFile({ file: path, shared, writable }: MappingConfig): ByteDevice {
  const write = shared && writable;
  const place = { file: path };
  const info = onFile(path, "read", () => Deno.statSync(path));
  if (!info.isFile) throw new DuckyError("only a regular file can be mapped", place);
  const file = onFile(
    path,
    write ? "write" : "read",
    () => Deno.openSync(path, { read: true, write }),
  );
  return {
    size: info.size,
    read: (offset, into) =>
      onFile(path, "read", () => {
        file.seekSync(offset, Deno.SeekMode.Start);
        for (let done = 0; done < into.length;) {
          const count = file.readSync(into.subarray(done));
          if (!count) throw new DuckyError("the file has shrunk while it is mapped", place);
          done += count;
        }
      }),
    write: (offset, data) =>
      onFile(path, "write", () => {
        file.seekSync(offset, Deno.SeekMode.Start);
        writeAll(file, data);
      }),
    sync: () => onFile(path, "write", () => file.syncDataSync()),
  };
}
