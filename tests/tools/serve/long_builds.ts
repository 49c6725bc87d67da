import { assertEquals } from "@std/assert";
import { fragmentCarrying } from "../../../tools/serve/saved/link.ts";
import type { Stories } from "./support.ts";

export const LONG_BUILDS: Stories = {
  async "the Unix example boots, and stops in the one program that has the breakpoint"(open) {
    await using tab = await open("#unix");
    await tab.page.selectOption("#file", "bin/echo.c");
    await tab.page.locator("#editor .cm-line", { hasText: "main(" }).click();
    await tab.page.keyboard.press("F9");
    await tab.press("Run");
    await tab.prints("$");
    await tab.page.keyboard.type("ls /bin | wc -l; echo quack\n");
    await tab.shows("#stack", "main(argc = 2");
    await tab.edit("#expression", "argv[1]");
    await tab.shows('[name="value of argv[1]"]', '"quack"');
    await tab.pick("Pages");
    await tab.shows("#mappings tr", /^0x40020000.*r-xu$/);
    await tab.page.fill("#page-address", "argv");
    await tab.shows("#walk", /second table.*user.*is physical/s);
    await tab.pick("Registers");
    assertEquals(await tab.page.locator("#register-cr4:not(.zero)").count(), 1);
  },

  async "a link that takes minutes to build can be left for another project"(open) {
    const doubling = Array.from({ length: 12 }, (_, n) => `#define A${n + 1} A${n} A${n}\n`).join(
      "",
    );
    const files = Array.from({ length: 400 }, (_, n) => (
      { path: `${n}.c`, text: `#define A0 x += x * x;\n${doubling}int f${n}(int x) { A12 }` }
    ));
    await using tab = await open();
    const link = await fragmentCarrying({ name: "slow", target: "program", main: "0.c", files });
    await tab.page.evaluate(`location.hash = "${link}"`);
    await tab.shows("#state", "Building");
    await tab.page.selectOption("#project", "filter");
    await tab.shows("#files", "filter.s");
    await tab.shows("#state", "Ready");
  },
};
