import { DuckyError } from "../core/common/error.ts";
import { plural } from "../core/common/text/numbers.ts";
import { onFile, statIfPossible } from "../core/host/files.ts";
import { replaceFile } from "../core/host/replace.ts";
import { command } from "./cli/command.ts";
import { UsageError } from "./cli/flags.ts";
import { main } from "./cli/tool.ts";
import { loadSite, respond, type Site } from "./serve/site.ts";
import { interruption, listen, LOOPBACK } from "./vm/network/http.ts";
import { NETWORK_FLAGS } from "./vm/network_flags.ts";

const DEFAULT_PORT = 8000;

export const tool = command({
  name: "serve",
  summary: "open the workbench: an editor, a machine and a debugger in the browser",
  args: "",
  details: "The machine runs in the browser. The server only hands out the page, until Ctrl-C.",
  example: "serve\nserve --export public",
  flags: {
    host: { value: "HOST", help: `listen here; the default is ${LOOPBACK}` },
    port: { ...NETWORK_FLAGS.port, help: `the default is ${DEFAULT_PORT}; 0 is any free one` },
    export: { value: "DIR", help: "write the page as static files, for any web host" },
    force: { short: "f", help: "with --export: replace files that are not the workbench's" },
  },
  async run({ flags, messages }): Promise<void> {
    const { host, port, export: folder } = flags;
    if (folder && (host !== undefined || port !== undefined)) {
      throw new UsageError("--export starts no server, so it takes no --host or --port");
    }
    const site = await loadSite().catch((error) => {
      if (!(error instanceof Deno.errors.NotCapable)) throw error;
      throw new DuckyError("cannot build the workbench: run deno with -A");
    });
    if (folder) {
      if (!flags.force) refuseStrangers(site, folder);
      onFile(folder, "write", () => Deno.mkdirSync(folder, { recursive: true }));
      for (const [name, bytes] of site) replaceFile(`${folder}/${name}`, bytes, flags.force);
      return messages.detail(`wrote ${plural(site.size, "file")} to ${folder}`);
    }
    const interrupted = interruption();
    const where = { host: host ?? LOOPBACK, port: port ?? DEFAULT_PORT };
    const address = listen(where, (request) => respond(site, request));
    if (!flags.quiet) messages.say(`serve: the workbench is at http://${address}/`);
    await interrupted;
  },
});

/** An earlier export may be replaced, but not somebody's own index.html. */
function refuseStrangers(site: Site, folder: string): void {
  const exists = (name: string): boolean => statIfPossible(`${folder}/${name}`) !== undefined;
  const stranger = exists("workbench.js") ? undefined : site.keys().find(exists);
  if (!stranger) return;
  const file = `${folder}/${stranger}`;
  throw new DuckyError("this is not the workbench's; choose another folder, or give -f", { file });
}

if (import.meta.main) await main(tool);
