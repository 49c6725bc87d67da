import { assert, assertEquals } from "@std/assert";
import { Random } from "../support/programs.ts";
import { lacksFile, runCases } from "./harness.ts";
import { ARCHIVE, caseNamed, caseNames, excuse } from "./torture.ts";

const SAMPLE = 20;

Deno.test({
  name: "a sample of gcc's torture tests passes at -O0 and -O2",
  ignore: lacksFile(ARCHIVE),
  async fn() {
    const [random, names] = [new Random(1), caseNames()];
    const cases = Array.from({ length: SAMPLE }, () => caseNamed(random.pick(names)));
    const { passed, failures } = await runCases(cases, { levels: ["0", "2"] }, excuse);
    assertEquals(failures, []);
    assert(passed >= 0.75 * SAMPLE, `only ${passed} passed`);
  },
});
