import { assert, assertEquals } from "@std/assert";
import { unzipSync } from "fflate";
import { fragmentCarrying } from "../../../tools/serve/saved/link.ts";
import type { Stories } from "./support.ts";

const README = `# Task <b>one</b>

<img src="x" onerror="document.title = 'run'"> ![a picture](http://127.0.0.1:1/seen.png)
[script](javascript:alert(1)) [data](data:text/html,x) [source](main.s) [flags](../../docs/cpu.md#paging)`;

export const PROJECTS: Stories = {
  async "a C project is made, compiled as it is typed, renamed and downloaded"(open) {
    await using tab = await open();
    await tab.choose("New C project…", "sums");
    await tab.shows("#files", "main.c");
    await tab.write("int twice(int n);\nint main(void) { return twice(21); }");
    await tab.shows("#problems", /twice.*main\.c:2/);
    await tab.choose("New file…", "twice.txt");
    await tab.choose("Rename this file…", "twice.c");
    await tab.shows("#files", "twice.c");
    await tab.write("int twice(int n) {\n  return n * 7 - 105;\n}");
    await tab.press("Assembly");
    await tab.page.locator("#assembly .cm-line", { hasText: "105" }).click();
    await tab.shows("#editor .cm-activeLine", "return n * 7");
    await tab.shows("#assembly .related-line", /lw r\d, fp/);
    await tab.page.selectOption("#optimize", "-O2");
    await tab.page.locator("#assembly .cm-line", { hasText: "fp" }).first()
      .waitFor({ state: "detached" });

    await tab.choose("Rename this project…", "hello");
    await tab.shows("#error-notice", "the name hello is taken");
    await tab.choose("Rename this project…", "products");
    await tab.page.waitForURL(/#products$/);
    await tab.reload();
    assertEquals(await tab.text("#project optgroup:nth-child(2)"), "products");
    await tab.press("Run");
    await tab.shows("#state", "Halted with status 42");
    await tab.press("Project menu");
    const zip = unzipSync(await tab.download("Download this project"));
    assertEquals(Object.keys(zip), ["products/main.c", "products/twice.c", "products/run.sh"]);
  },

  async "a link opens beside saved work, and its README stays text"(open) {
    await using tab = await open("#elsewhere");
    await tab.shows("#error-notice", 'no project named "elsewhere"');
    await tab.write("hlt 1");
    await tab.shows("#saved", /^Saved/);
    const files = [{ path: "main.s", text: "hlt 2" }, { path: "README.md", text: README }];
    const link = await fragmentCarrying({
      name: "hello",
      target: "program",
      main: "main.s",
      files,
    });
    await tab.page.evaluate(`location.hash = "${link}"`);
    await tab.shows("#readme h1", "Task <b>one</b>");
    assertEquals(await tab.page.locator("#readme :is(b, img)").count(), 0);
    assertEquals(await tab.page.locator("#readme a").allInnerTexts(), ["source", "flags"]);
    await tab.page.getByRole("link", { name: "flags" }).click();
    await tab.shows("#manual h1", "The CPU");

    await tab.write("hlt 3");
    await tab.page.waitForURL(/#hello%202$/);
    await tab.choose("Share as a link…");
    await tab.page.locator("#answer").waitFor();
    await using shared = await open(new URL(await tab.page.inputValue("#answer")).hash);
    await shared.shows("#editor", "hlt 3");
    await shared.page.selectOption("#project", "hello");
    await shared.shows("#editor", "hlt 1");
  },

  async "an instruction is explained and completed, and a phone has room for the console"(open) {
    await using tab = await open();
    await tab.page.locator("#editor .tok-keyword", { hasText: "bz" }).hover();
    await tab.shows(".cm-tooltip", "Jumps if the last result was zero");
    await tab.write("");
    await tab.page.keyboard.type("reti");
    await tab.shows(".cm-tooltip-autocomplete", "retint");
    // CodeMirror ignores a key that comes at once after the list opens.
    await tab.page.waitForTimeout(100);
    await tab.page.keyboard.press("Tab");
    await tab.shows("#editor .cm-line", /^retint$/);

    await tab.page.setViewportSize({ width: 360, height: 640 });
    await tab.page.selectOption("#project", "filter");
    await tab.shows("#file", "filter.s");
    await tab.press("Run");
    await tab.page.keyboard.type("quack");
    await tab.prints(/quack/i);
    assert((await tab.page.locator("#terminal").boundingBox())!.height > 400);
    assertEquals(await tab.page.evaluate("document.documentElement.scrollWidth"), 360);
  },
};
