// What the extension does without VS Code. `deno task vscode:try` drives it in a real one.

import { assertEquals } from "@std/assert";
import { createRequire } from "node:module";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";
import { DIRECTIVES } from "../../core/toolchain/asm/directives.ts";
import { MNEMONICS } from "../../core/toolchain/asm/instructions.ts";
import { REFERENCE } from "../../core/toolchain/asm/reference.ts";
import { assemblyGrammar } from "../../editors/vscode/grammar.ts";
import { findDucky, launchOf } from "../../editors/vscode/launch.ts";
import { scratch } from "../support/cli.ts";

const MNEMONIC_NAMES = MNEMONICS.flatMap((set) => [...set.keys()]);

/** VS Code's own tokenizer. It gives each coloured word of a line, with its kind. */
async function tokenizer() {
  const wasm = createRequire(import.meta.resolve("vscode-oniguruma")).resolve("./onig.wasm");
  const grammar = await new textmate.Registry({
    onigLib: oniguruma.loadWASM(Deno.readFileSync(wasm)).then(() => oniguruma),
    loadGrammar: () => Promise.resolve(assemblyGrammar()),
  }).loadGrammar("source.ducky");
  return (line: string) =>
    grammar.tokenizeLine(line, null).tokens.filter(({ scopes }) => scopes[1])
      .map(({ startIndex, endIndex, scopes }) =>
        `${line.slice(startIndex, endIndex)} ${scopes[1].split(".").at(-2)}`
      );
}

Deno.test("the reference has every word that the assembler knows, and no other", () => {
  assertEquals(new Set(REFERENCE.keys()), new Set([...MNEMONIC_NAMES, ...DIRECTIVES.keys()]));
});

Deno.test("the grammar colours every mnemonic, and no name that only looks like one", async () => {
  const words = await tokenizer();
  for (const name of MNEMONIC_NAMES) assertEquals(words(` ${name} `), [`${name} mnemonic`]);
  assertEquals(words('add: LW r29, sp[0x10] j .add adder r32 .string "a\\" // b" // ret'), [
    "add function",
    "LW mnemonic",
    "r29 register",
    "sp register",
    "0x10 numeric",
    "j mnemonic",
    ".string directive",
    '"a\\" // b" double',
    "// ret double-slash",
  ]);
});

Deno.test("F5 builds one main with the sources that have none, on the folder's machine", () => {
  using folder = scratch();
  const launch = (name: string) => {
    const { program, args } = launchOf(folder.path(name));
    return [program, args].flat().map((word) => word.replace(`${folder.root}/`, "")).join(" ");
  };
  folder.write("one.c", '#include "table.c"\nint\nmain(void)\n{ return 0; }');
  folder.write("list.c", "int main(void);\nint domain(void) { return 0; } // main() {");
  folder.write("table.c", "");
  assertEquals(launch("list.c"), "one.c list.c");
  folder.write("two.c", "\uFEFF  int main(int argc, char **argv) /* two */\r\n{}");
  folder.write("two.yaml", "");
  folder.write("machine.yaml", "");
  assertEquals(launch("one.c"), "one.c list.c --machine-config machine.yaml");
  assertEquals(launch("two.s"), "two.s --machine-config two.yaml");
});

Deno.test("a project's own ducky comes before the one on the PATH", () => {
  using folder = scratch();
  const find = () => findDucky(folder.path("course/week1"), folder.path("bin"));
  assertEquals(find(), undefined);
  for (const path of ["bin/ducky", "course/node_modules/.bin/ducky"]) {
    folder.write(path, "");
    assertEquals(find(), folder.path(path));
  }
});
