// The display adapter. One bank of video memory is in RAM, where the guest and the JIT reach it at
// full speed. Selecting another bank copies this one out, and that one in.

import { hex } from "../../common/text/numbers.ts";
import type { DeviceConfigOf, VideoMode } from "../../config/config.ts";
import { SVGA } from "../../isa/ports.ts";
import { MachineFault } from "../memory/machine_fault.ts";
import type { Bus, Device } from "./device.ts";

const { commands: COMMANDS, ports: PORTS } = SVGA;
const NO_COMMAND = 0;
const NO_ANSWER = 0xFFFF;

/** What a viewer sees of an adapter. `frameOf`, in display/frame.ts, makes a picture of it. */
export interface Screen {
  readonly mode: VideoMode;
  /** A copy of the first `length` bytes of video memory. */
  read(length: number): Uint8Array;
  /** Called at each redraw command. */
  onRedraw?: () => void;
}

interface State {
  command: number;
  bank: number;
  /** Each bank as it was when it last left RAM, or empty if it never has. None is ever changed. */
  banks: Uint8Array[];
}

export class Svga implements Device, Screen {
  readonly mode: VideoMode;
  onRedraw?: () => void;
  readonly #bankSize: number;
  #state: State;
  #hasWarned = false;

  constructor(private readonly bus: Bus, private readonly config: DeviceConfigOf<"svga">) {
    this.mode = config.bootMode;
    this.#bankSize = config.memorySize / config.memoryBanks;
    this.#state = this.#blankState();
    bus.claim(config.memoryAddress, this.#bankSize);
    bus.ports(config.mmioAddress, 2, {
      [PORTS.command]: { write: (command) => this.#command(command) },
      [PORTS.data]: { read: () => this.#answer(), write: (value) => this.#take(value) },
    });
  }

  save(): State {
    return { ...this.#state };
  }

  restore(saved: State): void {
    this.#state = { ...saved };
  }

  read(length: number): Uint8Array {
    const bytes = new Uint8Array(length);
    this.#state.banks.forEach((stored, bank) => {
      const start = bank * this.#bankSize;
      const content = bank === this.#state.bank ? this.#window : stored;
      if (start < length) bytes.set(content.subarray(0, length - start), start);
    });
    return bytes;
  }

  /** Looked at directly, since drawing is no access by the guest for a watchpoint to see. */
  get #window(): Uint8Array {
    const { memoryAddress } = this.config;
    return this.bus.memory.bytes.subarray(memoryAddress, memoryAddress + this.#bankSize);
  }

  #blankState(): State {
    const banks = new Array(this.config.memoryBanks).fill(new Uint8Array());
    return { command: NO_COMMAND, bank: 0, banks };
  }

  #command(command: number): void {
    this.#state.command = NO_COMMAND;
    if (command === COMMANDS.reset) {
      this.#state = this.#blankState();
      this.#bringIn(0);
    } else if (command === COMMANDS.refresh) {
      this.bus.show(() => this.onRedraw?.());
    } else if (Object.values<number>(COMMANDS).includes(command)) {
      this.#state.command = command;
    } else if (!this.#hasWarned) {
      this.#hasWarned = true;
      this.bus.warn(`there is no command ${hex(command, 2)}`);
    }
  }

  #answer(): number {
    const { command, bank } = this.#state;
    this.#state.command = NO_COMMAND;
    const answers: Record<number, number> = {
      [COMMANDS.graphic]: Number(this.mode.graphic),
      [COMMANDS.cols]: this.mode.width,
      [COMMANDS.rows]: this.mode.height,
      [COMMANDS.depth]: this.mode.depth,
      [COMMANDS.bank]: bank,
    };
    return answers[command] ?? NO_ANSWER;
  }

  #take(value: number): void {
    const { command, bank, banks } = this.#state;
    if (command !== COMMANDS.bank) return;
    if (value >= banks.length) {
      throw new MachineFault(`there is no video bank ${value}; the last is ${banks.length - 1}`);
    }
    this.#state = {
      command: NO_COMMAND,
      bank: value,
      banks: banks.with(bank, this.#window.slice()),
    };
    this.#bringIn(value);
  }

  #bringIn(bank: number): void {
    const stored = this.#state.banks[bank];
    const content = stored.length > 0 ? stored : new Uint8Array(this.#bankSize);
    this.bus.memory.write(this.config.memoryAddress, content);
    this.bus.checkDeadline();
  }
}
