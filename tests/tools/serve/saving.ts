import { assertEquals } from "@std/assert";
import type { Page } from "playwright-core";
import { decodeWork } from "../../../tools/serve/saved/format.ts";
import { FIXTURES } from "../../support/cli.ts";
import type { Stories } from "./support.ts";

const SAVED = Deno.readTextFileSync(`${FIXTURES}/formats/workbench_v1.json`);

const workIn = (bytes: Uint8Array) => decodeWork(new TextDecoder().decode(bytes));

/** Writes the fixture's work as version 1 laid it out, into a database of `version`. */
async function fillDatabase(page: Page, version: number) {
  const { projects: [project], disks: [disk] } = await decodeWork(SAVED);
  await page.evaluate(({ version, project, disk }) =>
    new Promise((resolve) => {
      const request = indexedDB.open("ducky-workbench", version);
      request.onupgradeneeded = ({ oldVersion }) =>
        oldVersion || request.result.createObjectStore("work");
      request.onsuccess = () => {
        const table = request.result.transaction("work", "readwrite").objectStore("work");
        table.put({ revision: 0.5, item: project }, ["projects", project.name]);
        table.put({ revision: 0.5, item: disk }, ["disks", disk.name]);
        table.transaction.oncomplete = () => resolve(request.result.close());
      };
    }), { version, project, disk });
}

export const SAVING: Stories = {
  async "edits and new files survive a reload, and an example can be restored"(open) {
    await using tab = await open();
    await tab.write('#include "code.h"\nhlt CODE');
    await tab.press("Project menu");
    await tab.press("New file…");
    await tab.page.keyboard.type("code.h\n");
    await tab.shows("#files", "code.h");
    await tab.write("#define CODE 9");
    await tab.reload();
    await tab.press("Run");
    await tab.shows("#state", "Halted with status 9");
    await tab.press("Project menu");
    await tab.press("Restore this example…");
    await tab.press("Restore");
    await tab.shows(".cm-content", "Hello, world!");
    await tab.reload();
    await tab.shows(".cm-content", "Hello, world!");
  },

  async "work of version 1 opens from the database and from a file, replacing nothing"(open) {
    // A page of the same origin that does not open the database itself.
    await using first = await open("licences.txt");
    await fillDatabase(first.page, 1);
    await using tab = await open("#homework");
    await tab.press("Run");
    await tab.shows("#state", "Halted with status 42");
    await tab.press("Project menu");
    await tab.upload("Open saved work…", "work.json", SAVED);
    await tab.page.waitForURL(/#homework%202/);
    await tab.press("Project menu");
    const { projects, disks } = await workIn(await tab.download("Download all work"));
    const names = [...projects, ...disks].map(({ name }) => name);
    assertEquals(names, ["homework", "homework 2", "notes.img", "notes 2.img"]);
    assertEquals(disks[0].bytes, disks[1].bytes);
  },

  async "a newer version's work is left alone, and the page says so"(open) {
    await using first = await open();
    await fillDatabase(first.page, 3);
    await first.shows("#save-notice", "A newer workbench");
    await using second = await open();
    await second.write("hlt 3");
    await second.shows("#save-notice", "A newer workbench");
    const { projects } = await workIn(await second.download("Download all work"));
    assertEquals(projects[0].files[0].text, "hlt 3");
  },

  async "two tabs that edit one project lose neither version"(open) {
    await using first = await open();
    await using second = await open();
    await first.write("hlt 1");
    await first.shows("#saved", /^Saved/);
    await second.write("hlt 2");
    await second.shows("#save-notice", "Another tab");
    await Promise.all([second.page.waitForEvent("load"), second.press("Keep both")]);
    await second.shows(".cm-content", "hlt 2");
    await second.page.selectOption("#project", "hello");
    await second.shows(".cm-content", "hlt 1");
  },

  async "a full browser is reported, and saving goes on once there is room"(open) {
    await using tab = await open();
    const browser = await tab.page.context().newCDPSession(tab.page);
    const { origin } = new URL(tab.page.url());
    await browser.send("Storage.overrideQuotaForOrigin", { origin, quotaSize: 1 });
    await tab.pick("Disks");
    await tab.upload("Open…", "big.img", new Uint8Array(8 << 20));
    await tab.shows("#save-notice", "no room");
    assertEquals(await tab.text("#saved"), "Not saved");
    await browser.send("Storage.overrideQuotaForOrigin", { origin });
    await tab.press("Try again");
    await tab.reload();
    await tab.pick("Disks");
    await tab.shows("#disk", "big.img");
  },
};
