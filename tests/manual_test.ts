import { assert } from "@std/assert";
import { checkMarkdownFile } from "./support/markdown.ts";
import { ROOT } from "./support/cli.ts";

// The first two commands are the demo, which has its own test, and this very suite.
Deno.test("the README's commands do what it shows", async () => {
  await checkMarkdownFile("README.md", { skip: /^npx / });
});

Deno.test("the example of grading does what it shows", async () => {
  await checkMarkdownFile("docs/grading.md");
});

Deno.test("the pages on C show what the compiler prints", async () => {
  for (const page of ["docs/c.md", "docs/compiler.md"]) await checkMarkdownFile(page);
});

Deno.test("every link in the manual leads to a file, and to a heading that is in it", () => {
  const pages = [
    "README.md",
    "examples/README.md",
    ...[...Deno.readDirSync(`${ROOT}docs`)].map(({ name }) => `docs/${name}`),
  ];
  for (const page of pages.filter((name) => name.endsWith(".md"))) {
    for (
      const [, link] of Deno.readTextFileSync(ROOT + page).matchAll(/\]\((?!https:)([^) ]+)\)/g)
    ) {
      const target = new URL(link, `file://${ROOT}${page}`);
      Deno.statSync(target);
      if (!target.hash) continue;
      const anchors = Array.from(
        Deno.readTextFileSync(target).matchAll(/^#+ (.*)/gm),
        ([, title]) => `#${title.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-")}`,
      );
      assert(anchors.includes(target.hash), `${page} links to ${link}`);
    }
  }
});
