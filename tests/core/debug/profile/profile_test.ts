import { assert, assertEquals, assertThrows } from "@std/assert";
import { DuckyError } from "../../../../core/common/error.ts";
import { decodeProfile, makeProfile } from "../../../../core/debug/profile/profile.ts";
import { Sampler } from "../../../../core/debug/profile/sampler.ts";
import { foldedStacks, summarise } from "../../../../core/debug/profile/summary.ts";
import { Program } from "../../../../core/machine/symbols.ts";
import { FIXTURES } from "../../../support/cli.ts";
import { machineOf, programOf } from "../../../support/machine.ts";

/** Three quarters of its instructions are in `heavy`, in a loop of a fixed length. */
const SOURCE = `main: ctr sp, r0  inc sp  shiftl sp, 16
  .again: call heavy  call light  j .again
  heavy: li r0, 383  .heavy: dec r0  bnz .heavy  ret
  light: li r0, 126  .light: dec r0  bnz .light  ret`;
const STEPS = 2_000_000;

function profileOf(engine, slice: number) {
  const { machine } = machineOf(SOURCE, { engine, settings: { machine: { cores: 2 } } });
  const sampler = new Sampler(machine.processor);
  while (machine.instructions < STEPS) machine.run(Math.min(slice, STEPS - machine.instructions));
  return {
    machine,
    profile: makeProfile(sampler.stacks, 0x20000, [new Program(programOf(SOURCE), 0x20000)]),
  };
}

Deno.test("a profile is the same on both engines however the run is cut up, and leaves the run as it is", () => {
  const { machine, profile } = profileOf("jit", STEPS);
  assertEquals(profileOf("interpreter", 7777).profile, profile);
  const plain = machineOf(SOURCE, { settings: { machine: { cores: 2 } } }).machine;
  plain.run(STEPS);
  assertEquals(machine.checkpoint(), plain.checkpoint());
});

Deno.test("shares add up to the run, and are near the truth", () => {
  const { instructions, functions } = summarise([profileOf("jit", STEPS).profile]);
  const [heavy, light, main] = functions;
  assertEquals([instructions, heavy.name, light.name, main.total], [
    STEPS,
    "heavy",
    "light",
    STEPS,
  ]);
  assert(Math.abs(heavy.self / STEPS - 0.75) < 0.04, `${heavy.self}`);
});

const V1 = Deno.readTextFileSync(`${FIXTURES}/formats/profile/v1.profile`);
const decode = (text: string) => decodeProfile(new TextEncoder().encode(text));

Deno.test("a profile of version 1 opens", () => {
  assertEquals(foldedStacks([decode(V1)]), ["again 9", "again;greet 18", "end 1", "start 2"]);
});

Deno.test("a profile of version 2 opens", () => {
  const profile = decodeProfile(Deno.readFileSync(`${FIXTURES}/formats/profile/v2.profile`));
  const names = summarise([profile]).functions.map(({ name }) => name);
  assertEquals(["one:spin", "two:spin", "main"].filter((name) => !names.includes(name)), []);
});

Deno.test("a newer or damaged profile is refused", () => {
  const causes = [
    [V1.replace('"version":1', '"version":3'), "version 3"],
    [V1.slice(0, 200), "not whole JSON"],
    ["{}", "not a profile"],
    ['"ducky-profile"', "damaged"],
    [V1.replace('"stacks":[', '"stacks":[null,'), "a stack is wrong"],
    [V1.replace('"instructions":', '"instructions":-'), "a stack is wrong"],
    [V1.replace('"function":"start"', '"function":1'), "a place is wrong"],
  ];
  for (const [text, cause] of causes) assertThrows(() => decode(text), DuckyError, cause);
});
