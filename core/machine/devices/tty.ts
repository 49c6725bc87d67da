// The TTY: one port, whose bytes leave the machine unchanged.

import type { DeviceConfigOf } from "../../config/config.ts";
import { TTY } from "../../isa/ports.ts";
import type { Bus } from "./device.ts";

export function tty(bus: Bus, { mmioAddress }: DeviceConfigOf<"tty">): void {
  bus.ports(mmioAddress, 1, { [TTY.ports.data]: { write: bus.output() } });
}
