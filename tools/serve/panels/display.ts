// The guest's display, on a canvas. It comes to the front for a machine that has one.

import { toPixels } from "../../../core/machine/devices/display/font.ts";
import { byId } from "../dom.ts";
import type { Runner } from "../runner.ts";
import { Signal, watch } from "../signal.ts";
import type { Tabs } from "../tabs.ts";

const CONTROL_KEYS: Record<string, string> = { Enter: "\n", Backspace: "\x7f", Escape: "\x1b" };
/** With Ctrl: the end of input, and the key that quotes it. The others are the browser's. */
const CHORDS: Record<string, string> = { d: "\x04", v: "\x16" };

export function mountDisplay(runner: Runner, tabs: Tabs): void {
  const canvas = byId<HTMLCanvasElement>("canvas");
  const hasDisplay = new Signal(false);
  runner.machine.on((machine) => hasDisplay.value = machine?.hasDisplay ?? hasDisplay.value);
  watch([hasDisplay], () => {
    canvas.hidden = !hasDisplay.value;
    byId("no-display").hidden = hasDisplay.value;
    if (isScreen(tabs.value)) tabs.value = hasDisplay.value ? "display" : "console";
  });
  tabs.on((shown) => runner.ask({ screen: shown === "display" }));

  runner.view.on((view) => {
    if (!view?.screen) return;
    const { width, height, rgba } = toPixels(view.screen);
    Object.assign(canvas, { width, height });
    canvas.getContext("2d")!.putImageData(
      new ImageData(rgba as ImageDataArray, width, height),
      0,
      0,
    );
  });

  canvas.onkeydown = (event) => {
    const { key, ctrlKey, metaKey } = event;
    const text = ctrlKey ? CHORDS[key] : [...key].length === 1 ? key : CONTROL_KEYS[key];
    if (!text || metaKey) return;
    event.preventDefault();
    runner.type(text);
  };
}

export function isScreen(panel: string): boolean {
  return panel === "console" || panel === "display";
}
