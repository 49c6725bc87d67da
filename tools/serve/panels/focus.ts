// Where the keys go, and which section a small screen shows.
//
// What is typed after Run is meant for the guest. Left on a button it would press that, and left in
// the editor it would be saved in the source.

import { byId } from "../dom.ts";
import { isBackward } from "../protocol.ts";
import { watch } from "../signal.ts";
import type { Tabs } from "../tabs.ts";
import type { Workbench } from "../workbench.ts";
import { isScreen } from "./display.ts";

/** A step that takes this long is probably waiting for input. */
const LONG_STEP_MS = 500;

export function mountFocus({ runner, pane }: Workbench, screens: Tabs): void {
  const focusGuest = (): void => {
    const canvas = byId("canvas");
    if (!isScreen(screens.value) || canvas.hidden) {
      screens.value = canvas.hidden ? "console" : "display";
    }
    pane.value = "screens";
    const target = screens.value === "display"
      ? canvas
      : byId("terminal").querySelector("textarea");
    target!.focus({ preventScroll: true });
  };

  let timer: ReturnType<typeof setTimeout>;
  runner.ordered.on((motion) => motion === "run" && focusGuest());
  runner.moving.on((motion) => {
    clearTimeout(timer);
    if (motion === "run" || isBackward(motion)) return;
    timer = setTimeout(() => runner.isRunning && focusGuest(), LONG_STEP_MS);
  });
  runner.refused.on(() => pane.value = "source");

  for (const button of byId("panes").querySelectorAll("button")) {
    button.onclick = () => pane.value = button.value;
    watch([pane], () => button.ariaCurrent = String(pane.value === button.value));
  }
  watch([pane], () => document.body.dataset.pane = pane.value);
}
