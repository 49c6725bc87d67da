// The project menu: projects, their files, and all work as one file.

import { DuckyError, inFile } from "../../../core/common/error.ts";
import { decodeText } from "../../../core/common/text/decode.ts";
import { printable } from "../../../core/common/text/printable.ts";
import { byId, chooseFiles, download, onPress, setEnabled } from "../dom.ts";
import { fileOf } from "../project.ts";
import { ask, confirmed } from "../question.ts";
import { decodeWork, encodeWork } from "../saved/format.ts";
import type { Work } from "../saved/work.ts";
import { watch } from "../signal.ts";
import type { Workbench } from "../workbench.ts";

const FIRST_SOURCE = "main:\n  hlt 0\n";

export function mountMenu(workbench: Workbench): void {
  const { work, project, file } = workbench;
  const menu = byId("menu");
  menu.addEventListener("click", () => menu.hidePopover(), { capture: true });

  onPress("new-project", () => newProject(workbench));
  onPress("remove-project", () => removeProject(workbench));
  onPress("new-file", () => newFile(workbench));
  onPress("open-files", () => addSources(workbench));
  onPress("download-file", () => download(file.value.path.split("/").at(-1)!, file.value.text));
  onPress("remove-file", () => removeFile(workbench));
  onPress("download-work", () => downloadWork(work));
  onPress("open-work", () => openWork(workbench));

  watch([work.projectsChanged, project, file], () => {
    const { name, main } = project.value;
    const remove = byId("remove-project");
    remove.textContent = work.example(name) ? "Restore this example…" : "Remove this project…";
    setEnabled(remove, work.projects.has(name));
    setEnabled(byId("remove-file"), file.value.path !== main);
  });
}

export async function downloadWork(work: Work): Promise<void> {
  download("ducky-work.json", await encodeWork(work.all));
}

async function newProject(workbench: Workbench): Promise<void> {
  const name = await ask("A name for the new project", "Create", "untitled");
  if (!name) return;
  const files = [{ path: "main.s", text: FIRST_SOURCE }];
  await workbench.openProject(
    workbench.work.addProject({ name, target: "program", main: "main.s", files }),
  );
}

async function removeProject(workbench: Workbench): Promise<void> {
  const { work, project: { value: { name } } } = workbench;
  const verb = work.example(name) ? "Restore" : "Remove";
  if (!await confirmed(`${verb} ${printable(name)}? Your edits to it will be lost.`, verb)) return;
  work.removeProject(name);
  await workbench.openProject(name);
}

async function newFile(workbench: Workbench): Promise<void> {
  const question = "A name for the new file, such as defs.h. A .yaml file describes the machine.";
  const path = await ask(question, "Create", "");
  if (!path) return;
  if (path.split("/").some((part) => /^\.{0,2}$/.test(part))) {
    throw new DuckyError(`write a name like defs.h or programs/echo.s, not "${path}"`);
  }
  if (fileOf(workbench.project.value, path)) throw new DuckyError(`there is already a ${path}`);
  workbench.putFile({ path, text: "" });
}

async function addSources(workbench: Workbench): Promise<void> {
  for (const chosen of await chooseFiles({ multiple: true })) {
    const path = chosen.name;
    const bytes = await chosen.bytes();
    const text = inFile(path, () => decodeText(bytes));
    const old = fileOf(workbench.project.value, path);
    if (old && !await confirmed(`Replace ${printable(path)}?`, "Replace")) continue;
    workbench.putFile({ ...old, path, text });
  }
}

async function removeFile(workbench: Workbench): Promise<void> {
  const file = workbench.file.value;
  if (await confirmed(`Remove ${printable(file.path)}?`, "Remove")) workbench.removeFile(file);
}

async function openWork(workbench: Workbench): Promise<void> {
  const [file] = await chooseFiles({ multiple: false });
  if (!file) return;
  const { projects, disks } = await inFile(file.name, async () => decodeWork(await file.text()));
  const [disk] = disks.map((each) => workbench.work.addDisk(each));
  const [project] = projects.map((each) => workbench.work.addProject(each));
  if (disk) await workbench.insertDisk(disk);
  if (project) await workbench.openProject(project);
}
