import { assertEquals } from "@std/assert";
import { SymbolTable } from "../../../core/object/symbols.ts";
import { buildProgram } from "../../../core/toolchain/build.ts";
import { withFiles } from "../../support/toolchain.ts";

const SOURCE = `#define TWO nop nop
main: TWO
.loop:
  // a comment
  j .loop
#include "lib/a.inc"
#include "lib/a.inc"
helper: ret
end:
  .data
value: .word 1, 2`;

const table = new SymbolTable(
  buildProgram(SOURCE, withFiles({ "lib/a.inc": "nop" })).program,
  0x1000,
);

Deno.test("an address is named by the nearest symbol of its section", () => {
  assertEquals(
    [0xFFF, 0x1000, 0x1004, 0x1008, 0x1018, 0x1104, 0x1108].map((at) => table.describe(at)),
    [undefined, "main", "main+4", ".loop", undefined, "value+4", undefined],
  );
  assertEquals([0x1000, 0x1004].map(table.labelAt), ["main", undefined]);
});

Deno.test("a function runs over the labels that start with a dot", () => {
  const names = [0x1008, 0x1014, 0x1100].map((at) => table.functionAt(at)?.name);
  assertEquals(names, ["main", "helper", undefined]);
});

Deno.test("names and lines lead to addresses, and addresses to lines", () => {
  assertEquals(["value", "absent"].map((name) => table.addressOf(name)), [0x1100, undefined]);
  assertEquals([0x1004, 0x1100].map((at) => table.lineAt(at)), [
    { file: "main.s", line: 2 },
    undefined,
  ]);
  assertEquals(table.addressesOf("/home/me/main.s", 2), [0x1000]);
  assertEquals(table.addressesOf("a.inc", 1), [0x100C, 0x1010]);
  assertEquals(table.addressesOf("ain.s", 2), []);
  assertEquals(table.nextLineWithCode("main.s", 3), 5);
});
