// The core that compiled code works on. Its state is moved into the Wasm memory, and compiled code is
// told which spaces it can be in.

import { SP } from "../../isa/instructions.ts";
import type { Core } from "../cpu/core.ts";
import { Slot, State } from "../cpu/state.ts";
import { Shared, Tlb } from "./layout.ts";
import type { Runtime } from "./runtime/runtime.ts";
import type { Space } from "./spaces/space.ts";
import type { Spaces } from "./spaces/spaces.ts";

// V8 folds a module's own constants into hot code, but loads imported ones each time.
const { privileged: PRIVILEGED } = Slot;
const { pending: PENDING, space: SPACE, version: VERSION } = Shared;

export class Resident {
  core!: Core;
  /** Its spaces with P and without, as last chosen. */
  kernel!: Space;
  #user!: Space;
  /** Of its state. */
  readonly words: Int32Array;

  readonly #state: State;
  /** The state that it has given up. */
  #spare = new State();
  /** The bits of cr3, and the table, that chose its spaces. */
  #flags = -1;
  #table = 0;
  /** What `Spaces.changes` was when compiled code was last told of them. */
  #sharedAt = -1;

  constructor(private readonly spaces: Spaces) {
    this.#state = new State(spaces.memory.wasm.buffer, 0);
    this.words = this.#state.words;
  }

  switchTo(core: Core): void {
    this.core?.moveState(this.#spare);
    this.#spare = core.state;
    this.core = core;
    core.moveState(this.#state);
  }

  /** The space that it is in, if its control registers have not changed since `chooseSpace`. */
  get space(): Space {
    return this.words[PRIVILEGED] ? this.kernel : this.#user;
  }

  chooseSpace(): Space {
    const { core } = this;
    const flags = (core.translating ? 2 : 0) | (core.paging ? 1 : 0);
    const table = core.translating ? core.rootTable : core.paging ? core.pageTable : 0;
    if (flags !== this.#flags || table !== this.#table) {
      this.#flags = flags;
      this.#table = table;
      this.#sharedAt = -1;
      this.kernel = this.spaces.of(core, true);
      this.#user = this.spaces.of(core, false);
    }
    return this.space;
  }

  /** Tells compiled code what it needs to know of the core. */
  share(runtime: Runtime): void {
    const { spaces: { layout, changes }, space } = this;
    if (this.#sharedAt !== changes) this.#shareSpaces(runtime);
    this.sharePending();
    layout.set(SPACE, space.address);
    layout.set(VERSION, space.version);
  }

  sharePending(): void {
    const { core } = this;
    this.spaces.layout.set(PENDING, core.processor.pending | (core.timerPending ? 1 : 0));
  }

  /** After it has entered a handler, so that compiled code can enter the next by itself. */
  fillForEntry(): void {
    this.chooseSpace();
    this.kernel.fill(Tlb.write, this.words[SP]);
    this.spaces.physical.fill(Tlb.read, this.core.vectorTable);
  }

  #shareSpaces(runtime: Runtime): void {
    const { layout } = this.spaces;
    this.kernel.refresh();
    this.#user.refresh();
    layout.set(Shared.kernelSpace, this.kernel.address);
    layout.set(Shared.userSpace, this.#user.address);
    runtime.emptyCaches();
    this.#sharedAt = this.spaces.changes;
  }
}
