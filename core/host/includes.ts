import { DuckyError } from "../common/error.ts";
import { MAX_CONTENT_SIZE } from "../object/model.ts";
import { mayRead, MissingPermission, onFile, readFile } from "./files.ts";

/**
 * The assembler's `readFile` on Deno. It never makes Deno ask for a permission, since a built-in
 * header needs none, and never opens a device or a pipe, which might have no end.
 */
export function readInclude(path: string): Uint8Array | undefined {
  const place = { file: path };
  const info = onFile(path, "read", () => {
    if (!mayRead(path)) {
      throw new MissingPermission("cannot read: run deno with -R (--allow-read)", place);
    }
    try {
      return Deno.statSync(path);
    } catch (error) {
      if (error instanceof Deno.errors.NotFound) return undefined;
      if (error instanceof Deno.errors.NotADirectory) return undefined;
      throw error;
    }
  });
  if (!info) return undefined;
  if (!info.isFile) throw new DuckyError("cannot read: it is not an ordinary file", place);
  return readFile(path, MAX_CONTENT_SIZE);
}
