import { assertEquals } from "@std/assert";
import { FP } from "../../../../core/isa/instructions.ts";
import { Jit } from "../../../../core/machine/jit/jit.ts";
import { checkVector, vectorProcessor, VECTORS } from "../../../support/vectors.ts";

/** Compiled code hands these to the interpreter, as it does whatever faults. */
const SYSTEM = ["int", "retint", "rst", "hlt", "lpm", "ipi", "ctr", "ctw", "sis"];
const HANDLER_FRAME = 0x3EFF0;

Deno.test("compiled code takes every single step as the original does", () => {
  const processor = vectorProcessor();
  const jit = processor.engine = new Jit(processor, { hotAfter: 0, regionSize: 1, patience: 0 });
  const interpreted = VECTORS.filter((vector) => {
    const before = jit.compiledInstructions;
    // At first, compiled code may miss in its TLB, and then find that its guard asks for too much.
    checkVector(processor, vector, 3);
    const faults = vector.after.regs?.[FP] === HANDLER_FRAME;
    // No region is entered in the math set.
    if (vector.before.set) return false;
    return jit.compiledInstructions === before && !faults && !SYSTEM.includes(vector.name);
  });
  assertEquals(interpreted.map((vector) => JSON.stringify(vector)), []);
});
