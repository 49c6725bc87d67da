// Builds the C library into core/toolchain/library/generated/, so that the tools need no file of it
// at run time. With --check it changes nothing, and fails if what is there is out of date.

import { walkSync } from "@std/fs";
import { relative } from "node:path";
import { fileURLToPath } from "node:url";
import { type Diagnostic, DuckyError } from "../core/common/error.ts";
import type { ObjectFile } from "../core/object/model.ts";
import { writeObject } from "../core/object/write_object.ts";
import { assemble } from "../core/toolchain/asm/assemble.ts";
import { BUILT_IN } from "../core/toolchain/preprocess/file_finder.ts";
import { Messages } from "../tools/cli/messages.ts";

const TOOLCHAIN = fileURLToPath(new URL("../core/toolchain/", import.meta.url));
const HEADERS = "include/";
const messages = new Messages("libc");

/** By path within the library, in a fixed order. */
function readLibrary(): { headers: Map<string, string>; sources: Map<string, string> } {
  const folder = `${TOOLCHAIN}libc`;
  const [headers, sources] = [new Map<string, string>(), new Map<string, string>()];
  const names = [...walkSync(folder)].filter(({ isFile, name }) => isFile && /\.[chs]$/.test(name))
    .map(({ path }) => relative(folder, path).replaceAll("\\", "/"));
  for (const name of names.sort()) {
    const text = Deno.readTextFileSync(`${folder}/${name}`).replaceAll("\r\n", "\n");
    if (name.startsWith(HEADERS)) headers.set(name.slice(HEADERS.length), text);
    else sources.set(name, text);
  }
  return { headers, sources };
}

async function packObjects(sources: Map<string, string>): Promise<string[][]> {
  // The compiler reads the packed headers as it loads, so it must come after they are written.
  const { compileMembers } = await import("../core/toolchain/cc/compile.ts");
  const readFile = (path: string): string | undefined =>
    path.startsWith(BUILT_IN) ? sources.get(path.slice(BUILT_IN.length)) : undefined;
  const membersOf = (name: string, text: string): ObjectFile[] => {
    if (name.endsWith(".s")) return [assembleMember(name, text, readFile)];
    return compileMembers(text, {
      name,
      readFile,
      optimize: 2,
      debug: true,
      builtins: false,
      warnings: ["all", "extra", "error"],
    }).members;
  };

  const members: string[][] = [];
  const owners = new Map<string, string>();
  const failures: Diagnostic[] = [];
  for (const [path, text] of sources) {
    if (path.endsWith(".h")) continue;
    const name = BUILT_IN + path;
    try {
      for (const member of membersOf(name, text)) {
        const globals = member.symbols.filter(({ global }) => global).map(({ name }) => name);
        const taken = globals.find((global) => owners.has(global));
        if (taken) {
          throw new DuckyError(`${owners.get(taken)} defines ${taken} too`, { file: name });
        }
        for (const global of globals) owners.set(global, name);
        members.push([name, globals.join(" "), writeObject(member).toBase64()]);
      }
    } catch (error) {
      if (!(error instanceof DuckyError)) throw error;
      failures.push(...error.diagnostics);
    }
  }
  for (const failure of failures) messages.report(failure);
  if (failures.length > 0) Deno.exit(1);
  return members;
}

function assembleMember(
  name: string,
  text: string,
  readFile: (path: string) => string | undefined,
): ObjectFile {
  const { object, warnings } = assemble(`${text}\n.veneers\n`, { name, readFile, lines: true });
  if (warnings.length > 0) throw new DuckyError(warnings);
  for (const symbol of object.symbols) if (symbol.global) symbol.weak = true;
  return object;
}

function update(name: string, pack: object): void {
  const content = `${JSON.stringify(pack, undefined, 1)}\n`;
  const path = `${TOOLCHAIN}library/generated/${name}`;
  if (!Deno.args.includes("--check")) return Deno.writeTextFileSync(path, content);
  if (Deno.readTextFileSync(path) === content) return;
  messages.say(`${name} is out of date; run \`deno task libc\``);
  Deno.exit(1);
}

const { headers, sources } = readLibrary();
update("headers.json", Object.fromEntries(headers));
update("sources.json", Object.fromEntries(sources));
update("objects.json", await packObjects(sources));
