// What a display shows, as plain data that a terminal, a PNG file and a canvas can all draw.

import type { Screen } from "../svga.ts";

export interface TextFrame {
  kind: "text";
  /** In cells. */
  width: number;
  height: number;
  /** Printable ASCII, a string a row. */
  rows: string[];
  /** A byte a cell, row after row; see `styleOf`. */
  attributes: Uint8Array;
}

/** It suits the web's `ImageData`. */
export interface PixelFrame {
  kind: "pixels";
  width: number;
  height: number;
  /** Red, green, blue and alpha for each pixel, row after row. */
  rgba: Uint8ClampedArray;
}

export type Frame = TextFrame | PixelFrame;

/** VGA's sixteen colours, as 0xRRGGBB. */
// deno-fmt-ignore
export const PALETTE: readonly number[] = [
  0x000000, 0x0000AA, 0x00AA00, 0x00AAAA, 0xAA0000, 0xAA00AA, 0xAA5500, 0xAAAAAA,
  0x555555, 0x5555FF, 0x55FF55, 0x55FFFF, 0xFF5555, 0xFF55FF, 0xFFFF55, 0xFFFFFF,
];

const WHITE_ON_BLACK = 0x0F;

/** The colours are indexes into `PALETTE`. */
export function styleOf(
  attribute: number,
): { foreground: number; background: number; blink: boolean } {
  return { foreground: attribute & 15, background: attribute >> 4 & 7, blink: attribute > 127 };
}

/** What the screen shows now: the start of video memory, whichever bank is selected. */
export function frameOf(screen: Screen): Frame {
  return screen.mode.graphic ? pixelFrame(screen) : textFrame(screen);
}

function textFrame(screen: Screen): TextFrame {
  const { width, height, depth } = screen.mode;
  const video = screen.read(width * height * depth);
  const attributes = new Uint8Array(width * height).fill(WHITE_ON_BLACK);
  const rows = new Array<string>(height).fill("");
  for (let cell = 0; cell < attributes.length; cell++) {
    const code = video[cell * depth] & 0x7F;
    rows[Math.floor(cell / width)] += code < 0x20 || code === 0x7F
      ? " "
      : String.fromCharCode(code);
    if (depth === 2) attributes[cell] = video[cell * depth + 1];
  }
  return { kind: "text", width, height, rows, attributes };
}

function pixelFrame(screen: Screen): PixelFrame {
  const { width, height, depth } = screen.mode;
  const video = screen.read(Math.ceil(width * height * depth / 8));
  const rgba = new Uint8ClampedArray(4 * width * height);
  for (let pixel = 0; pixel < width * height; pixel++) {
    // At depth 1 a set bit is white, which in RGB 3-3-2 is all ones.
    const colour = depth === 8 ? video[pixel] : (video[pixel >> 3] >> 7 - pixel % 8 & 1) * 0xFF;
    rgba[4 * pixel] = (colour >> 5) * 255 / 7;
    rgba[4 * pixel + 1] = (colour >> 2 & 7) * 255 / 7;
    rgba[4 * pixel + 2] = (colour & 3) * 255 / 3;
    rgba[4 * pixel + 3] = 255;
  }
  return { kind: "pixels", width, height, rgba };
}
