// Lets compiled code reach devices. A load or a store that keeps being left to the interpreter because
// its address is a device's is compiled again, as a call to `perform`. A loop that polls the keyboard
// or prints then stays in compiled code.

import { decode } from "../../isa/encoding.ts";
import type { Core } from "../cpu/core.ts";
import { recover } from "../cpu/interpreter.ts";
import { Slot } from "../cpu/state.ts";
import type { Width } from "../memory/memory.ts";
import { loadOrStoreOf } from "./accesses.ts";
import { Shared, type Workspace } from "./workspace.ts";

/** What `perform` returns. */
export const enum Outcome {
  done,
  /** It is done, but the turn is over, or something that compiled code relies on has changed. */
  disturbed,
  threw,
}

const LOADED = Shared.loaded;
const MAX_SITES = 1 << 12;

export class DeviceAccess {
  /** The core that is running. */
  core?: Core;
  /** How often the instruction at each address has been seen to reach a device. */
  readonly #sightings = new Map<number, number>();
  #failure?: { thrown: unknown };

  constructor(private readonly workspace: Workspace, private readonly enoughSightings: number) {}

  isSite(address: number): boolean {
    return (this.#sightings.get(address) ?? 0) > this.enoughSightings;
  }

  /** Looks at an instruction that compiled code has left. Returns whether it has just become a site. */
  notice(core: Core): boolean {
    const { ip, memory } = core;
    const instruction = decode(memory.fetch(ip), core.instructionSet);
    const access = instruction && loadOrStoreOf(instruction);
    if (!access || memory.isRam(core.register(access.register) + access.offset)) return false;
    if (this.#sightings.size === MAX_SITES) this.#sightings.clear();
    const earlier = this.#sightings.get(ip) ?? 0;
    this.#sightings.set(ip, earlier + 1);
    return earlier === this.enoughSightings;
  }

  /**
   * A load, which leaves its result in `Shared.loaded`, or with a negative width a store. The core's
   * ip and fuel are exact, but its registers and flags are still with the caller.
   */
  readonly perform = (address: number, width: number, value: number): Outcome => {
    const { workspace } = this;
    const core = this.core!;
    const changes = workspace.changes;
    try {
      if (width > 0) workspace.set(LOADED, core.load(address, width as Width));
      else core.store(address, -width as Width, value);
    } catch (thrown) {
      this.#failure = { thrown };
      return Outcome.threw;
    }
    const isCalm = workspace.changes === changes && core.state.words[Slot.fuel] > 0;
    return isCalm ? Outcome.done : Outcome.disturbed;
  };

  /** Once compiled code has returned, deals with what `perform` caught, as the interpreter would. */
  finish(core: Core): void {
    const failure = this.#failure;
    this.#failure = undefined;
    if (failure) recover(core, core.ip - 4, failure.thrown);
  }
}
