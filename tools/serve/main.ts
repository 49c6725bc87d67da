// The page's entry point. index.html has the panels' elements, and each panel brings its own to life.

import { attempt, mistakes } from "./mistakes.ts";
import { mountAssembly } from "./panels/assembly.ts";
import { mountCode } from "./panels/code.ts";
import { mountConsole } from "./panels/console.ts";
import { mountDisks } from "./panels/disks.ts";
import { mountDisplay } from "./panels/display.ts";
import { mountEditor } from "./panels/editor.ts";
import { mountFiles } from "./panels/files.ts";
import { mountFocus } from "./panels/focus.ts";
import { mountHdt } from "./panels/hdt.ts";
import { mountMemory } from "./panels/memory.ts";
import { mountMenu } from "./panels/menu.ts";
import { mountNotices, showError } from "./panels/notices.ts";
import { mountPages } from "./panels/pages.ts";
import { mountProblems } from "./panels/problems.ts";
import { mountReading } from "./panels/reading.ts";
import { mountRegisters } from "./panels/registers.ts";
import { mountStack } from "./panels/stack.ts";
import { mountStatus } from "./panels/status.ts";
import { mountToolbar } from "./panels/toolbar.ts";
import { mountVariables } from "./panels/variables.ts";
import { isC } from "./project.ts";
import { EXAMPLES_FILE } from "./protocol.ts";
import { Work } from "./saved/work.ts";
import { listenForShortcuts } from "./shortcuts.ts";
import { watch } from "./signal.ts";
import { mountSplitters } from "./splitters.ts";
import { Tabs } from "./tabs.ts";
import { Workbench } from "./workbench.ts";

// Whatever an action throws ends here, so that no failure is silent.
mistakes.on(showError);
addEventListener("error", ({ error }) => error && showError(error));
addEventListener("unhandledrejection", ({ reason }) => showError(reason));

const work = await Work.open(await (await fetch(EXAMPLES_FILE)).json());
const linked = await work.follow(location.hash).catch((error) => void showError(error));
const workbench = new Workbench(work, linked);
const { runner } = workbench;
const screens = new Tabs("screens");
const inspector = new Tabs("inspector");

mountToolbar(workbench);
mountMenu(workbench);
mountNotices(workbench);
mountFiles(workbench);
mountEditor(workbench);
mountAssembly(workbench);
mountProblems(workbench);
mountConsole(runner);
mountDisplay(runner, screens);
mountReading(workbench, screens);
mountFocus(workbench, screens);
mountStack(runner);
mountVariables(workbench, inspector);
mountRegisters(runner);
mountCode(workbench);
mountMemory(runner);
mountPages(runner, inspector);
mountHdt(runner);
mountDisks(workbench, inspector);
mountStatus(workbench);
mountSplitters();
listenForShortcuts();

// C is debugged by its variables, and assembly by its registers.
watch([workbench.project], () => {
  if (inspector.value !== "variables" && inspector.value !== "registers") return;
  const hasC = workbench.project.value.files.some(({ path }) => isC(path));
  inspector.value = hasC ? "variables" : "registers";
});

addEventListener("hashchange", () =>
  attempt(async () => {
    const name = await work.follow(location.hash);
    if (name) await workbench.openProject(name);
  }));
runner.reset();
