// Makes devices, and gives each its narrow view of the machine.

import { DuckyError, type Warn } from "../common/error.ts";
import { hex } from "../common/text/numbers.ts";
import type { DeviceConfig } from "../config/config.ts";
import type { Storage } from "../disk/storage.ts";
import { IRQ_COUNT, PAGE_SIZE } from "../isa/architecture.ts";
import type { Claims } from "./claims.ts";
import type { Clock } from "./clock.ts";
import { Stall } from "./cpu/fault.ts";
import type { Processor } from "./cpu/processor.ts";
import { BlockIo } from "./devices/block_io.ts";
import type { Bus, Device, MakeDevice, Port } from "./devices/device.ts";
import { keyboard } from "./devices/keyboard.ts";
import { rtc } from "./devices/rtc.ts";
import { type Screen, Svga } from "./devices/svga.ts";
import { tty } from "./devices/tty.ts";
import { InputQueue } from "./input.ts";
import { isHandled } from "./interrupts.ts";
import type { Memory, Ports, Width } from "./memory/memory.ts";
import { OutputBuffer } from "./output.ts";
import type { EventLog } from "./replay/event_log.ts";

/** The parts of a machine that buses lead to. */
export interface Backplane {
  readonly memory: Memory;
  readonly processor: Processor;
  readonly events: EventLog;
  readonly clock: Clock;
  readonly claims: Claims;
  readonly deterministic: boolean;
  readonly storages: Map<number, Storage>;
  readonly inputs: Map<string, InputQueue>;
  readonly outputs: Map<string, OutputBuffer>;
  readonly screens: Map<string, Screen>;
  readonly warn: Warn;
  flush(): void;
  checkDeadline(): void;
  cutShort(status: "waiting"): void;
  stop(reason: "input-ended" | "output-limit"): void;
}

/** What makes a configured device. There is none for the host's side: terminals, files, viewers. */
export function makerOf(
  machine: Backplane,
  config: DeviceConfig,
  drivers: Record<string, MakeDevice>,
): ((bus: Bus) => Device | void) | undefined {
  switch (config.type) {
    case "keyboard":
      return (bus) => keyboard(bus, config);
    case "tty":
      return (bus) => tty(bus, config);
    case "rtc":
      return (bus) => rtc(bus, config);
    case "block-io":
      return (bus) => new BlockIo(bus, config, machine.storages);
    case "svga":
      return (bus) => {
        const adapter = new Svga(bus, config);
        machine.screens.set(config.name, adapter);
        return adapter;
      };
    case "custom":
      if (!Object.hasOwn(drivers, config.driver)) {
        throw new DuckyError(`device ${config.name} needs the driver ${config.driver}`);
      }
      return (bus) => drivers[config.driver](bus, config.options);
  }
}

export function makeBus(machine: Backplane, name: string): Bus {
  const { memory, processor, events, clock, claims } = machine;
  const owner = `device ${name}`;
  const warn = (message: string): void => {
    if (!events.muted) machine.warn(`${owner}: ${message}`);
  };
  const raise = (irq: number): void => {
    if (!(irq >= 0 && irq < IRQ_COUNT)) throw new RangeError(`${owner} has no interrupt ${irq}`);
    processor.raise(irq);
  };
  return {
    memory,
    deterministic: machine.deterministic,
    raise,
    warn,
    claim: (address, length) => claims.add(owner, address, length),
    isHandled: (irq) => isHandled(processor, irq),
    timer: (irq, tick) => clock.timer(irq, tick),
    now: () => clock.now(),
    checkDeadline: () => machine.checkDeadline(),

    ports(address, width, ports): void {
      if (address % PAGE_SIZE !== 0) {
        throw new DuckyError(`${owner} is at ${hex(address)}, which is not the start of a page`);
      }
      claims.add(owner, address, PAGE_SIZE);
      memory.attach(address, serve(name, width, ports, warn));
    },

    input(irq, onArrival): InputQueue {
      const input = new InputQueue(irq, () => {
        onArrival?.();
        if (irq !== undefined) raise(irq);
      });
      machine.inputs.set(name, input);
      events.open(input);
      return input;
    },

    output(): (byte: number) => void {
      const output = new OutputBuffer();
      machine.outputs.set(name, output);
      return (byte) => {
        if (events.muted || output.put(byte)) return;
        machine.stop("output-limit");
        throw new Stall();
      };
    },

    ask(question, prepareUndo): Uint8Array | undefined {
      machine.checkDeadline();
      return events.ask(question, prepareUndo);
    },

    show(effect): void {
      if (events.muted) return;
      machine.flush();
      effect();
      machine.checkDeadline();
    },

    wait(): never {
      if (!events.live) throw events.departure();
      machine.cutShort("waiting");
      throw new Stall();
    },

    stopAtEndOfInput(): never {
      machine.stop("input-ended");
      throw new Stall();
    },
  };
}

/** An offset with no port reads 0 and ignores writes, with one warning. */
function serve(
  name: string,
  width: Width,
  ports: Record<number, Port>,
  warn: (message: string) => void,
): Ports {
  let hasWarned = false;
  const missing = (verb: string, offset: number): number => {
    if (!hasWarned) warn(`there is no port to ${verb} at offset ${offset}`);
    hasWarned = true;
    return 0;
  };
  return {
    name,
    width,
    read: (offset) => ports[offset]?.read?.() ?? missing("read", offset),
    write(offset, value): void {
      const port = ports[offset];
      if (port?.write) port.write(value);
      else missing("write", offset);
    },
  };
}
