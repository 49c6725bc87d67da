// Where compiled code may read and write without the interpreter. Bounds, devices, observers, compiled
// words and the guest's page table are all folded into two caches, so that an access costs the same
// with paging on or off:
//
// - a window (window.ts), one range of addresses, which is quick to test;
// - a reach table, a byte a page, for whatever misses the window.
//
// Both are filled when compiled code finds them wanting, and forgotten when what they were made
// from changes.

import { PAGE_SHIFT, PAGE_SIZE, RIGHTS } from "../../isa/architecture.ts";
import type { Core } from "../cpu/core.ts";
import type { Listener, Memory, Observer } from "../memory/memory.ts";
import { Window } from "./window.ts";
import { type Access, ACCESSES, Shared, type Workspace } from "./workspace.ts";

export const enum Reach {
  unknown,
  blocked,
  /** Writable, except for the words that are compiled. */
  mixed,
  clear,
}

/** Pages filled at a time. */
const CHUNK = 64;

/** The caches for one kind of access, in user mode or not. */
interface View {
  user: boolean;
  access: Access;
  table: number;
  windows: Window[];
  /** The first page of each chunk that has been filled. */
  chunks: Set<number>;
}

export class Reaches {
  readonly #views: View[];
  readonly #pageCount: number;
  readonly #rightsObserver: Observer;
  /** The page table that the user's views were made from. */
  #pageTable = 0;

  /** `onCodeWrite` is the observer of compiled code, whose pages are mixed rather than blocked. */
  constructor(
    private readonly memory: Memory,
    private readonly workspace: Workspace,
    private readonly onCodeWrite: Listener,
  ) {
    this.#pageCount = memory.size / PAGE_SIZE;
    this.#views = [false, true].flatMap((user) =>
      ACCESSES.map((access) => ({
        user,
        access,
        table: workspace.reach(user, access),
        windows: [false, true].map((stack) =>
          new Window(workspace, workspace.window(user, access, stack))
        ),
        chunks: new Set<number>(),
      }))
    );
    memory.onTrapsChanged = (first, last, access) =>
      this.#forget(first, last, (view) => view.access === (access ?? view.access));
    this.#rightsObserver = memory.observe("write", (address, length) => {
      const first = address - this.#pageTable;
      this.#forgetRights(first, first + length - 1);
    });
  }

  /** Call before running user code, or asking about it. */
  usePageTableOf({ pageTable }: Core): void {
    if (pageTable === this.#pageTable) return;
    this.#rightsObserver.remove(this.#pageTable, this.#pageCount);
    this.#pageTable = pageTable;
    this.#forgetRights(0, this.#pageCount - 1);
  }

  /** Whether user code may run in a page. The epoch changes if the answer may have. */
  isExecutable(core: Core, page: number): boolean {
    return this.#hasRights(core, page, RIGHTS.read | RIGHTS.execute);
  }

  /** Call when words of a page have been compiled. */
  noticeCode(page: number): void {
    this.#forget(page, page, ({ access }) => access === "write");
  }

  /** Fills the entry that compiled code has just found unknown. Returns false if there was none. */
  fillUnknown(core: Core): boolean {
    const { workspace } = this;
    const entry = workspace.get(Shared.unknownReach);
    if (entry === 0) return false;
    workspace.set(Shared.unknownReach, 0);
    const view = this.#views.findLast(({ table }) => table <= entry)!;
    const first = (entry - view.table) & -CHUNK;
    for (let page = first; page < Math.min(first + CHUNK, this.#pageCount); page++) {
      workspace.bytes[view.table + page] = this.#reachOf(core, view, page);
    }
    view.chunks.add(first);
    for (const window of view.windows) if (window.isEmpty) this.#aim(core, view, window);
    return true;
  }

  /** Moves the windows that keep being missed. Call at steady intervals. */
  review(core: Core, user: boolean): void {
    for (const view of this.#views) {
      if (view.user !== user) continue;
      for (const window of view.windows) if (window.review()) this.#aim(core, view, window);
    }
  }

  #aim(core: Core, view: View, window: Window): void {
    const { bytes, compiled } = this.workspace;
    window.aim((address) => {
      const reach = this.#reachOf(core, view, address >>> PAGE_SHIFT);
      if (reach === Reach.clear) return PAGE_SIZE;
      return reach === Reach.mixed && !bytes[compiled + (address >> 2)] ? 4 : 0;
    });
  }

  #reachOf(core: Core, { user, access }: View, page: number): Reach {
    if (page >= this.#pageCount || user && !this.#hasRights(core, page, RIGHTS[access])) {
      return Reach.blocked;
    }
    if (this.memory.isPlain(page, access)) return Reach.clear;
    return this.memory.isPlain(page, access, this.onCodeWrite) ? Reach.mixed : Reach.blocked;
  }

  #hasRights(core: Core, page: number, needed: number): boolean {
    this.#rightsObserver.add(this.#pageTable + page, 1);
    return (core.rightsOf(page) & needed) === needed;
  }

  #forgetRights(firstPage: number, lastPage: number): void {
    this.#forget(firstPage, lastPage, ({ user }) => user);
    this.workspace.set(Shared.epoch, this.workspace.get(Shared.epoch) + 1);
  }

  #forget(firstPage: number, lastPage: number, isAffected: (view: View) => boolean): void {
    this.workspace.changes++;
    const start = Math.max(firstPage, 0);
    const end = Math.min(lastPage + 1, this.#pageCount);
    for (const { table, chunks, windows } of this.#views.filter(isAffected)) {
      for (let first = start & -CHUNK; first < end && chunks.size > 0; first += CHUNK) {
        if (!chunks.delete(first)) continue;
        this.workspace.bytes.fill(
          Reach.unknown,
          table + first,
          table + Math.min(first + CHUNK, this.#pageCount),
        );
      }
      for (const window of windows) window.exclude(start * PAGE_SIZE, end * PAGE_SIZE);
    }
  }
}
