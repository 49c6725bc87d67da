// The page's state: the open project, file and disk, and the machine that runs them. Panels watch
// it and call it, and know nothing of each other.

import type { Place } from "../../core/common/error.ts";
import { FatVolume } from "../../core/disk/fat/volume.ts";
import { linkedProject, linkTo, recall, remember } from "./choice.ts";
import { type Disk, fileOf, ownDiskOf, type Project, type SourceFile } from "./project.ts";
import { Runner } from "./runner.ts";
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

  constructor(readonly work: Work) {
    const choice = recall();
    const project = work.project(linkedProject() ?? choice.project ?? "") ?? this.#firstExample();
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
    return this.#reset(() => {
      const project = this.work.project(name) ?? this.#firstExample();
      const wasOwnDisk = this.diskName.value === ownDiskOf(this.project.value);
      this.project.value = project;
      this.file.value = mainOf(project);
      this.bootsDisk.value = false;
      this.diskName.value = ownDiskOf(project) ?? (wasOwnDisk ? undefined : this.diskName.value);
      linkTo(project.name);
    });
  }

  reveal(place: Place): void {
    const file = fileOf(this.project.value, place.file);
    if (!file) return;
    this.file.value = file;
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
    this.filesChanged.emit();
    this.#sourcesChanged();
  }

  removeFile(file: SourceFile): void {
    const project = this.project.value;
    project.files = project.files.filter((each) => each !== file);
    this.file.value = mainOf(project);
    this.filesChanged.emit();
    this.#sourcesChanged();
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

  #reset(change: () => void): Promise<void> {
    return this.runner.reset(() => {
      change();
      this.#remember();
    });
  }

  #sourcesChanged(): void {
    this.work.saveProject(this.project.value);
    this.#leaveDisk();
    this.#remember();
    this.runner.sourcesChanged();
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
