// A snapshot's memory and cores, to look through as the debugger does. Nothing here can run.

import { Processor } from "../../core/machine/cpu/processor.ts";
import { restoreProcessor } from "../../core/machine/cpu/saved.ts";
import { Memory } from "../../core/machine/memory/memory.ts";
import type { Snapshot } from "../../core/machine/replay/snapshot_model.ts";

export function revive({ config, checkpoint, memory: extents }: Snapshot): Processor {
  const memory = new Memory(config.memory.size);
  for (const { address, bytes } of extents) memory.write(address, bytes);
  const { forceAlignedAccess } = config.memory;
  const processor = new Processor(
    memory,
    { ...config.machine, ...config.cpu, forceAlignedAccess },
    0,
  );
  restoreProcessor(processor, checkpoint.processor);
  return processor;
}
