// The real-time clock: a periodic interrupt, and the local date and time.

import type { DeviceConfigOf } from "../../config/config.ts";
import { RTC } from "../../isa/ports.ts";
import type { Bus, Device } from "./device.ts";

const FIRST_YEAR = 2000;

export function rtc(bus: Bus, { mmioAddress, irq, frequency }: DeviceConfigOf<"rtc">): Device {
  const timer = bus.timer(irq, () => bus.raise(irq));
  const setFrequency = (value: number): void => {
    timer.frequency = value || RTC.defaultFrequency;
  };
  setFrequency(frequency);

  bus.ports(mmioAddress, 1, {
    [RTC.ports.freq]: { read: () => timer.frequency, write: setFrequency },
    [RTC.ports.second]: { read: () => bus.now().getUTCSeconds() },
    [RTC.ports.minute]: { read: () => bus.now().getUTCMinutes() },
    [RTC.ports.hour]: { read: () => bus.now().getUTCHours() },
    [RTC.ports.day]: { read: () => bus.now().getUTCDate() },
    [RTC.ports.month]: { read: () => bus.now().getUTCMonth() + 1 },
    [RTC.ports.year]: { read: () => bus.now().getUTCFullYear() - FIRST_YEAR },
  });
  return { save: () => timer.frequency, restore: setFrequency };
}
