// The status line: what the machine is doing, how fast, and whether the work is saved.

import { plural } from "../../../core/common/text/numbers.ts";
import { printable } from "../../../core/common/text/printable.ts";
import { byId, setText } from "../dom.ts";
import { isBackward } from "../protocol.ts";
import type { Runner } from "../runner.ts";
import { watch } from "../signal.ts";
import type { Workbench } from "../workbench.ts";

const SPEED_OVER_MS = 500;
/** A run that is shorter says more about its start than about its speed. */
const MIN_TIMED_INSTRUCTIONS = 100_000;

const COUNT = new Intl.NumberFormat("en");
const RATE = new Intl.NumberFormat("en", {
  notation: "compact",
  compactDisplay: "long",
  maximumSignificantDigits: 3,
});

export function mountStatus({ runner, work: { store } }: Workbench): void {
  const drawState = (): void => {
    const isBuilding = runner.isBuilding.value;
    const view = isBuilding ? undefined : runner.view.value;
    const problems = isBuilding ? [] : runner.diagnostics.value;
    const errors = problems.filter(({ severity }) => severity === "error").length;
    const state = byId("state");
    setText(state, printable(view?.summary ?? (errors > 0 ? plural(errors, "error") : "Building")));
    state.title = state.textContent!;
    state.className = view?.trouble || (!view && errors > 0) ? "failed" : view?.phase ?? "";
    const count = view?.instructions;
    setText(
      byId("count"),
      count ? `${COUNT.format(count)} instruction${count > 1 ? "s" : ""}` : "",
    );
    byId("stale").hidden = !(runner.isStale.value && count);
  };
  watch([runner.view, runner.diagnostics, runner.isStale, runner.isBuilding], drawState);
  mountSpeed(runner);

  watch([store.status], () => {
    const status = store.status.value;
    const isWell = status === "saved" || status === "saving";
    byId("saved").textContent = status === "saved" ? "Saved" : isWell ? "Saving" : "Not saved";
    byId("saved").className = isWell ? "" : "failed";
  });
}

/** The speed of the last half second. It stays on show if the machine was busy to the end. */
function mountSpeed(runner: Runner): void {
  let since: { time: number; instructions: number } | undefined;
  const start = (): void => {
    since = { time: performance.now(), instructions: runner.view.value?.instructions ?? 0 };
  };
  runner.machine.on(() => {
    since = undefined;
    setText(byId("speed"), "");
  });
  runner.moving.on((motion) => isBackward(motion) ? since = undefined : start());
  runner.view.on((view) => {
    if (!view || !since) return;
    const elapsed = performance.now() - since.time;
    const count = view.instructions - since.instructions;
    const hasEndedBusy = !runner.isRunning && count >= MIN_TIMED_INSTRUCTIONS;
    if (elapsed >= SPEED_OVER_MS || hasEndedBusy) {
      const rate = 1000 * count / elapsed;
      setText(byId("speed"), `${RATE.format(Math.round(rate))} instructions a second`);
      start();
    }
    if (runner.isRunning) return;
    since = undefined;
    if (!hasEndedBusy) setText(byId("speed"), "");
  });
}
