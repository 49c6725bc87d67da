// All of a user's projects and disks, each saved as it changes. An example, or a project that came
// in a link, is saved only once it is edited.

import { DuckyError } from "../../../core/common/error.ts";
import {
  BUILT_SUFFIX,
  type Disk,
  type Example,
  ownDiskOf,
  type Project,
  unusedName,
} from "../project.ts";
import { Topic } from "../signal.ts";
import type { SavedWork } from "./format.ts";
import { readFragment } from "./link.ts";
import { Store } from "./store.ts";

export class Work {
  readonly store = new Store();
  readonly projects = new Map<string, Project>();
  /** Those from links that have not been edited. */
  readonly linked = new Map<string, { project: Project; fragment: string }>();
  readonly disks = new Map<string, Disk>();
  readonly projectsChanged = new Topic();
  readonly disksChanged = new Topic();

  private constructor(readonly examples: Example[]) {}

  static async open(examples: Example[]): Promise<Work> {
    const work = new Work(examples);
    const { projects, disks } = await work.store.load();
    for (const project of projects) work.projects.set(project.name, project);
    for (const disk of disks) work.disks.set(disk.name, disk);
    return work;
  }

  get all(): SavedWork {
    return { projects: [...this.projects.values()], disks: [...this.disks.values()] };
  }

  example(name: string): Example | undefined {
    return this.examples.find((example) => example.name === name);
  }

  project(name: string): Project | undefined {
    const own = this.projects.get(name) ?? this.linked.get(name)?.project;
    const example = this.example(name);
    if (own || !example) return own;
    const { title: _, ...project } = structuredClone(example);
    return project;
  }

  /** The name of the project that a fragment names or carries, if it is not empty. */
  async follow(fragment: string): Promise<string | undefined> {
    const linked = await readFragment(fragment);
    if (typeof linked !== "string") return this.#addLinked(linked, fragment);
    if (linked === "" || this.project(linked)) return linked || undefined;
    throw new DuckyError(
      `there is no project named "${linked}" in this browser. A link with only a name carries no ` +
        "files: ask its sender for one from Share as a link",
    );
  }

  saveProject(project: Project): void {
    const isNew = !this.projects.has(project.name);
    this.linked.delete(project.name);
    this.projects.set(project.name, project);
    this.store.save("projects", project.name, project);
    if (isNew) this.projectsChanged.emit();
  }

  removeProject(name: string): void {
    this.projects.delete(name);
    this.store.save("projects", name, undefined);
    this.projectsChanged.emit();
  }

  /** Its built disk goes with it. An example stays behind, as it was shipped. */
  async renameProject(project: Project, name: string): Promise<void> {
    if (this.#isTaken(name)) throw new DuckyError(`the name ${name} is taken; choose another`);
    const [oldName, disk] = [project.name, this.disks.get(ownDiskOf(project) ?? "")];
    project.name = name;
    this.linked.delete(oldName);
    this.saveProject(project);
    if (disk) this.saveDisk({ ...disk, name: ownDiskOf(project)! });
    // The old records go only when the new are safe, or a full browser would be left with neither.
    await this.store.retry();
    if (this.store.status.value !== "saved") return;
    if (this.projects.has(oldName)) this.removeProject(oldName);
    if (disk) this.removeDisk(disk.name);
  }

  /** A disk that was only built need not be saved, since it can be built again. */
  holdDisk(disk: Disk): void {
    this.disks.set(disk.name, disk);
    this.disksChanged.emit();
  }

  saveDisk(disk: Disk): void {
    this.store.save("disks", disk.name, disk);
    this.holdDisk(disk);
  }

  removeDisk(name: string): void {
    this.disks.delete(name);
    this.store.save("disks", name, undefined);
    this.disksChanged.emit();
  }

  /** These two replace nothing, and return the name that they had to choose. */
  addProject(project: Project): string {
    const name = unusedName(project.name, (each) => this.#isTaken(each));
    this.saveProject({ ...project, name });
    return name;
  }

  addDisk({ name: wish, bytes }: Disk): string {
    const name = unusedName(wish, (each) => this.disks.has(each) || each.endsWith(BUILT_SUFFIX));
    this.saveDisk({ name, bytes });
    return name;
  }

  /**
   * Saves under new names whatever another tab has changed too, and returns the projects' new names
   * by their old ones. The page must then be reloaded.
   */
  async keepBoth(): Promise<Map<string, string>> {
    const copies = new Map<string, string>();
    for (const change of this.store.unsaved.filter(({ trouble }) => trouble === "conflict")) {
      this.store.abandon(change);
      const { item } = change;
      if (item && "bytes" in item) this.addDisk(item);
      else if (item) copies.set(item.name, this.addProject(item));
    }
    await this.store.retry();
    return copies;
  }

  #addLinked(project: Project, fragment: string): string {
    const known = this.linked.values().find((each) => each.fragment === fragment);
    if (known) return known.project.name;
    const name = unusedName(project.name, (each) => this.#isTaken(each));
    this.linked.set(name, { project: { ...project, name }, fragment });
    this.projectsChanged.emit();
    return name;
  }

  /** A project would build over a disk that an earlier one of its name has left. */
  #isTaken(name: string): boolean {
    return this.project(name) !== undefined || this.disks.has(name + BUILT_SUFFIX);
  }
}
