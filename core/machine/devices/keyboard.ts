// The keyboard: a queue of input bytes, with ports for its status, its data and where it comes from.
//
// On a deterministic machine it acts as if all input, and its end, had come before boot. So it raises
// its interrupt as soon as there is a handler, and a read waits until the answer is known.

import type { DeviceConfigOf } from "../../config/config.ts";
import { KEYBOARD } from "../../isa/ports.ts";
import type { Bus, Device } from "./device.ts";

const NO_BYTE = 0xFF;
/** How often a deterministic keyboard looks whether a handler has been installed. */
const LOOKS_A_SECOND = 100;

export function keyboard(bus: Bus, { mmioAddress, irq }: DeviceConfigOf<"keyboard">): Device {
  let state = { raised: false, readSinceRaise: false };
  const input = bus.deterministic ? bus.input() : bus.input(irq, noteRaise);
  const lookout = bus.timer(irq, () => {
    if (bus.isHandled(irq)) raise();
  });

  function noteRaise(): void {
    enter({ raised: true, readSinceRaise: false });
  }

  function raise(): void {
    noteRaise();
    bus.raise(irq);
  }

  function enter(next: typeof state): void {
    state = { ...next };
    lookout.frequency = bus.deterministic && !state.raised ? LOOKS_A_SECOND : 0;
  }

  function awaitInput(): void {
    const isFirstRead = input.demand();
    if (!input.waiting && !input.ended && (bus.deterministic || isFirstRead)) bus.wait();
  }

  function readStatus(): number {
    awaitInput();
    if (input.waiting) return KEYBOARD.status.waiting;
    return input.ended ? KEYBOARD.status.ended : 0;
  }

  function readData(): number {
    awaitInput();
    if (input.ended && !input.waiting) bus.stopAtEndOfInput();
    state.readSinceRaise = true;
    return input.waiting ? input.next() : NO_BYTE;
  }

  bus.ports(mmioAddress, 1, {
    [KEYBOARD.ports.status]: { read: readStatus },
    [KEYBOARD.ports.data]: { read: readData },
    [KEYBOARD.ports.terminal]: { read: () => Number(input.isTerminal) },
  });
  enter(state);

  return {
    save: () => ({ ...state }),
    restore: enter,
    onIdle(): void {
      if (state.readSinceRaise && (bus.deterministic || input.waiting || input.ended)) raise();
    },
  };
}
