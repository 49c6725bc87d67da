import { assertEquals, assertThrows } from "@std/assert";
import { DuckyError } from "../../../../core/common/error.ts";
import { decodeText } from "../../../../core/common/text/decode.ts";
import { parseInteger, parseSize } from "../../../../core/common/text/numbers.ts";
import { printable } from "../../../../core/common/text/printable.ts";
import { didYouMean } from "../../../../core/common/text/suggest.ts";

Deno.test("text decodes alike whatever its mark and line ends", () => {
  for (const hex of ["c3a90a62", "efbbbfc3a90d0a62", "fffee9000d006200", "feff00e9000d000a0062"]) {
    assertEquals(decodeText(Uint8Array.fromHex(hex)), "é\nb");
  }
  assertThrows(() => decodeText(Uint8Array.of(97, 0, 98, 0)), DuckyError, "not text");
});

Deno.test("integers and sizes are read in every documented spelling", () => {
  assertEquals(["42", "0x2A", "052", "-1", "0"].map(parseInteger), [42, 42, 42, -1, 0]);
  assertEquals(["4K", "16 MiB", "0x10k", "8G"].map(parseSize), [4096, 16 << 20, 16384, 2 ** 33]);
  for (const bad of ["", "08", "1.5", "1e3", "99999999999999999999"]) {
    assertThrows(() => parseInteger(bad), DuckyError);
  }
  for (const bad of ["-1", "4KB", "M"]) {
    assertThrows(() => parseSize(bad), DuckyError, "not a size");
  }
});

Deno.test("a near name is suggested and a far one is not", () => {
  assertEquals(didYouMean("szie", ["sid", "size"]), "; did you mean size?");
  assertEquals(didYouMean("banana", ["sid", "size"]), "");
});

Deno.test("control characters are escaped", () => {
  assertEquals(printable("é\x1b[2J\n\u202e"), "é\\x1b[2J\\x0a\\u202e");
});

Deno.test("a CRLF is one line end wherever it falls in a long text", () => {
  for (const start of ["", "x"]) {
    assertEquals(decodeText(start + "\r\n".repeat(70_000)), start + "\n".repeat(70_000));
  }
});
