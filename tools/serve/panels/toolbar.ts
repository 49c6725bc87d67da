// The header: which project, the machine's controls, and the colour scheme.

import { printable } from "../../../core/common/text/printable.ts";
import { recall, remember } from "../choice.ts";
import { byId, element, icon, onPress, setEnabled } from "../dom.ts";
import type { Runner } from "../runner.ts";
import { Signal, watch } from "../signal.ts";
import type { Workbench } from "../workbench.ts";

/** Each has a button of the same id. */
const FORWARD = ["step", "over", "out", "instruction-step"] as const;
const BACKWARD = ["back", "rewind", "instruction-back"] as const;

export function mountToolbar(workbench: Workbench): void {
  mountProjectChoice(workbench);
  mountControls(workbench.runner);
  mountDiskChip(workbench);
  mountScheme();
}

function mountProjectChoice(workbench: Workbench): void {
  const { work, project } = workbench;
  const select = byId<HTMLSelectElement>("project");
  select.onchange = () => workbench.openProject(select.value);
  watch([work.projectsChanged, project], () => {
    const examples = work.examples.map(({ name, title }) =>
      new Option(work.projects.has(name) ? `${title} (edited)` : title, name)
    );
    const options = (names: Iterable<string>): HTMLOptionElement[] =>
      [...names].filter((name) => !work.example(name)).sort()
        .map((name) => new Option(printable(name), name));
    const groups = {
      "Examples": examples,
      "Your projects": options(work.projects.keys()),
      "From links, saved once you edit them": options(work.linked.keys()),
    };
    select.replaceChildren(
      ...Object.entries(groups).filter(([, members]) => members.length > 0)
        .map(([label, members]) => element("optgroup", { label }, ...members)),
    );
    select.value = project.value.name;
  });
}

function mountControls(runner: Runner): void {
  onPress("run", () => runner.isRunning ? runner.pause() : runner.go("run"));
  onPress("reset", () => runner.reset());
  for (const motion of [...FORWARD, ...BACKWARD]) onPress(motion, () => runner.go(motion));

  const isRunning = new Signal(false);
  watch([isRunning], () => {
    byId("run").replaceChildren(
      ...isRunning.value ? [icon("pause"), "Pause"] : [icon("run"), "Run"],
    );
  });
  watch([runner.view, runner.isStale], () => {
    const { phase, instructions } = runner.view.value ?? {};
    isRunning.value = runner.isRunning;
    const canStep = phase === "ready" || phase === "paused" ||
      (runner.isStale.value && !runner.isRunning);
    const hasPast = !runner.isRunning && !runner.isStale.value && Boolean(instructions);
    for (const id of FORWARD) setEnabled(byId(id), canStep);
    for (const id of BACKWARD) setEnabled(byId(id), hasPast);
  });
}

function mountDiskChip(workbench: Workbench): void {
  const { bootsDisk, diskName } = workbench;
  const chip = byId("leave-disk");
  chip.onclick = () => workbench.returnToProject();
  watch([bootsDisk, diskName], () => {
    chip.hidden = !bootsDisk.value;
    chip.replaceChildren(`Boots ${printable(diskName.value ?? "")}`, icon("remove"));
  });
}

/** The system's scheme applies, unless the user has asked for the other. */
function mountScheme(): void {
  const { dataset } = document.documentElement;
  dataset.scheme = recall().scheme ?? "";
  onPress("scheme", () => {
    const other = matchMedia("(prefers-color-scheme: dark)").matches ? "light" : "dark";
    const scheme = dataset.scheme === other ? undefined : other;
    dataset.scheme = scheme ?? "";
    remember({ scheme });
  });
}
