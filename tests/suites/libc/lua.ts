// Lua's own interpreter, with all its libraries, runs a script from a FAT disk.

import { assertEquals } from "@std/assert";
import { assertFsckClean, peer } from "../../core/disk/fat/support.ts";
import { quietly } from "../../core/toolchain/libc/support.ts";
import { scratch } from "../../support/cli.ts";
import { debianSource } from "./debian.ts";

const INPUT = "12.5 and the rest\nof the input";

export async function runLua() {
  using folder = scratch();
  const source = `${debianSource("lua5.4")}/src`;
  const files = [...Deno.readDirSync(source)].map(({ name }) => `${source}/${name}`)
    .filter((path) => path.endsWith(".c") && !path.endsWith("/luac.c")).sort();
  await quietly(folder, "cc", "-O2", ...files, "-lm", "-o", "lua");
  peer(folder.root, "gcc", "-w", ...files, "-lm", "-o", "host");

  folder.write("tree/script.lua", Deno.readFileSync(new URL("script.lua", import.meta.url)));
  folder.write("tree/pond.lua", "return { greet = function(name) return 'hello ' .. name end }");
  folder.write("tree/notes/old.txt", "");
  folder.write("input", INPUT);
  await quietly(folder, "disk", ..."format lua.img --size 4M --boot lua --from tree".split(" "));

  const settings = ["arg1=script.lua", "arg2=first", "POND=deep"]
    .flatMap((each) => ["--set-option", `arguments:${each}`]);
  const more = ["--set-option", "memory:size=128M"];
  const ours = await folder.run("vm", ["--disk", "lua.img", ...settings, ...more], {
    stdin: INPUT,
  });
  const script = "POND=deep ../host script.lua first < ../input; echo $?";
  assertEquals(`${ours.stdout}${ours.status}\n`, peer(folder.path("tree"), "sh", "-c", script));

  assertFsckClean(folder.root, "lua.img");
  await quietly(folder, "disk", ..."get lua.img -r / -o after".split(" "));
  peer(folder.root, "diff", "-r", "tree", "after");
  console.log("lua: booted from a disk, it prints and writes what it does on the host");
}
