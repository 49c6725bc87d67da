// All of a user's projects and disks, each saved as it changes. An example is saved, under its own
// name, only once it is edited.

import { BUILT_SUFFIX, type Disk, type Example, type Project, unusedName } from "../project.ts";
import { Topic } from "../signal.ts";
import type { SavedWork } from "./format.ts";
import { Store } from "./store.ts";

export class Work {
  readonly store = new Store();
  readonly projects = new Map<string, Project>();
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
    const example = this.example(name);
    if (!example || this.projects.has(name)) return this.projects.get(name);
    const { target, main, files } = structuredClone(example);
    return { name, target, main, files };
  }

  saveProject(project: Project): void {
    const isNew = !this.projects.has(project.name);
    this.projects.set(project.name, project);
    this.store.save("projects", project.name, project);
    if (isNew) this.projectsChanged.emit();
  }

  removeProject(name: string): void {
    this.projects.delete(name);
    this.store.save("projects", name, undefined);
    this.projectsChanged.emit();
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
    const name = unusedName(project.name, (each) => this.project(each) !== undefined);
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
}
