// The project menu: projects, their files, and all work as one file.

import { inFile } from "../../../core/common/error.ts";
import { decodeText } from "../../../core/common/text/decode.ts";
import { printable } from "../../../core/common/text/printable.ts";
import { byId, chooseFiles, download, onPress, setEnabled } from "../dom.ts";
import { baseName, checkPath, fileOf, type SourceFile } from "../project.ts";
import { ask, confirmed } from "../question.ts";
import { decodeWork, encodeWork } from "../saved/format.ts";
import { fragmentCarrying } from "../saved/link.ts";
import type { Work } from "../saved/work.ts";
import { watch } from "../signal.ts";
import type { Workbench } from "../workbench.ts";

const FIRST_ASSEMBLY = { path: "main.s", text: "main:\n  hlt 0\n" };
const FIRST_C = {
  path: "main.c",
  text: '#include <stdio.h>\n\nint main(void) {\n  puts("Quack.");\n  return 0;\n}\n',
};

export function mountMenu(workbench: Workbench): void {
  const { work, project, file } = workbench;
  const menu = byId("menu");
  menu.addEventListener("click", () => menu.hidePopover(), { capture: true });

  onPress("new-c-project", () => newProject(workbench, FIRST_C));
  onPress("new-project", () => newProject(workbench, FIRST_ASSEMBLY));
  onPress("rename-project", () => renameProject(workbench));
  onPress("share-project", () => share(workbench));
  onPress("download-project", async () => {
    const { folderOf, zipOf } = await import("../saved/archive.ts");
    download(`${folderOf(project.value)}.zip`, zipOf(project.value));
  });
  onPress("remove-project", () => removeProject(workbench));
  onPress("new-file", () => newFile(workbench));
  onPress("open-files", () => addSources(workbench));
  onPress("rename-file", () => renameFile(workbench));
  onPress("make-main", () => workbench.configure({ main: file.value.path }));
  onPress("download-file", () => download(baseName(file.value.path), file.value.text));
  onPress("remove-file", () => removeFile(workbench));
  onPress("download-work", () => downloadWork(work));
  onPress("open-work", () => openWork(workbench));

  watch([work.projectsChanged, workbench.filesChanged, project, file], () => {
    const { name, main, files, target } = project.value;
    const remove = byId("remove-project");
    remove.textContent = work.example(name) ? "Restore this example…" : "Remove this project…";
    setEnabled(remove, work.projects.has(name));
    const { path } = file.value;
    const isOwn = files.includes(file.value);
    const canLead = isOwn && target !== "unix" && /\.[cs]$/i.test(path);
    setEnabled(byId("rename-file"), isOwn);
    setEnabled(byId("make-main"), canLead && path !== main);
    setEnabled(byId("remove-file"), isOwn && path !== main);
  });
}

export async function downloadWork(work: Work): Promise<void> {
  download("ducky-work.json", await encodeWork(work.all));
}

async function newProject(workbench: Workbench, first: SourceFile): Promise<void> {
  const name = await ask("A name for the new project", "Create", "untitled");
  if (!name) return;
  await workbench.openProject(
    workbench.work.addProject({ name, target: "program", main: first.path, files: [{ ...first }] }),
  );
}

async function renameProject(workbench: Workbench): Promise<void> {
  const old = workbench.project.value.name;
  const name = await ask("A new name for the project", "Rename", old);
  if (name && name !== old) await workbench.renameProject(name);
}

async function share({ project }: Workbench): Promise<void> {
  const link = new URL(await fragmentCarrying(project.value), location.href).href;
  const words = "This link holds the project's files as they are now. Disks are left out.";
  if (await ask(words, "Copy", link) === undefined) return;
  // There is no clipboard for a page that came over plain HTTP, as in a classroom.
  if (!navigator.clipboard) await ask("This page may not copy. Press Ctrl+C.", "Done", link);
  else await navigator.clipboard.writeText(link);
}

async function removeProject(workbench: Workbench): Promise<void> {
  const { work, project: { value: { name } } } = workbench;
  const verb = work.example(name) ? "Restore" : "Remove";
  if (!await confirmed(`${verb} ${printable(name)}? Your edits to it will be lost.`, verb)) return;
  work.removeProject(name);
  await workbench.openProject(name);
}

async function newFile(workbench: Workbench): Promise<void> {
  const question =
    "A name for the new file, such as list.c or defs.h. A .yaml file describes the machine.";
  const path = await ask(question, "Create", "");
  if (!path) return;
  checkPath(path, workbench.project.value.files.map((file) => file.path));
  workbench.putFile({ path, text: "" });
}

async function renameFile(workbench: Workbench): Promise<void> {
  const file = workbench.file.value;
  const path = await ask("A new name for the file", "Rename", file.path);
  if (path && path !== file.path) workbench.renameFile(file, path);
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
