// The page's entry point. index.html has the panels' elements, and each panel brings its own to life.

import { linkedProject } from "./choice.ts";
import { mountConsole } from "./panels/console.ts";
import { mountDisks } from "./panels/disks.ts";
import { mountDisplay } from "./panels/display.ts";
import { mountEditor } from "./panels/editor.ts";
import { mountFiles } from "./panels/files.ts";
import { mountHdt } from "./panels/hdt.ts";
import { mountMemory } from "./panels/memory.ts";
import { mountMenu } from "./panels/menu.ts";
import { mountNotices, showError } from "./panels/notices.ts";
import { mountProblems } from "./panels/problems.ts";
import { mountRegisters } from "./panels/registers.ts";
import { mountStatus } from "./panels/status.ts";
import { mountToolbar } from "./panels/toolbar.ts";
import { EXAMPLES_FILE } from "./protocol.ts";
import { Work } from "./saved/work.ts";
import { listenForShortcuts } from "./shortcuts.ts";
import { Tabs } from "./tabs.ts";
import { Workbench } from "./workbench.ts";

// Whatever an action throws ends here, so that no failure is silent.
addEventListener("error", ({ error }) => error && showError(error));
addEventListener("unhandledrejection", ({ reason }) => showError(reason));

const examples = await (await fetch(EXAMPLES_FILE)).json();
const workbench = new Workbench(await Work.open(examples));
const { runner } = workbench;
const screens = new Tabs("screens");
const inspector = new Tabs("inspector");

mountToolbar(workbench);
mountMenu(workbench);
mountNotices(workbench);
mountFiles(workbench);
mountEditor(workbench);
mountProblems(workbench);
mountConsole(runner);
mountDisplay(runner, screens);
mountRegisters(runner);
mountMemory(runner);
mountHdt(runner);
mountDisks(workbench, inspector);
mountStatus(workbench);
listenForShortcuts();

addEventListener("hashchange", () => workbench.openProject(linkedProject() ?? ""));
await runner.reset();
