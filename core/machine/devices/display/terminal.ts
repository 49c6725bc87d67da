// Frames as characters: plain for a file or a pipe, and with ANSI escapes for a terminal.

import { type Frame, type PixelFrame, styleOf, type TextFrame } from "./frame.ts";

/** From black to white. */
const SHADES = " .:-=+*%@#";
/** ANSI's number for each of VGA's eight dark colours. */
const ANSI_COLOURS = [0, 4, 2, 6, 1, 5, 3, 7];

export interface Size {
  columns: number;
  rows: number;
}

interface Cell {
  character: string;
  /** The parameters of the escape that sets its colours. */
  style: string;
}

/** A line a row, without the spaces at its end. A pixel is one character, by its brightness. */
export function plainText(frame: Frame): string {
  const rows = frame.kind === "text" ? frame.rows : shadedRows(frame);
  return rows.map((row) => `${row.trimEnd()}\n`).join("");
}

/** Keeps a picture at the top of a terminal up to date. Other output scrolls below it. */
export class Painter {
  #shown: Cell[][] = [];
  #size?: Size;

  constructor(private readonly inColour: boolean = true) {}

  /** What to send so that the terminal shows `frame`. It is empty if nothing has changed. */
  paint(frame: Frame, size: Size): string {
    const cells = frame.kind === "text" ? textCells(frame, size) : pixelCells(frame, size);
    const isNew = size.rows !== this.#size?.rows || size.columns !== this.#size.columns;
    if (isNew) this.#shown = [];
    const changes = cells.map((row, y) => this.#changesIn(row, y)).join("");
    this.#shown = cells;
    this.#size = size;
    return (isNew ? clear(cells.length, size) : "") + (changes && `\x1b7${changes}\x1b[0m\x1b8`);
  }

  /** What to send to give the whole terminal back. */
  finish(): string {
    return `\x1b7\x1b[r\x1b8${this.#shown.length === this.#size?.rows ? "\n" : ""}`;
  }

  #changesIn(row: Cell[], y: number): string {
    let text = "";
    let cursor = -1;
    let pen = "";
    row.forEach(({ character, style }, x) => {
      const old = this.#shown[y]?.[x];
      if (old?.character === character && old.style === style) return;
      if (x !== cursor) text += `\x1b[${y + 1};${x + 1}H`;
      // Pixels are nothing but colour.
      if (style !== pen && (this.inColour || character === "▀")) text += `\x1b[0;${style}m`;
      text += character;
      [cursor, pen] = [x + 1, style];
    });
    return text;
  }
}

function clear(pictureRows: number, { rows }: Size): string {
  const scrollBelow = rows - pictureRows >= 2 ? `${pictureRows + 1};${rows}` : "";
  return `\x1b[2J\x1b[${scrollBelow}r\x1b[${pictureRows + 1};1H`;
}

/** What does not fit is cut off. */
function textCells({ width, rows, attributes }: TextFrame, size: Size): Cell[][] {
  return rows.slice(0, size.rows).map((row, y) =>
    [...row.slice(0, size.columns)].map((character, x) => {
      const { foreground, background, blink } = styleOf(attributes[y * width + x]);
      const ink = (foreground < 8 ? 30 : 90) + ANSI_COLOURS[foreground % 8];
      return { character, style: `${ink};${40 + ANSI_COLOURS[background]}${blink ? ";5" : ""}` };
    })
  );
}

/** A cell is two pixels, one above the other. The picture shrinks to fit. */
function pixelCells({ width, height, rgba }: PixelFrame, size: Size): Cell[][] {
  const scale = Math.max(1, width / size.columns, height / (2 * size.rows));
  const colourAt = (x: number, y: number): string => {
    const at = 4 * (Math.floor(y * scale) * width + Math.floor(x * scale));
    return at < rgba.length ? `${rgba[at]};${rgba[at + 1]};${rgba[at + 2]}` : "0;0;0";
  };
  const columns = Math.round(width / scale);
  return Array.from(
    { length: Math.round(height / scale / 2) },
    (_, y) =>
      Array.from({ length: columns }, (_, x) => ({
        character: "▀",
        style: `38;2;${colourAt(x, 2 * y)};48;2;${colourAt(x, 2 * y + 1)}`,
      })),
  );
}

function shadedRows({ width, height, rgba }: PixelFrame): string[] {
  const rows = new Array<string>(height).fill("");
  for (let pixel = 0; pixel < width * height; pixel++) {
    const brightness = (rgba[4 * pixel] + rgba[4 * pixel + 1] + rgba[4 * pixel + 2]) / (3 * 255);
    rows[Math.floor(pixel / width)] += SHADES[Math.ceil(brightness * (SHADES.length - 1))];
  }
  return rows;
}
