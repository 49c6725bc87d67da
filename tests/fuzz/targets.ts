import { BINARY_TARGETS } from "./binary_targets.ts";
import { DEBUG_TARGETS } from "./debug_targets.ts";
import { MACHINE_TARGETS } from "./machine_targets.ts";
import { TEXT_TARGETS } from "./text_targets.ts";

/** Each makes one input from a `Random`, and uses it. It may return or throw a `DuckyError`. */
export const TARGETS = { ...TEXT_TARGETS, ...BINARY_TARGETS, ...MACHINE_TARGETS, ...DEBUG_TARGETS };
