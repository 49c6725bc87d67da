import { assertEquals } from "@std/assert";
import { checkVector, vectorProcessor, VECTORS } from "../../../support/vectors.ts";

Deno.test("the interpreter takes every single step as the original does", () => {
  const processor = vectorProcessor();
  assertEquals(VECTORS.length, 3605);
  for (const vector of VECTORS) checkVector(processor, vector);
});
