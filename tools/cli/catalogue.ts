import type { Tool } from "./command.ts";

/** Every tool, loaded only when it is asked for. */
export const TOOLS: Record<string, () => Promise<{ tool: Tool }>> = {
  cc: () => import("../cc.ts"),
  as: () => import("../as.ts"),
  ld: () => import("../ld.ts"),
  img: () => import("../img.ts"),
  objdump: () => import("../objdump.ts"),
  hdt: () => import("../hdt.ts"),
  disk: () => import("../disk.ts"),
  vm: () => import("../vm.ts"),
  coredump: () => import("../coredump.ts"),
  dbg: () => import("../dbg.ts"),
  profile: () => import("../profile.ts"),
  serve: () => import("../serve.ts"),
};
