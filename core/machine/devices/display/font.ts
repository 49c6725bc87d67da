// Draws a text frame as pixels, in a font of 5 by 8 dots.

import { type Frame, PALETTE, type PixelFrame, styleOf } from "./frame.ts";

const CELL_WIDTH = 7;
const CELL_HEIGHT = 10;
const GLYPH_WIDTH = 5;

/** From the space to the tilde. Each digit, in base 32, is a row of dots, with the top one first. */
const GLYPHS = `
  00000000 44444040 aa000000 aavavaa0 4fke5u40 pp248jj0 ciiclid0 44000000
  24888420 84222480 0level00 044v4400 00000648 000v0000 00000cc0 122488g0
  ehjlphe0 4ck444v0 eh168gv0 eh161he0 26aiv220 vgu11he0 egguhhe0 v1224440
  ehhehhe0 ehhf11e0 0cc00cc0 06600648 03cgc300 00v0v000 0o616o00 eh164040
  ehnlngf0 4ahhvhh0 uhhuhhu0 fgggggf0 uhhhhhu0 vgguggv0 vgguggg0 fggjhhf0
  hhhvhhh0 v44444v0 71111he0 hikokih0 ggggggv0 hrllhhh0 hppljjh0 ehhhhhe0
  uhhuggg0 ehhhhle3 uhhuihh0 fgge11u0 v4444440 hhhhhhe0 hhhaa440 hhhllrh0
  hha4ahh0 hha44440 v1248gv0 e88888e0 g8842210 e22222e0 4ah00000 0000000v
  84000000 00e1fhf0 gguhhhu0 00fgggf0 11fhhhf0 00ehvgf0 78u88880 00fhhf1u
  gguhhhh0 40c444e0 2062222s ggiksih0 c4444430 00ullll0 00uhhhh0 00ehhhe0
  00uhhugg 00fhhf11 00noggg0 00fge1u0 88u88870 00hhhhf0 00hhaa40 00hhlla0
  00ha4ah0 00hhhf1u 00v248v0 344o4430 44444444 o44344o0 008l2000
`.trim().split(/\s+/).map((glyph) => [...glyph].map((row) => parseInt(row, 32)));

export function toPixels(frame: Frame): PixelFrame {
  if (frame.kind === "pixels") return frame;
  const [width, height] = [frame.width * CELL_WIDTH, frame.height * CELL_HEIGHT];
  const rgba = new Uint8ClampedArray(4 * width * height);
  const view = new DataView(rgba.buffer);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const [row, column] = [Math.floor(y / CELL_HEIGHT), Math.floor(x / CELL_WIDTH)];
      const { foreground, background } = styleOf(frame.attributes[row * frame.width + column]);
      const isInk = hasDot(frame.rows[row].charCodeAt(column), x % CELL_WIDTH, y % CELL_HEIGHT);
      view.setUint32(4 * (y * width + x), PALETTE[isInk ? foreground : background] << 8 | 0xFF);
    }
  }
  return { kind: "pixels", width, height, rgba };
}

/** A glyph has a margin of one dot all round. */
function hasDot(code: number, x: number, y: number): boolean {
  const dots = GLYPHS[code - 0x20][y - 1] ?? 0;
  return (dots << 1 >> GLYPH_WIDTH + 1 - x & 1) === 1;
}
