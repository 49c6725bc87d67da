// Bytes as text: gzip, in base64.

import { DuckyError } from "../../../core/common/error.ts";
import { formatSize } from "../../../core/common/text/numbers.ts";

type Alphabet = "base64" | "base64url";

export async function packBytes(bytes: Uint8Array | string, alphabet: Alphabet): Promise<string> {
  const gzip = new Blob([bytes as BlobPart]).stream().pipeThrough(new CompressionStream("gzip"));
  const omitPadding = alphabet === "base64url";
  return (await new Response(gzip).bytes()).toBase64({ alphabet, omitPadding });
}

/** Stops as soon as there are more than `limit` bytes. `what` names the text in an error. */
export async function unpackBytes(
  text: string,
  alphabet: Alphabet,
  limit: number,
  what: string,
): Promise<Uint8Array> {
  let size = 0;
  const limited = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller): void {
      size += chunk.length;
      if (size > limit) controller.error(new RangeError());
      else controller.enqueue(chunk);
    },
  });
  try {
    const bytes = new Blob([Uint8Array.fromBase64(text, { alphabet })]).stream()
      .pipeThrough(new DecompressionStream("gzip")).pipeThrough(limited);
    return await new Response(bytes).bytes();
  } catch {
    const problem = size > limit ? `larger than ${formatSize(limit)}` : "damaged, or cut short";
    throw new DuckyError(`${what} is ${problem}`);
  }
}
