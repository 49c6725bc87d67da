const POLYNOMIAL = 0xEDB88320;

const TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let remainder = byte;
  for (let bit = 0; bit < 8; bit++) remainder = remainder >>> 1 ^ (remainder & 1) * POLYNOMIAL;
  return remainder;
});

/** The CRC-32 of gzip and PNG, of the parts one after another. */
export function crc32(...parts: (Uint8Array | string)[]): number {
  let crc = -1;
  for (const part of parts) {
    crc = update(crc, typeof part === "string" ? new TextEncoder().encode(part) : part);
  }
  return ~crc >>> 0;
}

function update(crc: number, bytes: Uint8Array): number {
  for (let at = 0; at < bytes.length; at++) crc = TABLE[(crc ^ bytes[at]) & 0xFF] ^ crc >>> 8;
  return crc;
}
