import { assertEquals, assertThrows } from "@std/assert";
import { FLAGS } from "../../../tools/cc/flags.ts";
import { compileOptions } from "../../../tools/cc/options.ts";
import { scanLikeGcc } from "../../../tools/cc/scan.ts";
import { parseFlags, UsageError } from "../../../tools/cli/flags.ts";

const scan = (line: string) => scanLikeGcc(FLAGS, line.split(" "));
const optionsOf = async (line: string) =>
  compileOptions(await parseFlags(FLAGS, line.split(" "), scanLikeGcc));

Deno.test("gcc's other spellings mean ours", () => {
  const pairs = {
    "-Idir -DA=1 -lm -oout -MFa.d -xc": "-I dir -D A=1 -l m -o out -MF a.d -x c",
    "-O -ggdb3 -W -ansi -fno-builtin-puts": "-O1 -g -Wextra -std=c90 -fno-builtin",
    "-Wp,-MMD,a.d": "-MMD -MF a.d",
    "-Wl,-T,a.ld,-Map=a.map -Xlinker -Ttext -Xlinker 2000":
      "-T a.ld --map a.map --section-base .text=0x2000",
    "a.c -g -g0 -fno-builtin -fbuiltin": "a.c",
    "a.c -fPIC -fno-integrated-as -mllvm -disable-tail-duplicate -static -Wl,--gc-sections,-z,now":
      "a.c",
  };
  for (const [theirs, ours] of Object.entries(pairs)) {
    assertEquals(scan(theirs), scan(ours), theirs);
  }
});

Deno.test("a flag that would change a program's meaning, or is unknown, is refused", () => {
  const cases = {
    "-funsigned-char": "no -funsigned-char",
    "-shared": "no -shared",
    "-Wl,-e,start": "starts at its first byte",
    "-nostdinx": "did you mean -nostdinc?",
    "-I": "-I needs a value",
    "-mllvm": "-mllvm needs a value",
  };
  for (const [line, cause] of Object.entries(cases)) {
    assertThrows(() => scan(line), UsageError, cause);
  }
});

Deno.test("of flags that disagree, the later counts", async () => {
  const { optimize, forSize, defines, undefines, warnings } = await optionsOf(
    "-Os -O3 -DA -UA -UB -DB= -Wall -Wno-format",
  );
  assertEquals([optimize, forSize, defines.B, undefines], [2, false, "", ["A"]]);
  assertEquals(warnings, ["all", "no-format"]);
});
