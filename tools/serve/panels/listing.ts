// One folder of the inserted disk: its files to download or remove, and files to add to it.

import { DuckyError } from "../../../core/common/error.ts";
import { formatSize, plural } from "../../../core/common/text/numbers.ts";
import { printable } from "../../../core/common/text/printable.ts";
import { joinPath } from "../../../core/disk/fat/names.ts";
import { type Entry, FatVolume } from "../../../core/disk/fat/volume.ts";
import { byId, chooseFiles, download, element, iconButton, onPress, setEnabled } from "../dom.ts";
import { confirmed } from "../question.ts";
import { Signal, watch } from "../signal.ts";
import type { Tabs } from "../tabs.ts";
import type { Workbench } from "../workbench.ts";

const MAX_ROWS = 1000;
const NO_DISK = "Open a disk image, or make a new one. The guest finds it as storage 0.";

export function mountListing(workbench: Workbench, tabs: Tabs): void {
  const listing = new Listing(workbench);
  workbench.diskName.on(() => listing.folder.value = "/");
  onPress("add-to-disk", () => listing.addFiles());
  watch([tabs, workbench.work.disksChanged, workbench.diskName, listing.folder], () => {
    if (tabs.value === "disks") listing.draw();
  });
}

class Listing {
  readonly folder = new Signal("/");
  /** What is on the screen, so that a guest's writes to the inside of files redraw nothing. */
  #shown = "";

  constructor(private readonly workbench: Workbench) {}

  get #volume(): FatVolume {
    return new FatVolume(this.workbench.disk!.bytes);
  }

  draw(): void {
    const content = this.#content();
    const panel = byId("listing");
    const hadFocus = panel.contains(document.activeElement);
    setEnabled(byId("add-to-disk"), content instanceof HTMLTableElement);
    if (content.textContent === this.#shown) return;
    this.#shown = content.textContent!;
    panel.replaceChildren(content);
    if (hadFocus) (panel.querySelector("button") ?? byId("disk")).focus();
  }

  async addFiles(): Promise<void> {
    const room = this.workbench.disk!.bytes.length;
    const entries = await Promise.all((await chooseFiles({ multiple: true })).map(async (file) => {
      if (file.size > room) {
        throw new DuckyError("this is larger than the disk", { file: file.name });
      }
      const path = joinPath(this.folder.value, file.name);
      return { path, content: await file.bytes(), modified: new Date(file.lastModified) };
    }));
    const old = entries.map(({ path }) => path).filter((path) => this.#volume.find(path));
    if (old.length > 0 && !await confirmed(`Replace ${printable(old.join(", "))}?`, "Replace")) {
      return;
    }
    if (entries.length > 0) await this.workbench.changeDisk((volume) => volume.add(entries));
  }

  #content(): HTMLElement {
    const { disk } = this.workbench;
    if (!disk) return element("p", { className: "empty" }, NO_DISK);
    const size = formatSize(disk.bytes.length);
    try {
      if (!this.#volume.find(this.folder.value)) this.folder.value = "/";
      const path = this.folder.value;
      const entries = this.#volume.list(path);
      const cut = entries.length > MAX_ROWS ? `, of which the first ${MAX_ROWS} are shown` : "";
      const caption = `${printable(path)} holds ${
        plural(entries.length, "item")
      }${cut}, on a disk of ${size}`;
      const up = path === "/" ? [] : [this.#link("..", path.replace(/\/[^/]*$/, "") || "/")];
      return element(
        "table",
        {},
        element("caption", {}, caption),
        ...up.map((link) => element("tr", {}, element("td", { colSpan: 3 }, link))),
        ...entries.slice(0, MAX_ROWS).map((entry) => this.#row(entry)),
      );
    } catch (error) {
      if (!(error instanceof DuckyError)) throw error;
      const text = `This disk of ${size} shows no files: ${printable(error.message)}`;
      return element("p", { className: "empty" }, text);
    }
  }

  #row({ name, path, content }: Entry): HTMLElement {
    const label = printable(name);
    const action = (verb: string, onclick: () => unknown): HTMLElement =>
      iconButton(verb.toLowerCase(), `${verb} ${label}`, onclick);
    const remove = action("Remove", async () => {
      if (!await confirmed(`Remove ${label} from the disk?`, "Remove")) return;
      await this.workbench.changeDisk((volume) => volume.remove(path, { recursive: true }));
    });
    const get = action("Download", () => download(name, this.#volume.readFile(path)));
    return element(
      "tr",
      {},
      element("td", {}, content ? element("code", {}, label) : this.#link(`${label}/`, path)),
      element("td", {}, content ? formatSize(content.size) : ""),
      element("td", {}, ...content ? [get, remove] : [remove]),
    );
  }

  #link(label: string, path: string): HTMLElement {
    const onclick = (): string => this.folder.value = path;
    return element("button", { className: "link", onclick }, element("code", {}, label));
  }
}
