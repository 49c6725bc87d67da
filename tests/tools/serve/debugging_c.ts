import type { Stories } from "./support.ts";

const LIST = `#include <stdio.h>
struct node { int key; struct node *next; } last = {7}, first = {1, &last};
int sum(struct node *p) {
  if (!p) return 0;
  return p->key + sum(p->next);
}
int main(void) {
  first.key = 2;
  int total = sum(&first);
  printf("total %d\\n", total);
  return *(volatile int *)0;
}`;

const value = (expression: string) => `[name="value of ${expression}"]`;

export const DEBUGGING_C: Stories = {
  async "C's frames and variables are shown, changed, watched and run back through"(open) {
    await using tab = await open("#hello-c");
    await tab.write(LIST);
    await tab.press("Step");
    await tab.shows("#editor .current-line", "first.key = 2");
    await tab.toggleBreakpoint(5);
    await tab.press("Run");
    await tab.shows("#stack", /sum\(p = \w+ <first>\).*main\(\)/);
    await tab.page.click('[name="members of p"]');
    await tab.page.click('[name="members of p->next"]');
    await tab.edit(value("p->next->key"), "3 * 10");
    await tab.shows(value("p->next->key"), "30");
    await tab.edit(value("p->key"), "no_such_name");
    await tab.shows("#error-notice", "no_such_name");
    await tab.page.locator("#editor .tok-propertyName", { hasText: "key" }).nth(1).hover();
    await tab.shows(".cm-tooltip", "p->key = 2");

    await tab.press("Run");
    await tab.shows("#stack", /<last>.*<first>.*main/);
    await tab.page.click('[name="frame 2"]');
    await tab.shows("#editor .current-line", "int total");
    await tab.edit("#expression", "*first.next");
    await tab.shows("#values", "{key = 30, next = 0x0}");
    await tab.press("Run back");
    await tab.shows('[name="frame 0"]', "<first>");
    await tab.page.hover(value("p->key"));
    await tab.press("Stop on writes to p->key");
    await tab.press("Run back");
    await tab.shows("#state", /At a watchpoint.*1 -> 2/);
    await tab.shows("#editor .current-line", "first.key = 2");
    await tab.page.click("#points button");

    await tab.pick("Code");
    await tab.shows("#instructions .current-line", "stw");
    await tab.press("Execute one");
    await tab.shows("#editor .current-line", "int total");
    await tab.pick("Memory");
    await tab.page.fill("#address", "&first");
    await tab.page.selectOption("#unit", "Words");
    await tab.shows("#bytes span", /^00000002$/);
    await tab.edit("#bytes span:not(.address)", "100");
    await tab.shows("#bytes span", "00000064");
    await tab.toggleBreakpoint(5);
    await tab.press("Run");
    await tab.prints("total 107");
    await tab.shows("#problems", /null pointer/);
    await tab.shows("#editor .current-line", "volatile");
  },
};
