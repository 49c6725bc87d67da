// What a device is, and all that it may know of the machine.
//
// A device that keeps its state in `save` and reaches the outside only through its bus can be
// saved, recorded, replayed and run backwards, and needs no code of its own for any of that.

import type { Memory, Width } from "../memory/memory.ts";

export interface Device {
  /** Its state as JSON, with `Uint8Array`s allowed. The device must never change what it returned. */
  save?(): unknown;
  /** Takes what `save` returned, and must not change it. */
  restore?(saved: unknown): void;
  /** Called when the last running core goes idle. */
  onIdle?(): void;
}

/** Makes a device. `options` are those of its section in the configuration, as they were written. */
export type MakeDevice = (bus: Bus, options: Record<string, string>) => Device | void;

export interface Port {
  read?(): number;
  write?(value: number): void;
}

export interface Timer {
  /** Ticks a second, or 0 for none. */
  frequency: number;
}

/** Bytes that have entered the machine and wait to be read. */
export interface Received {
  readonly waiting: boolean;
  /** No more will come, though some may still be waiting. */
  readonly ended: boolean;
  /** Whether a person types it, at a terminal that neither echoes nor edits. */
  readonly isTerminal: boolean;
  next(): number;
  /** Says that the guest is reading. Returns whether a first read should wait a moment for input. */
  demand(): boolean;
}

/** Takes back what a question did to the outside, if a debugger changes the past. */
export interface Undo {
  run(): void;
  /** The bytes that it holds on to. */
  size: number;
}

export interface Bus {
  readonly memory: Pick<Memory, "size" | "bytes" | "contains" | "read" | "write">;
  /** Whether nothing may depend on real time. */
  readonly deterministic: boolean;

  /** Claims the page at `address` for ports of one width, by their offsets. */
  ports(address: number, width: Width, ports: Record<number, Port>): void;
  /** Claims RAM, so that nothing else is placed there. */
  claim(address: number, length: number): void;

  raise(irq: number): void;
  /** Whether some core has a handler for the interrupt. */
  isHandled(irq: number): boolean;

  /** A timer, at first off. `tick` raises no interrupt but `irq`. */
  timer(irq: number, tick: () => void): Timer;
  /** The local date and time, to be read with `getUTCHours` and the like. */
  now(): Date;

  /** Opens `machine.inputs` under the device's name. `irq` is raised when bytes or the end arrive. */
  input(irq?: number, onArrival?: () => void): Received;
  /** Opens `machine.outputs` under the device's name, and returns what writes a byte to it. */
  output(): (byte: number) => void;
  /**
   * Reads or changes the outside. A replay gets the recorded answer, and `question` is not called.
   * An answer of undefined stands for a failure.
   */
  ask(question: () => Uint8Array | undefined, prepareUndo?: () => Undo): Uint8Array | undefined;
  /** Shows something to the user, unless a debugger is going over the past again. */
  show(effect: () => void): void;

  /** Takes back the load that is under way. It runs again later, when input may have come. */
  wait(): never;
  /** Takes back the load that is under way, and stops the machine because its input has ended. */
  stopAtEndOfInput(): never;
  /** To be called after slow work, so that a guest who repeats it can still be stopped in time. */
  checkDeadline(): void;
  warn(message: string): void;
}
