import type { Config, DeviceConfig, DeviceConfigOf } from "./config.ts";

export function devicesOf<Type extends DeviceConfig["type"]>(
  { devices }: Config,
  type: Type,
): DeviceConfigOf<Type>[] {
  return devices.filter((device) => device.type === type) as DeviceConfigOf<Type>[];
}
