// A project's files: a row of tabs for a few, and a list by folder for more. Where there is no
// room for either, the name above the editor is a menu of them.

import { printable } from "../../../core/common/text/printable.ts";
import { byId, element, pickByArrows } from "../dom.ts";
import { isC, type SourceFile } from "../project.ts";
import { watch } from "../signal.ts";
import type { Workbench } from "../workbench.ts";

const MAX_IN_A_ROW = 4;

export function mountFiles(workbench: Workbench): void {
  mountList(workbench);
  mountBar(workbench);
}

function mountBar(workbench: Workbench): void {
  const { project, file, filesChanged } = workbench;
  const [name, optimize] = ["file", "optimize"].map((id) => byId<HTMLSelectElement>(id));
  name.onchange = () => workbench.reveal({ file: name.value });
  optimize.onchange = () => workbench.configure({ optimize: optimize.selectedIndex > 0 });
  watch([project, filesChanged, file], () => {
    const { files } = project.value;
    const paths = new Set([...files, file.value].map(({ path }) => path));
    name.replaceChildren(...[...paths].map((path) => new Option(printable(path), path)));
    name.value = file.value.path;
    name.classList.toggle("library", !files.includes(file.value));
    optimize.hidden = !files.some(({ path }) => isC(path));
    optimize.selectedIndex = project.value.optimize ? 1 : 0;
  });
}

function mountList({ project, file, filesChanged, runner }: Workbench): void {
  const list = byId("files");
  const buttons = new Map<SourceFile, HTMLButtonElement>();
  pickByArrows(list);

  watch([project, filesChanged], () => {
    const { files, main } = project.value;
    const mainFirst = files.toSorted((a, b) => Number(b.path === main) - Number(a.path === main));
    byId("source").classList.toggle("few-files", files.length <= MAX_IN_A_ROW);
    buttons.clear();
    list.replaceChildren();
    for (
      const [folder, members] of byFolder(mainFirst)
    ) {
      if (folder) list.append(element("h2", {}, printable(folder)));
      for (const each of members) {
        const button = element("button", {
          title: printable(each.path),
          className: each.path === main ? "main" : "",
          onclick: () => file.value = each,
        }, printable(each.path.slice(folder.length)));
        buttons.set(each, list.appendChild(button));
      }
    }
  });

  watch([project, filesChanged, file, runner.diagnostics], () => {
    const errors = runner.diagnostics.value.filter(({ severity }) => severity === "error");
    for (const [each, button] of buttons) {
      button.ariaCurrent = String(each === file.value);
      button.tabIndex = each === file.value || !buttons.has(file.value) ? 0 : -1;
      button.classList.toggle("failed", errors.some(({ place }) => place?.file === each.path));
    }
  });
  watch([filesChanged, file], () => buttons.get(file.value)?.scrollIntoView({ block: "nearest" }));
}

/** The files of no folder come first, since they have no heading. */
function byFolder(files: SourceFile[]): Map<string, SourceFile[]> {
  return new Map([["", []], ...Map.groupBy(files, ({ path }) => path.replace(/[^/]*$/, ""))]);
}
