import { assertEquals, assertMatch } from "@std/assert";
import { messagesOf } from "./support.ts";

const inMain = (body: string) =>
  `#include <stdio.h>\nstruct point { int x, y; };\nint main(void) {\n${body}\n}`;

const names = (text: string, ...warnings: string[]) =>
  messagesOf(text, { warnings }).map((each) => /\[(.*)\]/.exec(each)![1]);

Deno.test("each mistake gets one error, with its place and a way out", () => {
  const cases = {
    "int count; return cuont + cuont;": "4:19 `cuont` is not declared; did you mean count?",
    "int a = 1\nreturn a;": "4:10 expected `;` after `1`",
    "bool done = 0; done = 1; bool more;": "4:1 there is no type `bool`; add #include <stdbool.h>",
    "point p; p.x = 1;": "4:1 there is no type `point`; write `struct point`",
    "struct point p; p->x = 1;": "4:18 `struct point` is not a pointer; use `.`",
    "struct point *p; p.x = 1;": "4:19 `struct point *` is a pointer; use `->`",
    "struct pont p; p.x = 1;":
      "4:13 `struct pont` is declared but not defined; is an #include missing, or its name misspelled?",
    'if (nothing) { puts("a"); } else { puts("b"); }': "4:5 `nothing` is not declared",
    "retrun 0;": "4:1 `retrun` is not declared; did you mean return?",
    'char s[4]; s = "abc";': "4:14 an array cannot be assigned; copy it with `memcpy` or `strcpy`",
    "const int n = 1; n++;": "4:19 `n` is `const`, so it cannot change",
    "puts();": "4:1 `puts` takes 1 argument, not 0; it is `int (const char *)`",
    "switch (1) { case 1: case 1:; }": "4:22 there is already a case for 1",
    "break;": "4:1 this `break` is in no loop or `switch`",
    "goto ned; end:;": "4:6 there is no label `ned`; did you mean end?",
    "int n = 09;": "4:9 `09` is not a number; a leading 0 makes it octal, which has no 8 or 9",
    "return 1.5 % 2;": "4:12 `%` cannot be applied to `double` and `int`; use `fmod`",
    "int n; static int m = n;":
      "4:23 a static object's first value must be a constant; assign it in a function instead",
    '_Static_assert(sizeof(long) == 8, "LP64");': "4:1 this assertion fails: LP64",
    'asm("nop %1" :: "r"(1));': "4:1 there is no operand `%1`; write %% for a % sign",
    "int f(void) { return 1; }":
      "4:5 nested functions are not supported; is a `}` missing before this?",
    "_Complex double z = 1; z += 1;": "4:1 complex numbers are not supported",
    "static _Thread_local int n; n++;": "4:8 thread-local storage is not supported",
    "int __attribute__((vector_size(16))) v;": "4:20 vectors are not supported",
    [`int ${"é".repeat(121)};`]: "4:5 a name may have 240 bytes",
    "if (1) {": "3:16 this `{` has no `}`",
  };
  for (const [body, message] of Object.entries(cases)) {
    assertEquals(messagesOf(inMain(body)), [message]);
  }
});

Deno.test("one run reports the errors of several statements and functions", () => {
  const source =
    "struct s { int a; }\nint f(void) { x = 1; return y; }\nint g(void) { return f(1); }";
  assertEquals(messagesOf(source).map((message) => message.split(" ")[0]), [
    "1:20",
    "2:15",
    "2:29",
    "3:22",
  ]);
});

Deno.test("-Wall catches the usual mistakes, and lets their right forms pass", () => {
  const cases = [
    ["implicit-function-declaration", 'return strlen("a");', 'return puts("a");'],
    ["format", 'printf("%d", 1.0);', 'printf("%*f %%", 1, 1.0f);'],
    ["format", 'printf("%s %s", "a");', 'printf("%lld %zu", 1ll, sizeof 1);'],
    ["format", 'int n = 0; scanf("%d", n);', 'int n; scanf("%*s %d", &n);'],
    ["uninitialized", "int n; return n;", "int n; (void)n; if (getchar()) n = 1; return n;"],
    [
      "uninitialized",
      "int sum; while (getchar()) sum++; return sum;",
      "int last; for (int i = 0;; last = i++) if (i) return last;",
    ],
    ["unused-variable", "int n;", "int n __attribute__((unused));"],
    ["parentheses", "int n; if (n = getchar()) return n;", "int n; if ((n = getchar())) return n;"],
    ["int-conversion", "int *p = 5; return *p;", "int *p = 0; return !p;"],
    ["int-conversion", "char *s = 0; return s == 97;", "char *s = 0; return *s == 97;"],
    ["incompatible-pointer-types", "int n = 0; puts(&n);", "unsigned char c = 0; puts(&c);"],
    ["unused-value", "int n = 0; n == 1; return n;", "int n = 0; (void)n; return ({ n; });"],
    ["array-bounds", "int a[2] = {0}; return a[2];", "int a[2]; return &a[2] - a;"],
    ["div-by-zero", "return getchar() / 0;", "return 0 ? 1 / 0 : 1;"],
  ];
  const inFile = [
    [
      "return-type",
      "int f(int n) { if (n) return 1; }",
      "_Noreturn void g(void); int f(int n) { if (n) for (;;); g(); }",
    ],
    [
      "return-local-addr",
      "char *f(void) { char s[2]; return s + 1; }",
      "char *f(void) { static char s[2]; return s; }",
    ],
    ["unused-function", "static void f(void) {}", "static inline void f(void) {}"],
  ];
  for (
    const [name, wrong, right] of [
      ...cases.map(([name, ...bodies]) => [name, ...bodies.map(inMain)]),
      ...inFile,
    ]
  ) {
    assertEquals(
      messagesOf(wrong, { warnings: ["all"] }).map((each) => /\[-W(.*)\]$/.exec(each)?.[1]),
      [name],
      wrong,
    );
    assertEquals(messagesOf(right, { warnings: ["all"] }), [], right);
  }
});

Deno.test("flags and pragmas turn a warning on, off, or into an error", () => {
  const source = "void f(int a) { int b; }";
  assertEquals(names(source), []);
  assertEquals(names(source, "all", "extra"), ["-Wunused-parameter", "-Wunused-variable"]);
  assertEquals(names(source, "all", "extra", "no-unused"), []);
  assertEquals(names(source, "all", "none"), []);
  assertEquals(names(source, "error=unused-variable"), ["-Werror=unused-variable"]);
  assertEquals(names(source, "all", "error", "no-error=unused-variable"), ["-Wunused-variable"]);
  assertEquals(names(`#pragma GCC diagnostic ignored "-Wunused-variable"\n${source}`, "all"), []);
});

Deno.test("the preprocessor's warnings obey the same flags and pragmas", () => {
  const source = "#warning look\n#define A 1\n#define A 2\n#include <stddef.h> more\n";
  assertEquals(names(source), ["-Wcpp", "-Wmacro-redefined", "-Wextra-tokens"]);
  assertEquals(names(source, "none", "error"), []);
  assertEquals(names(source, "no-cpp", "no-extra"), ["-Wmacro-redefined", "-Wextra-tokens"]);
  assertEquals(
    names(source, "error", "no-error=cpp"),
    ["-Wcpp", "-Werror=macro-redefined", "-Werror=extra-tokens"],
  );
  assertEquals(names('#pragma GCC diagnostic ignored "-Wcpp"\n#warning look', "error"), []);
  assertEquals(names(`# 1 "system.h" 3\n${source}`), ["-Wcpp"]);
});

Deno.test("a pragma holds from its place to its pop, however late the warning is found", () => {
  const mistakes = {
    "unused-variable": "void f(void) { int a; }",
    "unused-function": "static void f(void) {}",
    "unused-label": "void f(void) { end:; }",
    "uninitialized": "int f(void) { int a; return a; }",
    "return-type": "int f(void) {}",
    "format": '#include <stdio.h>\nvoid f(void) { printf("%s", 1); }',
    "multichar": "int f(void) { return 'ab'; }",
    "unknown-escape-sequence": 'char *f(void) { return "\\q"; }',
  };
  for (const [name, mistake] of Object.entries(mistakes)) {
    const [plain, fatal] = [`-W${name}`, `-Werror=${name}`];
    const named = (as: string) => mistake.replace("f(void)", `${as}(void)`);
    const around = (action: string) =>
      `${named("before")}
      #pragma GCC diagnostic push
      _Pragma("GCC diagnostic ${action} \\"${plain}\\"")
      ${named("within")}
      #pragma GCC diagnostic pop
      ${named("after")}
      #pragma GCC diagnostic ignored "${plain}"`;
    assertEquals(names(around("ignored"), "all"), [plain, plain]);
    assertEquals(names(around("error"), "all"), [plain, fatal, plain]);
    assertEquals(names(around("warning"), "all", "error"), [fatal, plain, fatal]);
    assertEquals(names(around("warning"), `no-${name}`), [plain]);
  }
});

Deno.test("a pragma within a function or a call holds for the rest of it", () => {
  const pragma = (name: string) => `\n#pragma GCC diagnostic warning "-W${name}"\n`;
  const read = `int f(void) { ${pragma("uninitialized")} int a; return a; }`;
  assertEquals(names(read), ["-Wuninitialized"]);
  const call = `#include <stdio.h>\nvoid f(void) { printf("%s", ${pragma("format")} 1); }`;
  assertEquals(names(call), ["-Wformat"]);
});

Deno.test("under -Werror, one warning hides no other", () => {
  const source = "int f(void) { int a, b; if (b) return 'ab'; }";
  const warned = names(source, "all");
  assertEquals(warned.length, 4);
  assertEquals(names(source, "all", "error"), warned.map((name) => `-Werror=${name.slice(2)}`));
});

Deno.test("what is nested too deep is an error, and what is only long compiles", () => {
  const times = (text: string, count = 10_000) => text.repeat(count);
  const deep = [
    `int n = ${times("(")}1${times(")")};`,
    `int n = ${times("- ")}1;`,
    `int ${times("*")}p;`,
    `int ${times("(")}n${times(")")};`,
    `void f(void) ${times("{")}${times("}")}`,
    `void f(int n) { ${times("while (n) ")}; }`,
    `int n = ${times("{")}1${times("}")};`,
    `${times("struct { ")} int n; ${times("} a; ")}`,
    `struct s { struct s *p; } *f(struct s *p) { return p${times("->p")}; }`,
  ];
  for (const source of deep) {
    assertMatch(
      messagesOf(source)[0],
      /nested more than|too deep|may have 256 parts/,
      source.slice(0, 40),
    );
  }
  const long = [
    `int f(int n) { return n${times(" + n", 3000)}; }`,
    `int f(int n) { return n${times(" && n", 2000)}; }`,
    `int f(int n) { ${times("if (n) n++; else ", 600)}; return n; }`,
  ];
  for (const source of long) assertEquals(messagesOf(source), []);
});
