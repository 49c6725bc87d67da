// The part of the debugger that changes things without moving: memory, registers, watchpoints on
// variables, and the guest's input.

import { DuckyError } from "../common/error.ts";
import type { Core } from "../machine/cpu/core.ts";
import type { Driver } from "../machine/driver.ts";
import type { InputQueue } from "../machine/input.ts";
import { lengthOf } from "./c/value.ts";
import type { Edit } from "./edit.ts";
import type { History } from "./history.ts";
import type { Frame } from "./inspect.ts";
import { Inspector } from "./inspector.ts";
import { assignment, objectOf, writing } from "./lvalues.ts";
import type { Point, PointOptions, Points, Watched } from "./points.ts";

export abstract class Editor extends Inspector {
  abstract readonly driver: Driver;
  abstract readonly points: Points;
  abstract readonly history: History;
  abstract readonly isRunning: boolean;

  /** Like every change, it discards the future. */
  write(address: number, bytes: Uint8Array, core: Core = this.core): void {
    this.#edit(writing(core, address, bytes));
  }

  /** Sets a register, a variable or a part of one, a label's data, or the word at an address. */
  assign(target: string, value: string | number, where: Frame | Core = this.frame): void {
    const frame = this.frameOf(where);
    const [left, right] = [this.value(target, frame), this.value(`${value}`, frame)];
    this.#edit(assignment(left, right, frame, this.machine.processor.cores.indexOf(frame.core)));
  }

  /** Watches what `assign` would set, or `length` bytes from there. */
  watch(
    kind: Watched,
    text: string,
    { frame = this.frame, length, ...options }: PointOptions & { frame?: Frame; length?: number } =
      {},
  ): Point {
    const value = objectOf(this.value(text, frame), frame);
    const object = { value, text: text.trim().replace(/^::/, "") };
    const size = length ?? lengthOf(value);
    return this.points.addWatchpoint(kind, value.address, size, { ...options, frame, object });
  }

  /** Types on the first keyboard. At rest in the past, this replaces the future and its input. */
  type(text: Uint8Array | string): void {
    this.#keyboard().push(text);
    this.driver.wake();
  }

  /** Ends the first keyboard's input. */
  endInput(): void {
    this.#keyboard().end();
    this.driver.wake();
  }

  #keyboard(): InputQueue {
    const [input] = this.machine.inputs.values();
    if (!input) throw new DuckyError("the machine has no keyboard");
    if (input.ended) throw new DuckyError("the keyboard's input has ended");
    if (!this.isRunning && !this.machine.events.live) {
      this.#requireChangeable();
      this.history.discardFuture();
      input.discardPending();
    }
    return input;
  }

  protected get isRecorded(): boolean {
    return this.machine.events.subscribers.some((log) => !log.undoes);
  }

  #edit(edits: Edit[]): void {
    this.#requireChangeable();
    for (const edit of edits) this.history.edit(edit);
  }

  #requireChangeable(): void {
    this.requireRest();
    if (this.isRecorded) {
      throw new DuckyError("the run is being recorded, and a recording cannot hold such a change");
    }
  }

  protected requireRest(): void {
    if (this.isRunning) throw new DuckyError("the machine is running; pause it first");
  }
}
