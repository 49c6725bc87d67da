import { assertEquals, assertThrows } from "@std/assert";
import { infoOf } from "../../../core/debug/c/info.ts";
import { readDebugTable } from "../../../core/object/debug_table.ts";
import { DuckyError } from "../../../mod.ts";
import { debugProgram } from "../debug/support.ts";
import { V1, withDebugTable, withUnit } from "./debug_support.ts";

Deno.test("a debug table of version 1 opens whole", async () => {
  const { print, runTo } = debugProgram(V1);
  await runTo("v1.c:11");
  const names = [
    "count",
    "squares",
    "calls",
    "colour",
    "either",
    "list->mark",
    "*list->next->name",
  ];
  assertEquals(names.map((name) => print(name)), [
    "3",
    "{0, 1, 4}",
    "-1",
    "GREEN",
    "{real = 1.5, whole = 1069547520}",
    "6",
    "108 'l'",
  ]);
});

Deno.test("a newer or damaged table is refused, and its program keeps its lines", async () => {
  const causes = [
    [withDebugTable((bytes) => bytes.with(0, 2)), "of version 2"],
    [withDebugTable((bytes) => bytes.subarray(0, -1)), "cut short"],
    [withDebugTable((bytes) => bytes.with(7, 255)), "cut short"],
    [withDebugTable((bytes) => bytes.with(-1, 0)), "not whole JSON"],
    [withUnit((unit) => unit.types = 1), "wrong header"],
    [withUnit((unit) => unit.types[0] = { kind: "pointer", target: 0 }), "wrong type"],
    [withUnit((unit) => unit.globals[0].location.address = 99), "wrong variable"],
    [withUnit((unit) => unit.functions[1].locals[0].type = -1), "wrong function"],
  ];
  for (const [file, cause] of causes) assertThrows(() => readDebugTable(file), DuckyError, cause);
  const { dbg, line, runTo } = debugProgram(causes[0][0]);
  await runTo("v1.c:11");
  assertEquals([line(), infoOf(dbg.symbols.programs[0]).units], [11, []]);
});
