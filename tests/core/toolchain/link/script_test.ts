import { assertEquals, assertThrows } from "@std/assert";
import * as fc from "fast-check";
import { DuckyError, parseScript } from "../../../../mod.ts";

const scriptOf = (pattern: string) => parseScript(`[('out', [r'${pattern}'])]`);
const matches = (pattern: string, name: string) => scriptOf(pattern).outputFor(name) === "out";

Deno.test("a script is a Python literal, however it was saved", () => {
  const text =
    `\uFEFF# Comment\r\n( 0x1_0, ("a", ('\\\\.a', R"\\.b",),), # more\r('b', []), 0o20, ['c', ['\\.c']], )`;
  const script = parseScript(new TextEncoder().encode(text));
  assertEquals(script.outputs, [{ name: "a", base: 16 }, { name: "b", base: undefined }, {
    name: "c",
    base: 16,
  }]);
  assertEquals([".a", ".b", ".c", "xa"].map(script.outputFor), ["a", "a", "c", undefined]);
});

Deno.test("a pattern must match the whole name, and the first match wins", () => {
  const script = parseScript(`(('one', ['.text']), ('two', ['.text.*']), ('three', ['.*']))`);
  assertEquals([".text", ".text.boot", "x.text"].map(script.outputFor), ["one", "two", "three"]);
});

Deno.test("a mistake in a script has a place and a cause", () => {
  const cases = {
    "# nothing": "the script is empty",
    "(0\n ('a', []))": "x.ld:2:2: expected `,` or `)`",
    "(('a', ['b'])": "the script ends",
    "(('a', 'b'),)": "a list of regular expressions",
    "(('a, []),)": "not closed",
    "((‘a’, []),)": "a curly quote",
    "(0x100000000,)": "from 0 to 0xFFFFFFFF",
    "(('a', []), ('a', []))": "already an output section",
    "__import__('os').system('true')": "expected a tuple",
    "(('a', ['*.text']),)": "x.ld:1:9: in this regular expression, `*` has nothing to repeat",
    "(('a', ['(a']),)": "is not closed",
    "(('a', ['[z-a]']),)": "not a valid class",
    "(('a', ['(?!a)']),)": "`(?!` is not supported",
    "(('a', [r'(a)\\1']),)": "`\\1` is not supported",
  };
  for (const [text, cause] of Object.entries(cases)) {
    assertThrows(() => parseScript(text, "x.ld"), DuckyError, cause);
  }
});

Deno.test("no pattern can hang the linker", () => {
  for (const pattern of ["(a*)*b", "(a|aa)+b", "(.*){20}b", "((a?)*)*b"]) {
    assertEquals(matches(pattern, "a".repeat(255)), false);
  }
  assertThrows(() => scriptOf("((a{999}){999}){999}"), DuckyError, "parts");
  assertThrows(() => scriptOf("(".repeat(5000)), DuckyError, "1000 characters");
});

Deno.test("patterns match what the platform's regular expressions do", () => {
  const { pattern } = fc.letrec<{ pattern: string }>((tie) => ({
    pattern: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom("a", "b", ".", "\\.", "[ab]", "[^a]", "\\w", "^", "$", ""),
      fc.tuple(tie("pattern"), fc.constantFrom("", "|"), tie("pattern")).map((all) => all.join("")),
      fc.tuple(tie("pattern"), fc.constantFrom("*", "+", "?", "*?", "{2}", "{1,2}", "{2,}"))
        .map(([inner, repeat]) => `(${inner})${repeat}`),
    ),
  }));
  const name = fc.string({ unit: fc.constantFrom("a", "b", "."), maxLength: 4 });
  fc.assert(
    fc.property(pattern, name, (p, n) => matches(p, n) === new RegExp(`^(?:${p})$`).test(n)),
    { seed: 1, numRuns: 2000 },
  );
});
