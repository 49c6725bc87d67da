// Work in the browser's IndexedDB. Each project and disk is one record, { revision, item }, under the
// key [kind, name]. The database's version is the format's, so an older page cannot open a newer one.
//
// A record is replaced only if it still has the revision that this tab last saw, so two tabs never
// overwrite each other. What could not be written stays pending, and `status` says why.

import type { Disk, Project } from "../project.ts";
import { Signal } from "../signal.ts";
import { type SavedWork, VERSION } from "./format.ts";

const DATABASE = "ducky-workbench";
const TABLE = "work";
/** Copying a disk holds up the page, so writing takes at most this share of the time. */
const BUSY_SHARE = 1 / 8;

export type Kind = keyof SavedWork;
export type Trouble = "full" | "conflict" | "newer" | "unavailable";
export type SaveStatus = "saved" | "saving" | Trouble;

export interface Change {
  kind: Kind;
  name: string;
  /** Absent for a removal. */
  item?: Project | Disk;
  trouble?: Trouble;
}

export class Store {
  readonly status = new Signal<SaveStatus>("saved");
  /** These two are by `idOf`. */
  readonly #pending = new Map<string, Change>();
  readonly #revisions = new Map<string, number | undefined>();
  #database: IDBDatabase | Trouble = "unavailable";
  #writing = Promise.resolve();

  /** Never fails: without a database the page works on, and says that it cannot save. */
  async load(): Promise<SavedWork> {
    const work: SavedWork = { projects: [], disks: [] };
    try {
      const database = await openDatabase();
      const table = database.transaction(TABLE).objectStore(TABLE);
      const [keys, records] = await Promise.all([
        result(table.getAllKeys()),
        result(table.getAll()),
      ]);
      records.forEach(({ revision, item }, index) => {
        const [kind, name] = keys[index] as [Kind, string];
        this.#revisions.set(idOf(kind, name), revision);
        work[kind].push(item);
      });
      this.#database = database;
      database.onversionchange = () => {
        database.close();
        this.status.value = this.#database = "newer";
      };
    } catch (error) {
      this.status.value = this.#database = troubleOf(error);
    }
    return work;
  }

  get unsaved(): Change[] {
    return [...this.#pending.values()];
  }

  /** `item` is read when it is written, so it may go on changing until then. */
  async save(kind: Kind, name: string, item: Project | Disk | undefined): Promise<void> {
    this.#pending.set(idOf(kind, name), { kind, name, item });
    await this.#flush();
  }

  async retry(): Promise<void> {
    for (const change of this.#pending.values()) delete change.trouble;
    await this.#flush();
  }

  /** Leaves the record as it is in the database. */
  abandon({ kind, name }: Change): void {
    this.#pending.delete(idOf(kind, name));
  }

  async #flush(): Promise<void> {
    if (this.status.value === "saved") this.status.value = "saving";
    await (this.#writing = this.#writing.then(() => this.#writeAll()));
  }

  async #writeAll(): Promise<void> {
    for (let change; (change = this.unsaved.find(({ trouble }) => !trouble));) {
      const id = idOf(change.kind, change.name);
      const start = performance.now();
      change.trouble = await this.#write(id, change).catch(troubleOf);
      if (!change.trouble && this.#pending.get(id) === change) this.#pending.delete(id);
      const rest = (performance.now() - start) / BUSY_SHARE;
      if (change.kind === "disks" && this.#pending.get(id)?.item && !change.trouble) {
        await new Promise((resolve) => setTimeout(resolve, rest));
      }
      if (change.trouble) this.status.value = change.trouble;
    }
    if (this.#pending.size === 0) this.status.value = "saved";
  }

  async #write(id: string, { kind, name, item }: Change): Promise<Trouble | undefined> {
    if (typeof this.#database === "string") return this.#database;
    const transaction = this.#database.transaction(TABLE, "readwrite");
    const ended = new Promise((resolve) => transaction.oncomplete = transaction.onabort = resolve);
    const table = transaction.objectStore(TABLE);
    const stored = await result(table.get([kind, name]));
    if (stored?.revision !== this.#revisions.get(id)) return "conflict";
    const revision = item && Math.random();
    if (item) table.put({ revision, item }, [kind, name]);
    else table.delete([kind, name]);
    if ((await ended as Event).type === "abort") throw transaction.error;
    this.#revisions.set(id, revision);
  }
}

function idOf(kind: Kind, name: string): string {
  return `${kind}/${name}`;
}

function openDatabase(): Promise<IDBDatabase> {
  const request = indexedDB.open(DATABASE, VERSION);
  request.onupgradeneeded = ({ oldVersion }) => {
    if (oldVersion === 0) request.result.createObjectStore(TABLE);
  };
  return result(request);
}

function result<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

function troubleOf(error: unknown): Trouble {
  const name = (error as DOMException | null)?.name;
  return name === "QuotaExceededError" ? "full" : name === "VersionError" ? "newer" : "unavailable";
}
