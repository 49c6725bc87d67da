// Makes the workbench's static files from a checkout, with `deno bundle`.

import { fileURLToPath } from "node:url";
import { DuckyError } from "../../core/common/error.ts";
import { readFile } from "../../core/host/files.ts";
import { readExamples } from "./examples.ts";
import { EXAMPLES_FILE, WORKER_FILE } from "./protocol.ts";

const ENTRIES = ["main.ts", "worker/main.ts"];
const STYLES = ["theme", "controls", "layout", "editor", "panels"];

interface Library {
  name: string;
  version: string;
  localPath: string;
  dependencies: string[];
}

export async function buildSite(): Promise<Map<string, Uint8Array>> {
  const [page, worker] = await Promise.all(ENTRIES.map(bundle));
  const libraries = await librariesOf(ENTRIES);
  const xterm = libraries.find(({ name }) => name === "@xterm/xterm")!;
  const styles = [
    `${xterm.localPath}/css/xterm.css`,
    ...STYLES.map((name) => pathOf(`styles/${name}.css`)),
  ];
  const files = {
    "workbench.js": page,
    [WORKER_FILE]: worker,
    "workbench.css": styles.map(readText).join("\n"),
    [EXAMPLES_FILE]: JSON.stringify(readExamples(pathOf("../../examples"))),
    "icon.svg": readText(pathOf("icon.svg")),
    "licences.txt": licences(libraries),
    "index.html": readText(pathOf("index.html")),
  };
  const encoder = new TextEncoder();
  return new Map(Object.entries(files).map(([name, text]) => [name, encoder.encode(text)]));
}

function bundle(entry: string): Promise<string> {
  return deno("bundle", "--platform=browser", "--minify", pathOf(entry));
}

/** The npm packages that the entries import, and those that these need. */
async function librariesOf(entries: string[]): Promise<Library[]> {
  const graphs = await Promise.all(entries.map((entry) => deno("info", "--json", pathOf(entry))));
  const found = new Map<string, Library>();
  for (const { modules, npmPackages } of graphs.map((text) => JSON.parse(text))) {
    const add = (id: string): void => {
      found.set(id, npmPackages[id]);
      npmPackages[id].dependencies.forEach(add);
    };
    for (const { npmPackage } of modules) if (npmPackage) add(npmPackage);
  }
  return [...found.values()].sort((a, b) => a.name.localeCompare(b.name, "en"));
}

/** Whoever hosts the files passes the libraries on, and their licences ask to go with them. */
function licences(libraries: Library[]): string {
  const theirs = libraries.map(({ name, version, localPath }) =>
    `${name} ${version}\n\n${readText(`${localPath}/LICENSE`)}`
  );
  return [`Ducky\n\n${readText(pathOf("../../LICENSE"))}`, ...theirs].join("\n\n");
}

async function deno(subcommand: string, ...rest: string[]): Promise<string> {
  const args = [subcommand, "--quiet", "--config", pathOf("../../deno.json"), ...rest];
  const { success, stdout, stderr } = await new Deno.Command(Deno.execPath(), { args }).output();
  const [output, errors] = [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes));
  if (!success) throw new DuckyError(`cannot build the workbench: ${errors.trim()}`);
  return output;
}

function pathOf(name: string): string {
  return fileURLToPath(new URL(name, import.meta.url));
}

function readText(path: string): string {
  return new TextDecoder().decode(readFile(path));
}
