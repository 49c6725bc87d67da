// Draws a display: kept up to date on a terminal, and otherwise as one plain frame after another.

import { frameOf } from "../../core/machine/devices/display/frame.ts";
import { Painter, plainText, type Size } from "../../core/machine/devices/display/terminal.ts";
import type { Screen } from "../../core/machine/devices/svga.ts";

const FRAME_MS = 1000 / 30;
const DEFAULT_SIZE = { columns: 80, rows: 25 };

export interface Viewer {
  /** To be called often. */
  update(): void;
  finish(): void;
}

export function view(screen: Screen, isTerminal: boolean, write: (text: string) => void): Viewer {
  if (!isTerminal) {
    const draw = screen.onRedraw = (): void => write(plainText(frameOf(screen)));
    return { update(): void {}, finish: draw };
  }
  const painter = new Painter(!Deno.noColor);
  let nextFrame = 0;
  const draw = (): void => {
    const start = performance.now();
    const changes = painter.paint(frameOf(screen), terminalSize());
    if (changes) write(changes);
    // However large the picture, drawing takes at most a tenth of the time.
    nextFrame = start + Math.max(FRAME_MS, 10 * (performance.now() - start));
  };
  return {
    update(): void {
      if (performance.now() >= nextFrame) draw();
    },
    finish(): void {
      draw();
      write(painter.finish());
    },
  };
}

function terminalSize(): Size {
  try {
    const size = Deno.consoleSize();
    return size.columns > 0 && size.rows > 0 ? size : DEFAULT_SIZE;
  } catch {
    // The terminal is a configuration's path, and none of the standard streams.
    return DEFAULT_SIZE;
  }
}
