// Takes a machine's snapshot, and puts one into a new machine.

import { DuckyError } from "../../common/error.ts";
import type { MappingConfig } from "../../config/config.ts";
import type { ByteDevice } from "../../disk/byte_device.ts";
import { ScratchStorage } from "../../disk/storage.ts";
import { BLOCK_SIZE, PAGE_SIZE } from "../../isa/architecture.ts";
import type { Machine } from "../machine.ts";
import { contentOf, mappingsOf, wordsOf } from "../mappings.ts";
import { checkDevices } from "./snapshot_check.ts";
import type { Extent, Snapshot } from "./snapshot_model.ts";

const WORDS_A_PAGE = PAGE_SIZE / 4;

/** With `standalone`, mappings are copied as plain RAM, and restoring opens no file. */
export function takeSnapshot(
  machine: Machine,
  { standalone = false }: { standalone?: boolean } = {},
): Snapshot {
  const { config, deterministic, reason } = machine;
  machine.mappings.sync();
  const mapped = machine.mappings.all.filter(({ name, address }) =>
    !standalone && config.mmaps.some((each) => each.file === name && each.address === address)
  ).sort((a, b) => a.address - b.address);
  const mmaps = config.mmaps.filter((each) => mapped.some((it) => it.address === each.address));

  const memory: Extent[][] = [];
  let next = 0;
  for (const mapping of mapped) {
    memory.push(changedPages(machine, next, mapping.address));
    next = mapping.address + mapping.size;
    memory.push(changedPages(machine, mapping.address, next, contentOf(mapping)));
  }
  memory.push(changedPages(machine, next, machine.memory.size));

  return {
    config: { ...config, mmaps },
    deterministic,
    reason,
    checkpoint: machine.checkpoint(),
    memory: memory.flat(),
    scratch: standalone ? [] : scratchOf(machine),
  };
}

/** `machine` must be new, from the snapshot's configuration, and have its storages. */
export function restoreSnapshot(
  machine: Machine,
  snapshot: Snapshot,
  openMapping: (mapping: MappingConfig) => ByteDevice,
): void {
  const { checkpoint, memory, scratch, reason } = snapshot;
  checkDevices(checkpoint, machine);
  for (const mapping of mappingsOf(snapshot.config, openMapping)) machine.map(mapping);
  for (const { address, bytes } of memory) machine.memory.write(address, bytes);
  for (const { sid, blocks, bytes } of scratch) {
    const base = machine.storages.get(sid);
    if (!base) throw new DuckyError(`the snapshot needs storage ${sid}`);
    const storage = base instanceof ScratchStorage ? base : new ScratchStorage(base);
    blocks.forEach((block, index) => {
      storage.written.set(block, bytes.subarray(index * BLOCK_SIZE, (index + 1) * BLOCK_SIZE));
    });
    machine.storages.set(sid, storage);
  }
  machine.restore(checkpoint);
  // A machine that ran out of input goes on with the input of its next run.
  if (reason !== "input-ended") return;
  for (const input of machine.inputs.values()) input.restore({ ...input.save(), ended: false });
}

/** The runs of pages that differ from `original`, or else from zeros. */
function changedPages(
  { memory }: Machine,
  start: number,
  end: number,
  original?: Uint8Array,
): Extent[] {
  const words = wordsOf(memory.bytes.subarray(start, end));
  const originalWords = original && wordsOf(original);
  const differs = (address: number): boolean => {
    const first = (address - start) / 4;
    for (let word = first; word < first + WORDS_A_PAGE; word++) {
      if (words[word] !== (originalWords ? originalWords[word] : 0)) return true;
    }
    return false;
  };
  const extents: Extent[] = [];
  for (let next = start; next < end; next += PAGE_SIZE) {
    const address = next;
    while (next < end && differs(next)) next += PAGE_SIZE;
    if (next > address) extents.push({ address, bytes: memory.bytes.slice(address, next) });
  }
  return extents;
}

function scratchOf({ storages }: Machine): Snapshot["scratch"] {
  return [...storages].flatMap(([sid, storage]) => {
    if (!(storage instanceof ScratchStorage)) return [];
    const blocks = [...storage.written.keys()];
    const bytes = new Uint8Array(blocks.length * BLOCK_SIZE);
    blocks.forEach((block, index) => bytes.set(storage.written.get(block)!, index * BLOCK_SIZE));
    return [{ sid, blocks, bytes }];
  });
}
