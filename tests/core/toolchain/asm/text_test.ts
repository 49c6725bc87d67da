// Sources as people save them.

import { assertEquals } from "@std/assert";
import { bytesOf, refusal, withFiles } from "../../../support/toolchain.ts";

const SOURCE = '#define TEXT \\\n  "é€😀"\n// comment\n\t.ascii\tTEXT // more\n.byte 1\n';
const EXPECTED = [...new TextEncoder().encode("é€😀"), 1];

const utf8 = (text: string) => new TextEncoder().encode(text);
const latin1 = (text: string) => Uint8Array.from(text, (each) => each.charCodeAt(0));
const utf16 = (text: string, order: number[]) =>
  Uint8Array.from(
    `\uFEFF${text}`.split("").flatMap((unit) => order.map((shift) => unit.charCodeAt(0) >> shift)),
  );

const SAVED = {
  "UTF-8": utf8(SOURCE),
  "UTF-8 with a byte-order mark": utf8(`\uFEFF${SOURCE}`),
  "UTF-16LE": utf16(SOURCE, [0, 8]),
  "UTF-16BE": utf16(SOURCE, [8, 0]),
  "CRLF": utf8(SOURCE.replaceAll("\n", "\r\n")),
  "CR": utf8(SOURCE.replaceAll("\n", "\r")),
  "spaces at the ends of lines": utf8(SOURCE.replaceAll("\n", " \t\n")),
  "no final newline": utf8(SOURCE.trimEnd()),
};

for (const [kind, bytes] of Object.entries(SAVED)) {
  Deno.test(`a source or an include with ${kind} gives the same bytes`, () => {
    assertEquals(bytesOf(bytes), EXPECTED);
    assertEquals(
      bytesOf('#include "my café/a b.inc"', withFiles({ "my café/a b.inc": bytes })),
      EXPECTED,
    );
  });
}

Deno.test("comment marks inside quotes are text, and quotes inside comments are not", () => {
  assertEquals(bytesOf(`.ascii "//*" /* " */ .byte '"' // it's`), [47, 47, 42, 34]);
});

Deno.test("Latin-1 is harmless in a comment, and named in a string", () => {
  assertEquals(bytesOf(latin1("/* café */ .byte 1 // café\n.byte 2")), [1, 2]);
  refusal(latin1('.string "café"'), "1:13: this is a byte that is not UTF-8");
});

Deno.test("what a slide leaves in pasted text is named", () => {
  refusal(".string “hi”", "a curly quote");
  refusal('.string "hi”', "a curly quote");
  refusal("#include “a.inc”", "a curly quote");
  refusal(".byte ‘a’", "a curly quote");
  refusal("li\u00A0r0, 1", "a no-break space");
  refusal("\u00A0\u00A0nop", "a no-break space");
  refusal("#define\u00A0A 1", "a no-break space");
  refusal("li r0, \u22121", "a typographic dash");
  refusal("no\u200Bp", "zero-width");
  refusal("café: nop", "cannot be part of a name");
});

Deno.test("a binary file is not taken for source", () => {
  refusal(Uint8Array.of(1, 0, 2), "this is not text");
  refusal('#include "a"', "main.s:1:10: a: this is not text", withFiles({ a: Uint8Array.of(0) }));
});
