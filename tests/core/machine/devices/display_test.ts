import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { inflateSync } from "node:zlib";
import { toPixels } from "../../../../core/machine/devices/display/font.ts";
import { encodePng } from "../../../../core/machine/devices/display/png.ts";
import { Painter, plainText } from "../../../../core/machine/devices/display/terminal.ts";
import { frameOf } from "../../../../mod.ts";
import { machineOf } from "../../../support/machine.ts";

const BANK = (number: number) => `VGA(COMMAND, 0x30)  VGA(DATA, ${number})\n`;

function shown(mode: string, source: string) {
  const gpu = { type: "svga", "memory-address": 0x50000, "boot-mode": mode, modes: mode };
  const run = machineOf(`${source}  hlt 0`, { settings: { devices: { gpu } } });
  run.machine.run();
  return { ...run, frame: frameOf(run.machine.screens.get("gpu")!) };
}

Deno.test("commands give the mode and the bank, once each", () => {
  const ask = (command: number, register: number) =>
    `VGA(COMMAND, ${command})  ls r${register}, r29[2]\n`;
  const { registers } = shown(
    "g, 320, 200, 8",
    `${BANK(5)} ${[0x20, 0x21, 0x22, 0x23, 0x30].map(ask).join("")} ls r5, r29[2]`,
  );
  assertEquals(registers(6), [1, 320, 200, 8, 5, 0xFFFF]);
});

Deno.test("a bank keeps its content while another shows, until a reset", () => {
  const { registers } = shown(
    "t, 4, 1, 1",
    `li r9, 0x50000  STORE(0x50000, 7)  ${BANK(1)} lw r0, r9  STORE(0x50000, 8)  ${
      BANK(0)
    } lw r1, r9
     VGA(COMMAND, 1)  lw r2, r9  ${BANK(1)} lw r3, r9`,
  );
  assertEquals(registers(4), [0, 7, 0, 0]);
});

Deno.test("a bank that does not exist is a machine fault", () => {
  const { fault } = shown("t, 4, 1, 1", BANK(8)).machine.report();
  assertEquals(fault?.cause, "there is no video bank 8; the last is 7");
});

Deno.test("text has seven bits of character, and no control character reaches a terminal", () => {
  const { frame } = shown("t, 3, 2, 1", `STORE(0x50000, 0x421B00C1)  ${BANK(1)}`);
  assertEquals(plainText(frame), "A\nB\n");
});

Deno.test("pixels are one bit or RGB 3-3-2, and run on across banks", () => {
  assertEquals(plainText(shown("g, 8, 2, 1", "STORE(0x50000, 0x01A0)").frame), "# #\n       #\n");
  const { frame } = shown("g, 128, 65, 8", `${BANK(1)} STORE(0x50000, 0x49031CE0)`);
  assertEquals([...toPixels(frame).rgba.subarray(4 * 8192, 4 * 8196)], [
    ...[255, 0, 0, 255],
    ...[0, 255, 0, 255],
    ...[0, 0, 255, 255],
    ...[73, 73, 85, 255],
  ]);
});

Deno.test("a terminal is sent only what has changed, in VGA's colours", () => {
  const painter = new Painter();
  const paint = (cells: string) =>
    painter.paint(shown("t, 2, 1, 2", `STORE(0x50000, ${cells})`).frame, { columns: 9, rows: 9 });
  assertStringIncludes(paint("0x07420741"), "\x1b[1;1H\x1b[0;37;40mAB");
  assertEquals(paint("0x07420741"), "");
  assertEquals(paint("0x9E430741"), "\x1b7\x1b[1;2H\x1b[0;93;44;5mC\x1b[0m\x1b8");
});

Deno.test("a picture shrinks to fit a terminal", () => {
  const text = new Painter().paint(shown("g, 320, 200, 8", "").frame, { columns: 80, rows: 40 });
  assertEquals(text.match(/▀/g)!.length, 80 * 25);
});

Deno.test("a PNG holds the glyphs in their colours", async () => {
  const png = await encodePng(shown("t, 1, 1, 2", "STORE(0x50000, 0x1E54)").frame);
  const view = new DataView(png.buffer);
  assertEquals([view.getUint32(16), view.getUint32(20)], [7, 10]);
  const lines = inflateSync(png.subarray(41, 41 + view.getUint32(33)));
  const rows = Array.from({ length: 10 }, (_, y) =>
    Array.from({ length: 7 }, (_, x) => {
      const colour = lines.readUInt32BE(29 * y + 1 + 4 * x);
      assert(colour === 0xFFFF55FF || colour === 0x0000AAFF);
      return colour === 0xFFFF55FF ? "#" : ".";
    }).join(""));
  assertEquals(rows.slice(0, 3), [".......", ".#####.", "...#..."]);
});
