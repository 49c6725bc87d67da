import { assertEquals, assertMatch, assertStringIncludes, assertThrows } from "@std/assert";
import { DuckyError } from "../../../../core/common/error.ts";
import { type COptions, openC } from "../../../../core/toolchain/preprocess/c.ts";
import { drain } from "../../../../core/toolchain/preprocess/cursor.ts";
import { Log } from "../../../../core/toolchain/preprocess/diagnostics.ts";
import { preprocessC } from "../../../../core/toolchain/preprocess/preprocess_c.ts";
import { inSystemHeader } from "../../../../core/toolchain/preprocess/token.ts";
import { withFiles } from "../../../support/toolchain.ts";

function tokensOf(source: string, options: COptions = {}) {
  const log = new Log();
  return log.run(() => drain(openC(source, options, log).next)).product;
}

const expand = (source: string, options?: COptions) =>
  tokensOf(source, options).map(({ text }) => text).join(" ");
const kinds = (source: string) => tokensOf(source).map(({ kind, text }) => `${kind} ${text}`);
const holds = (test: string, options?: COptions) =>
  expand(`#if ${test}\n1\n#else\n0\n#endif`, options) === "1";

Deno.test("C's tokens are cut as the standard says", () => {
  assertEquals(kinds("1.5e+3 .5 0x1p-2 0xE+1 1+2"), [
    ...["1.5e+3", ".5", "0x1p-2", "0xE+1", "1"].map((text) => `number ${text}`),
    ...["mark +", "number 2"],
  ]);
  assertEquals(kinds(`L"a" u8"b" U'c' x"d"`), [
    ...['string L"a"', 'string u8"b"', "character U'c'", "name x", 'string "d"'],
  ]);
  assertEquals(
    expand("a+++++b->c<<=d>>=e...f..g.h"),
    "a ++ ++ + b -> c <<= d >>= e ... f . . g . h",
  );
  assertEquals(expand("%:define P(a) a%:%:a\n<: :> <% %> P(x)"), "[ ] { } xx");
  assertEquals(kinds("$a$ žluť caf\\u00E9s"), ["name $a$", "name žluť", "name cafés"]);
});

Deno.test("trigraphs count only in strict C", () => {
  assertEquals(expand('"??!" ??(', { std: "c99" }), '"|" [');
  assertEquals(expand('"??!"'), '"??!"');
});

Deno.test("macros are rescanned, joined and turned into strings", () => {
  const S = "#define S(...) #__VA_ARGS__\n#define X(...) S(__VA_ARGS__)\n";
  const P = "#define P(a, b) a ## b\n";
  const cases = {
    [`${P}P(-,>) P(<<,=) P(1e,+) P(.,5) P(L,"w") P(x,1)`]: '-> <<= 1e+ .5 L"w" x1',
    [`${S}#define HH # ## #\nX(a HH b) S(<:)`]: '"a ## b" "<:"',
    "#define E\n#define B(x) x #x\nB(a E+b)": 'a + b "a E+b"',
    "#define I(x) x\n#define L (\nI(I L 1))": "I ( 1 )",
    "#define E\n#define D(m) m E\n#define A() 1\n#define I(x) x\nD(A)() I(D(A)())": "A ( ) 1",
    "#define self (self + 1)\n#define I(x) x\nI(I(self))": "( self + 1 )",
    "#define F(a, ...) f(a, ## __VA_ARGS__)\nF(1) F(1, 2)": "f ( 1 ) f ( 1 , 2 )",
    "#define F(a, rest...) a rest\nF(1, 2, 3)": "1 2 , 3",
    "#define E\n#define F(a, ...) a __VA_OPT__(+ (__VA_ARGS__))\nF(1) F(2, E) F(3, 4)":
      "1 2 3 + ( 4 )",
    "#define F(a, ...) a ## __VA_OPT__(x y) #__VA_OPT__(a)\nF(p) F(p, 1)": 'p "" px y "p"',
    "#define F(x) x\nF(\n#ifdef F\n1\n#else\n2\n#endif\n)": "1",
  };
  for (const [source, expected] of Object.entries(cases)) assertEquals(expand(source), expected);
  assertThrows(() => expand(`${P}P(a, +)`), DuckyError, "do not make one token");
  assertThrows(() => expand(`${P}P(/, *)`), DuckyError, "do not make one token");
});

Deno.test("a chain of macros may be long, since it takes no stack", () => {
  const chain = Array.from({ length: 1000 }, (_, n) => `#define M${n + 1} M${n}\n`).join("");
  assertEquals(expand(`${chain}M1000`), "M0");
});

Deno.test("#if has C's arithmetic", () => {
  const truths = [
    "-1 > 0u",
    "-1 < 0",
    "(0 ? 1u : -1) > 0",
    "(0u < 1) - 2 < 0",
    "~0u == 0xFFFFFFFFFFFFFFFF && 0xFFFFFFFFFFFFFFFF + 1 == 0",
    "-1 >> 1 == -1 && -1u >> 63 == 1 && 1 << 64 == 0",
    "-7 / 2 == -3 && -7 % 2 == -1",
    "1 || 1 / 0",
    "'\\377' == -1 && 'ab' == 0x6162 && L'é' == 233 && L'\\x1234' == 0x1234 && U'a' - 98 > 0",
  ];
  assertEquals(truths.filter((test) => !holds(test)), []);
  assertThrows(() => holds("1 / 0"), DuckyError, "division by zero");
  assertThrows(() => holds("VERSION(2)"), DuckyError, "VERSION is not a macro");
  assertEquals(expand("#define A\n#if 0\n#elifndef A\n1\n#elifdef A\n2\n#endif"), "2");
});

Deno.test("#if can ask for headers, attributes and built-in functions", () => {
  const options = { ...withFiles({ "a.h": "" }), attributeNames: ["packed"], builtinNames: ["b"] };
  const answers = {
    '__has_include("a.h")': true,
    "__has_include(<a.h>)": false,
    "__has_include(<sys/types.h>) && defined __has_include": true,
    "__has_attribute(__packed__) && __has_attribute(packed)": true,
    "__has_attribute(b)": false,
    "__has_builtin(b)": true,
  };
  for (const [test, answer] of Object.entries(answers)) assertEquals(holds(test, options), answer);
});

Deno.test("pragmas become tokens, but for the preprocessor's own", () => {
  const source =
    '#define A 1\n#pragma push_macro("A")\n#undef A\nA _Pragma("pop_macro(\\"A\\")")A' +
    '\n#pragma pack(push,  A)\n#define P(x) _Pragma(#x)\nP(message("hi"))';
  assertEquals(kinds(source), [
    "name A",
    "number 1",
    "pragma pack(push, A)",
    'pragma message("hi")',
  ]);
});

Deno.test("includes are sought in gcc's order, and #include_next goes on from there", () => {
  const folders = ["src", "quote", "one", "two", "system"];
  const files = Object.fromEntries(
    folders.map((folder) => [`${folder}/iso646.h`, `${folder}\n#include_next "iso646.h"`]),
  );
  const included = [];
  const options = {
    ...withFiles({ ...files, "iso646.h": "working", "first.h": "first" }),
    name: "src/main.c",
    quoteFolders: ["quote"],
    includeFolders: ["one", "two", "one"],
    systemFolders: ["system"],
    onInclude: (path, isSystem) => included.push(`${path} ${isSystem}`),
  };
  assertEquals(expand("#include <iso646.h>\nxor", options), "one two system ^");
  assertEquals(included, ["one/iso646.h false", "two/iso646.h false", "system/iso646.h true"]);
  assertEquals(expand('#include "iso646.h"', options), folders.join(" "));
  assertEquals(expand("x", { ...options, forcedIncludes: ["first.h"] }), "first x");
});

Deno.test("a missing header is explained", () => {
  assertThrows(() => expand("#include <stdoi.h>"), DuckyError, "did you mean stdio.h?");
  assertThrows(() => expand("#include <complex.h>"), DuckyError, "no complex numbers");
  assertThrows(() => expand("#include <stdio.h>", { nostdinc: true }), DuckyError, "-nostdinc");
});

Deno.test("arch/ headers declare types in C, with <types.h> if there is one", () => {
  const options = { ...withFiles({ "inc/types.h": "mine" }), nostdinc: true };
  const tokens = tokensOf("#include <arch/tty.h>", { ...options, includeFolders: ["inc"] });
  assertEquals(tokens.filter((token) => !inSystemHeader(token)).map(({ text }) => text), ["mine"]);
  assertStringIncludes(expand("#include <arch/tty.h>", options), "} hdt_entry_device_tty_t ;");
});

Deno.test("the predefined macros describe the target and the options", () => {
  const names = "__STDC_VERSION__ __STDC_HOSTED__ __STRICT_ANSI__ __NO_INLINE__ __DUCKY__";
  assertEquals(expand(names), "201710L 1 __STRICT_ANSI__ 1 1");
  assertEquals(
    expand(names, { std: "c99", freestanding: true, optimize: 2, undefines: ["__DUCKY__"] }),
    "199901L 0 1 __NO_INLINE__ __DUCKY__",
  );
  assertEquals(
    expand("__SIZE_TYPE__ __INT8_TYPE__ __UINT64_C(1) __UINT16_MAX__ __LONG_MAX__ __FLT_MIN__"),
    "unsigned int signed char 1ULL 0xffff 0x7fffffffL 0x1p-126F",
  );
  assertEquals(holds("defined __DUCKY_PURE_ASM__ || defined __ASSEMBLER__"), false);
  const now = new Date(2025, 0, 5, 14, 3, 9);
  assertEquals(expand("__DATE__ __TIME__", { now }), '"Jan  5 2025" "14:03:09"');
  assertMatch(
    preprocessC("#define F(a, ...) a", { form: "macros" }).text,
    /^#define F\(a,...\) a$/m,
  );
});

Deno.test("preprocessed text gives the same tokens again", () => {
  const pieces = "+ - > < = . : % & / * 1 1e x L 'c' \"s\" ...".split(" ");
  const pairs = pieces.flatMap((left) => pieces.map((right) => `I(${left})I(${right})`));
  const source = `#include <stdio.h>\n#define I(x) x\n${pairs.join("\n")} _Pragma("a b") c`;
  const describe = (text) => tokensOf(text).map(({ kind, text }) => [kind, text]);
  assertEquals(describe(preprocessC(source).text), describe(source));
});

Deno.test("a changed definition warns in the user's files, but not in the library's", () => {
  const [own, header] = ["#define EOF 5\n", "#include <stdio.h>\n"];
  assertEquals([own + header, header + own].map((text) => preprocessC(text).warnings.length), [
    0,
    1,
  ]);
});
