// Runs one case for each message, apart from the thread that watches for a hang.

import { DuckyError } from "../../core/common/error.ts";
import { Random } from "../support/programs.ts";

self.onmessage = async ({ data: { module, target, seed } }) => {
  const { TARGETS } = await import(module);
  try {
    await TARGETS[target](new Random(seed));
    self.postMessage({ kind: "accepted" });
  } catch (error) {
    if (error instanceof DuckyError) self.postMessage({ kind: "refused" });
    else self.postMessage({ kind: "failed", cause: error?.stack ?? String(error) });
  }
};
