// Makes the workbench's static files from a checkout, with `deno bundle`.

import { fileURLToPath } from "node:url";
import { DuckyError } from "../../core/common/error.ts";
import { readFile } from "../../core/host/files.ts";
import { readExamples } from "./examples.ts";
import { EXAMPLES_FILE, MANUAL_FILE, type ManualPage, WORKER_FILE } from "./protocol.ts";

const ENTRIES = { "workbench.js": "main.ts", [WORKER_FILE]: "worker/main.ts" };
const STYLES = ["theme", "controls", "layout", "editor", "panels", "debugging", "reading", "phone"];

interface Library {
  name: string;
  version: string;
  localPath: string;
  dependencies: string[];
}

export async function buildSite(): Promise<Map<string, Uint8Array>> {
  const libraries = await librariesOf(Object.values(ENTRIES));
  // One at a time: the first use fetches Deno's bundler, which fails if another does so too.
  const bundles = [];
  for (const [name, entry] of Object.entries(ENTRIES)) bundles.push(await bundle(entry, name));
  const xterm = libraries.find(({ name }) => name === "@xterm/xterm")!;
  const styles = [
    `${xterm.localPath}/css/xterm.css`,
    ...STYLES.map((name) => pathOf(`styles/${name}.css`)),
  ];
  const files = {
    ...Object.fromEntries(bundles.flat()),
    "workbench.css": styles.map(readText).join("\n"),
    [EXAMPLES_FILE]: JSON.stringify(readExamples(pathOf("../../examples"))),
    [MANUAL_FILE]: JSON.stringify(readManual()),
    "icon.svg": readText(pathOf("icon.svg")),
    "licences.txt": licences(libraries),
    "index.html": readText(pathOf("index.html")),
  };
  const encoder = new TextEncoder();
  return new Map(Object.entries(files).map(([name, text]) => [name, encoder.encode(text)]));
}

/** The entry under `name`, and a file for each part that it imports only when that is used. */
async function bundle(entry: string, name: string): Promise<[name: string, text: string][]> {
  const folder = Deno.makeTempDirSync({ prefix: "ducky-workbench-" });
  try {
    const flags = ["--platform=browser", "--minify", "--code-splitting", "--outdir", folder];
    await deno("bundle", ...flags, pathOf(entry));
    return Array.from(Deno.readDirSync(folder), (file) => [
      file.name === "main.js" ? name : file.name,
      readText(`${folder}/${file.name}`),
    ]);
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
}

function readManual(): ManualPage[] {
  const names = Array.from(Deno.readDirSync(pathOf("../../docs")), ({ name }) => `docs/${name}`);
  return ["README.md", ...names.filter((name) => name.endsWith(".md")).sort()]
    .map((path) => ({ path, text: readText(pathOf(`../../${path}`)) }));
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
  const theirs = libraries.map(({ name, version, localPath }) => {
    const file = [...Deno.readDirSync(localPath)].find((each) => /^licen[cs]e/i.test(each.name))!;
    return `${name} ${version}\n\n${readText(`${localPath}/${file.name}`)}`;
  });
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
