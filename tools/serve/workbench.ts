// The page's state: the open project, file and disk, and the machine that runs them. Panels watch
// it and call it, and know nothing of each other.

import type { Place } from "../../core/common/error.ts";
import { FatVolume } from "../../core/disk/fat/volume.ts";
import { BUILT_IN } from "../../core/toolchain/preprocess/file_finder.ts";
import { recall, remember } from "./choice.ts";
import {
  checkPath,
  type Disk,
  fileOf,
  ownDiskOf,
  type Project,
  type SourceFile,
} from "./project.ts";
import { Runner } from "./runner.ts";
import { fragmentNaming } from "./saved/link.ts";
import type { Work } from "./saved/work.ts";
import { Signal, Topic } from "./signal.ts";

export class Workbench {
  readonly runner: Runner;
  readonly project: Signal<Project>;
  readonly file: Signal<SourceFile>;
  readonly filesChanged = new Topic();
  readonly diskName: Signal<string | undefined>;
  /** Whether the disk is booted as it is, in place of the project. */
  readonly bootsDisk: Signal<boolean>;
  /** Asks the editor to put its cursor at a place in `file`. */
  readonly revealed = new Topic<Place>();
  readonly cursorLine = new Signal(1);
  /** The section that is shown where there is room for only one. */
  readonly pane = new Signal("source");
  /** The C library's files that have been looked at, by path. They cannot be edited. */
  readonly libraryFiles = new Map<string, SourceFile>();

  /** `linked` is the project that the page's address asks for. */
  constructor(readonly work: Work, linked?: string) {
    const choice = recall();
    const project = work.project(linked ?? choice.project ?? "") ?? this.#firstExample();
    const isSame = project.name === choice.project;
    const bootsDisk = Boolean(isSame && choice.bootsDisk && work.disks.has(choice.disk!));
    this.project = new Signal(project);
    this.file = new Signal(fileOf(project, isSame ? choice.file : "") ?? mainOf(project));
    this.bootsDisk = new Signal(bootsDisk);
    this.diskName = new Signal(bootsDisk ? choice.disk : ownDiskOf(project) ?? choice.disk);
    this.runner = new Runner(work, () => (
      { project: this.project.value, disk: this.disk, bootsDisk: this.bootsDisk.value }
    ));
    this.file.on(() => this.#remember());
  }

  get disk(): Disk | undefined {
    return this.work.disks.get(this.diskName.value ?? "");
  }

  openProject(name: string): Promise<void> {
    return this.runner.leave(() => {
      const project = this.work.project(name) ?? this.#firstExample();
      const wasOwnDisk = this.diskName.value === ownDiskOf(this.project.value);
      this.project.value = project;
      this.file.value = mainOf(project);
      this.bootsDisk.value = false;
      this.diskName.value = ownDiskOf(project) ?? (wasOwnDisk ? undefined : this.diskName.value);
      this.#nameInAddress();
      this.#remember();
    });
  }

  renameProject(name: string): Promise<void> {
    const project = this.project.value;
    const hadOwnDisk = this.diskName.value === this.#ownDisk;
    return this.#reset(async () => {
      await this.work.renameProject(project, name);
      if (hadOwnDisk) this.diskName.value = this.#ownDisk;
      this.project.emit(project);
      this.#nameInAddress();
    });
  }

  async reveal(place: Place): Promise<void> {
    const path = place.file ?? "";
    if (path.startsWith(BUILT_IN) && !this.libraryFiles.has(path)) {
      const text = await this.runner.remote.call("librarySource", path);
      if (text !== undefined) this.libraryFiles.set(path, { path, text });
    }
    const file = fileOf(this.project.value, path) ?? this.libraryFiles.get(path);
    if (!file) return;
    this.file.value = file;
    if (this.pane.value === "screens") this.pane.value = "source";
    this.revealed.emit(place);
  }

  edit(file: SourceFile, text: string): void {
    file.text = text;
    this.#sourcesChanged();
  }

  /** Adds a file, or replaces the one of its path. */
  putFile(file: SourceFile): void {
    const { files } = this.project.value;
    const at = files.findIndex(({ path }) => path === file.path);
    files[at < 0 ? files.length : at] = file;
    this.file.value = file;
    this.#filesChanged();
  }

  renameFile(file: SourceFile, path: string): void {
    const project = this.project.value;
    checkPath(path, project.files.filter((each) => each !== file).map((each) => each.path));
    if (project.main === file.path) project.main = path;
    file.path = path;
    this.file.emit(file);
    this.#filesChanged();
  }

  configure(change: Partial<Pick<Project, "main" | "optimize">>): void {
    Object.assign(this.project.value, change);
    this.#filesChanged();
  }

  removeFile(file: SourceFile): void {
    const project = this.project.value;
    project.files = project.files.filter((each) => each !== file);
    this.file.value = mainOf(project);
    this.#filesChanged();
  }

  /** Makes a disk storage 0. A project that builds its own can only make way for another. */
  insertDisk(name: string | undefined): Promise<void> {
    return this.#reset(() => this.#insert(name));
  }

  async bootDisk(): Promise<void> {
    await this.#reset(() => this.bootsDisk.value = this.diskName.value !== this.#ownDisk);
    await this.runner.go("run");
  }

  returnToProject(): Promise<void> {
    return this.#reset(() => this.#leaveDisk());
  }

  removeDisk(name: string): Promise<void> {
    return this.#reset(() => {
      this.work.removeDisk(name);
      this.#insert(undefined);
    });
  }

  /** The machine restarts, since a guest does not expect its disk to change under it. */
  async changeDisk(change: (volume: FatVolume) => void): Promise<void> {
    const wasRunning = this.runner.isRunning;
    await this.#reset(() => {
      change(new FatVolume(this.disk!.bytes));
      this.work.saveDisk(this.disk!);
    }).finally(() => wasRunning && this.runner.go("run"));
  }

  get #ownDisk(): string | undefined {
    return ownDiskOf(this.project.value);
  }

  #insert(name: string | undefined): void {
    const own = this.#ownDisk;
    this.diskName.value = name ?? own;
    this.bootsDisk.value = name !== undefined && (own ? name !== own : this.bootsDisk.value);
  }

  #leaveDisk(): void {
    this.bootsDisk.value = false;
    this.diskName.value = this.#ownDisk ?? this.diskName.value;
  }

  #reset(change: () => unknown): Promise<void> {
    return this.runner.reset(async () => {
      await change();
      this.#remember();
    });
  }

  #filesChanged(): void {
    this.filesChanged.emit();
    this.#sourcesChanged();
  }

  #sourcesChanged(): void {
    const wasLinked = this.work.linked.has(this.project.value.name);
    this.work.saveProject(this.project.value);
    if (wasLinked) this.#nameInAddress();
    this.#leaveDisk();
    this.#remember();
    this.runner.sourcesChanged();
  }

  /** A project from a link lives only in the address, until it is saved. */
  #nameInAddress(): void {
    const { name } = this.project.value;
    const fragment = this.work.linked.get(name)?.fragment ?? fragmentNaming(name);
    history.replaceState(null, "", fragment);
  }

  #remember(): void {
    remember({
      project: this.project.value.name,
      file: this.file.value.path,
      disk: this.diskName.value,
      bootsDisk: this.bootsDisk.value,
    });
  }

  #firstExample(): Project {
    return this.work.project(this.work.examples[0].name)!;
  }
}

function mainOf(project: Project): SourceFile {
  return fileOf(project, project.main)!;
}
