// The interpreter as the runtime calls it, while compiled code waits on the host's stack.

import { Op } from "../../isa/instructions.ts";
import { type Probe, runFastPath } from "../cpu/fast_path.ts";
import { interpretFetched } from "../cpu/interpreter.ts";
import { Slot } from "../cpu/state.ts";
import type { ExitTable, Tested } from "./exits.ts";
import { Reason, Shared } from "./layout.ts";
import type { Resident } from "./resident.ts";
import type { Assistant, Runtime } from "./runtime/runtime.ts";
import type { Surroundings } from "./spaces/space.ts";

const { ip: IP, fuel: FUEL } = Slot;

export function assistant(
  resident: Resident,
  around: Surroundings,
  exits: ExitTable,
  profile: Probe,
  runtime: () => Runtime,
): Assistant {
  const state = resident.words;

  /** Every access to a device comes this way. */
  function takeStep(exit: number, fuel: number, word: number): number {
    const { space } = resident;
    const { changes } = around;
    const guard = exits.causeOf(exit) as Tested | undefined;
    const start = guard ? state[guard.base] + guard.low | 0 : 0;
    state[FUEL] = fuel;
    const isDone = fuel > 0 && interpretFetched(resident.core, word);
    if (guard) space.fillSpan(guard.tlb, start, guard.high - guard.low);
    const isCalm = isDone && state[FUEL] === fuel - 1 &&
      (guard || resident.chooseSpace() === space) && around.changes === changes;
    if (!isCalm) around.layout.set(Shared.exit, Reason.stepped);
    else if (guard) resident.sharePending();
    else resident.share(runtime());
    return isCalm ? 1 : 0;
  }

  /** Where a system call returns is left for the JIT to count, so that it is compiled. */
  function catchUp(fuel: number): number {
    if (resident.space.hasOpAt(state[IP] - 4 | 0, Op.int)) return fuel;
    const left = runPlain(fuel, profile);
    if (left < fuel) around.layout.set(Shared.exit, Reason.caughtUp);
    return left;
  }

  /** The fast path changes nothing that compiled code has been told. */
  function runPlain(fuel: number, probe?: Probe): number {
    const { core, space } = resident;
    const ip = state[IP];
    const word = ip & 3 || core.processor.breakpoints ? undefined : space.wordAt(ip);
    if (word === undefined) return fuel;
    state[FUEL] = fuel - 1;
    return runFastPath(core, ip, word, fuel - 1, probe) ? state[FUEL] : fuel;
  }

  return { takeStep, catchUp, runOut: (fuel) => runPlain(fuel) };
}
