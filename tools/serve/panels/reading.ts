// The project's README, and the manual. Both are fetched and parsed only when they are first shown.

import { byId, element, onPress } from "../dom.ts";
import { fileOf, readmeOf } from "../project.ts";
import { MANUAL_FILE, type ManualPage } from "../protocol.ts";
import { watch } from "../signal.ts";
import type { Tabs } from "../tabs.ts";
import type { Workbench } from "../workbench.ts";

const FIRST_PAGE = "docs/workbench.md";

export function mountReading(workbench: Workbench, tabs: Tabs): void {
  const { project, filesChanged, runner, work } = workbench;
  const choice = byId<HTMLSelectElement>("manual-page");
  let manual: Promise<ManualPage[]> | undefined;

  const render = async (text: string, from: string): Promise<HTMLElement> => {
    const [{ renderMarkdown }, pages] = await Promise.all([
      import("../markdown.ts"),
      manual ??= loadManual(choice),
    ]);
    // A project is taken to lie where an example does, so that ../../docs/ leads to the manual.
    const home = `examples/${encodeURIComponent(project.value.name)}/`;
    return renderMarkdown(text, (href) => {
      const { path, anchor } = resolve(href, from || `${home}README.md`);
      if (pages.some((page) => page.path === path)) return () => showPage(path, anchor);
      if (!from && href.startsWith("#")) return () => scrollTo(byId("readme"), anchor);
      const [, name, inside = ""] = /^examples\/([^/.]+)(?:\/(.*)|\.s)?$/.exec(path) ?? [];
      const own = !from && fileOf(project.value, resolve(href, "README.md").path);
      if (own) return () => workbench.reveal({ file: own.path });
      if (!work.example(name)) return undefined;
      return () => workbench.openProject(name).then(() => workbench.reveal({ file: inside }));
    });
  };

  const showPage = async (path: string, anchor = ""): Promise<void> => {
    const pages = await (manual ??= loadManual(choice));
    choice.value = path;
    const page = byId("manual-text");
    page.replaceChildren(await render(pages.find((each) => each.path === path)!.text, path));
    tabs.value = "manual";
    scrollTo(page, anchor);
  };
  choice.onchange = () => showPage(choice.value);
  tabs.on((shown) => shown === "manual" && !byId("manual-text").firstChild && showPage(FIRST_PAGE));
  onPress("help", () => {
    tabs.value = "manual";
    workbench.pane.value = "screens";
  });

  let shownText: string | undefined;
  watch([tabs, project, filesChanged, runner.diagnostics], async () => {
    const readme = readmeOf(project.value);
    tabs.offer("readme", readme !== undefined);
    if (tabs.value !== "readme" || readme!.text === shownText) return;
    byId("readme").replaceChildren(await render(shownText = readme!.text, ""));
  });
  watch([project], () => {
    if (readmeOf(project.value) && work.linked.has(project.value.name)) tabs.value = "readme";
  });
}

async function loadManual(choice: HTMLSelectElement): Promise<ManualPage[]> {
  const pages: ManualPage[] = await (await fetch(MANUAL_FILE)).json();
  choice.replaceChildren(
    ...pages.map(({ path, text }) => element("option", { value: path }, titleOf(text) ?? path)),
  );
  return pages;
}

function titleOf(text: string): string | undefined {
  return /^# (.*)/m.exec(text)?.[1].replaceAll("`", "");
}

function resolve(href: string, from: string): { path: string; anchor: string } {
  const url = URL.parse(href, `manual:/${from}`);
  if (url?.protocol !== "manual:") return { path: "", anchor: "" };
  const [path, anchor] = [url.pathname, url.hash].map((part) =>
    new URLSearchParams(`part=${part.slice(1).replace(/[+&]/g, encodeURIComponent)}`).get("part")!
  );
  return { path, anchor };
}

function scrollTo(page: HTMLElement, anchor: string): void {
  const heading = anchor && page.querySelector(`[data-anchor="${CSS.escape(anchor)}"]`);
  if (heading) heading.scrollIntoView();
  else page.scrollTop = 0;
}
