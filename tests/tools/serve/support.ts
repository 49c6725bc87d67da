// The workbench in a real browser, driven as a user drives it.

import { assertEquals } from "@std/assert";
import { Buffer } from "node:buffer";
import { type BrowserContext, chromium, firefox, type Page } from "playwright-core";
import { spawnTool } from "../../support/cli.ts";
import { talkTo } from "../../support/vm.ts";

export const IN_FIREFOX = Deno.env.get("WORKBENCH_BROWSER") === "firefox";

export const PROFILE = { viewport: { width: 1280, height: 720 } };

const FIREFOX_DOWNLOADS = IN_FIREFOX ? Deno.makeTempDirSync({ prefix: "ducky-test-" }) : "";
if (IN_FIREFOX) addEventListener("unload", () => Deno.removeSync(FIREFOX_DOWNLOADS));

const QUIET_BROWSER = ["--disable-gpu", "--disable-quic", "--disable-background-networking"];

/** `serve` on a free port. */
export async function serve() {
  const server = talkTo(spawnTool("serve", ["--port", "0"]));
  const [url] = await server.stderr.until(/http:\/\/127\.0\.0\.1:\d+\//);
  return { ...server, url };
}

export function launch() {
  if (!IN_FIREFOX) {
    return chromium.launch({ executablePath: which("chromium"), args: QUIET_BROWSER });
  }
  // This channel speaks WebDriver BiDi, and so drives a stock Firefox. Playwright 1.66 sends a
  // command that the ESR lacks, which is why deno.json holds it back.
  return firefox.launch({
    channel: "moz-firefox",
    executablePath: which("firefox-esr"),
    downloadsPath: FIREFOX_DOWNLOADS,
  });
}

function which(program: string) {
  const found = new Deno.Command("sh", { args: ["-c", `command -v ${program}`] }).outputSync();
  return new TextDecoder().decode(found.stdout).trim();
}

/** Opens a tab. Disposing of it fails if the page has thrown, or has asked another origin for anything. */
export async function openTab(context: BrowserContext, url: string) {
  const page = await context.newPage();
  const mishaps: string[] = [];
  page.setDefaultTimeout(30_000);
  page.on("pageerror", (error) => mishaps.push(`${error.stack}`));
  page.on("console", (entry) => entry.type() === "error" && mishaps.push(entry.text()));
  page.on("request", (request) => {
    if (new URL(request.url()).origin !== new URL(url).origin) mishaps.push(request.url());
  });
  await page.goto(url);
  const tab = actionsOn(page);
  if (!url.endsWith(".txt")) await tab.shows("#state", /Ready|error/);
  return {
    ...tab,
    async [Symbol.asyncDispose]() {
      await page.close();
      assertEquals(mishaps, []);
    },
  };
}

/** Playwright hears nothing of what Firefox saves. A file is whole once its .part has gone. */
async function takeFirefoxDownload() {
  for (let tries = 0; tries < 300; tries++) {
    await new Promise((resolve) => setTimeout(resolve, 100));
    const paths = [...Deno.readDirSync(FIREFOX_DOWNLOADS)].map(({ name }) =>
      `${FIREFOX_DOWNLOADS}/${name}`
    );
    if (paths.length !== 1 || paths[0].endsWith(".part") || !Deno.statSync(paths[0]).size) continue;
    const bytes = Deno.readFileSync(paths[0]);
    Deno.removeSync(paths[0]);
    return bytes;
  }
  throw new Error("nothing was downloaded");
}

function actionsOn(page: Page) {
  const text = (selector: string) => page.locator(selector).innerText();
  const shows = async (selector: string, hasText: string | RegExp) => {
    await page.locator(selector, { hasText }).first().waitFor().catch(async () => {
      throw new Error(
        `${selector} never showed ${hasText}; the page says: ${await text("main")}\n${await text(
          "#notices",
        )}\n${await text("footer")}`,
      );
    });
  };
  const press = (name: string) => page.getByRole("button", { name, exact: true }).click();
  return {
    page,
    text,
    shows,
    press,
    prints: (output: string | RegExp) => shows(".xterm-rows", output),
    pick: (name: string) => page.getByRole("tab", { name }).click(),
    /** Pastes over the file. Firefox would take inserted text for keys, and indent it. */
    async write(source: string) {
      const editor = page.locator("#editor .cm-content");
      await editor.press("Control+a");
      await editor.evaluate((content, source) => {
        const clipboardData = { getData: () => source };
        content.dispatchEvent(Object.assign(new Event("paste"), { clipboardData }));
      }, source);
    },
    async type(line: string) {
      await page.locator("#terminal textarea").focus();
      await page.keyboard.type(`${line}\n`);
    },
    async edit(selector: string, value: string) {
      await page.locator(selector).first().click();
      await page.keyboard.type(`${value}\n`);
    },
    toggleBreakpoint: (line: number) =>
      page.locator(".cm-lineNumbers").getByText(`${line}`, { exact: true }).click(),
    async upload(button: string, name: string, content: Uint8Array | string) {
      const [chooser] = await Promise.all([page.waitForEvent("filechooser"), press(button)]);
      await chooser.setFiles({ name, mimeType: "text/plain", buffer: Buffer.from(content) });
    },
    async download(button: string) {
      if (IN_FIREFOX) return await press(button).then(takeFirefoxDownload);
      const [download] = await Promise.all([page.waitForEvent("download"), press(button)]);
      return Deno.readFileSync(await download.path());
    },
    /** Picks from the project menu, and answers the question that follows. */
    async choose(item: string, answer?: string) {
      await press("Project menu");
      await press(item);
      if (answer === undefined) return;
      await page.fill("#answer", answer);
      await page.keyboard.press("Enter");
    },
    async reload() {
      await shows("#saved", /^Saved/);
      await page.reload();
      await shows("#state", /Ready|error/);
    },
  };
}

/** Tests by name. Each has an origin of its own, in which it opens tabs. */
export type Stories = Record<
  string,
  (open: (link?: string) => ReturnType<typeof openTab>) => Promise<void>
>;
