import { assertEquals, assertRejects } from "@std/assert";
import { checkMarkdown, checkMarkdownFile } from "../support/markdown.ts";

const block = (info: string, body: string) => `\`\`\`${info}\n${body}\n\`\`\`\n`;

Deno.test("the tutorial's commands print what it shows", async () => {
  // These move with the compiler and the library: addresses, offsets, times and the library's lines.
  const varying = /0x(?!0\b|8200\b)[\da-f]+|\+\d+>|^\[\d+\]|\.s:\d+$/gm;
  await checkMarkdownFile("docs/tutorial.md", { varying });
});

Deno.test("the system can be built as its README says", async () => {
  await checkMarkdownFile("examples/os/README.md");
});

Deno.test("a page's files, folder and statuses carry from one block to the next", async () => {
  const page = block("text file=a/it's", "one\ntwo (2)\nthree") +
    block("sh", "cd a\nnever-ends") +
    block("console", `$ cat \\\n  "it's"\n...\ntwo (2)\n...\n$ (exit 3)\n$ echo $?\n3`) +
    block("ts", "not a command");
  assertEquals(await checkMarkdown(page, "page", { skip: /never/ }), 5);
});

Deno.test("a page with wrong output, a failing command or no command is refused", async () => {
  const refuses = (page: string, cause: string) =>
    assertRejects(() => checkMarkdown(page, "page"), Error, cause);
  await refuses(block("console", "$ echo a\nb"), "page:1: echo a printed something else");
  await refuses(block("console", "$ echo a >&2"), "printed something else");
  await refuses(block("console", "$ seq 3\n...\n2"), "printed something else");
  await refuses(block("console", "$ false"), "page:1: false failed");
  await refuses(`\n${block("sh", "false\ntrue")}`, "page:2 failed");
  await refuses(block("ts", "false"), "no commands");
});
