import { assertEquals } from "@std/assert";
import { lacks } from "../support/cli.ts";
import { casesFor, INCLUDE } from "./csmith.ts";
import { lacksFile, runCases } from "./harness.ts";

Deno.test({
  name: "two of Csmith's programs print what they do under gcc, at -O0 and -O2",
  ignore: lacks("csmith", "gcc", "qemu-i386") || [INCLUDE, "/usr/lib32/libc.a"].some(lacksFile),
  async fn() {
    const result = await runCases(casesFor(3, 4), { levels: ["0", "2"] }, () => undefined);
    assertEquals(result, { total: 2, passed: 2, failures: [] });
  },
});
