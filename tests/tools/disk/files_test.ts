import { assert, assertEquals, assertNotEquals, assertStringIncludes } from "@std/assert";
import { buildDisk } from "../../../core/disk/fat/format.ts";
import { DiskFile } from "../../../core/host/disk_file.ts";
import { contents, image, noise, surgeon } from "../../core/disk/fat/support.ts";
import { type Workspace, workspace } from "./support.ts";

const paths = (folder: Workspace) => [...contents(folder.read("d.img")).keys()].sort();
const diskWith = (...paths: string[]) =>
  buildDisk({ size: 1 << 18, entries: paths.map((path) => ({ path, content: path })) });

Deno.test("format gives the same bytes whatever the host's order, times and zone", async () => {
  using folder = workspace();
  folder.write("k.img", image(3));
  const names = ["b/long name 1", "b/long name 2", "a", "c"];
  for (const name of names) folder.write(`one/${name}`, name);
  for (const name of names.toReversed()) {
    Deno.utimeSync(folder.write(`two/${name}`, name), 9e8, 9e8);
  }
  await folder.ok("format 1.img --size 1M --boot k.img --from one/");
  await folder.ok("format 2.img --size 1M --boot k.img --from two", { env: { TZ: "Asia/Tokyo" } });
  assertEquals(folder.read("1.img"), folder.read("2.img"));
});

Deno.test("time stamps honour SOURCE_DATE_EPOCH", async () => {
  using folder = workspace();
  folder.write("root/a", "");
  const options = { env: { SOURCE_DATE_EPOCH: "1700000000" }, permissions: ["-RWE"] };
  await folder.ok("format d.img --size 1M --from root", options);
  await folder.ok("put d.img root/a b", options);
  await folder.ok("mkdir d.img c", options);
  const times = JSON.parse(await folder.ok("ls d.img --json")).map((e: { modified: string }) =>
    e.modified
  );
  assertEquals(times, Array(3).fill("2023-11-14T22:13:20.000Z"));
  await folder.refused("mkdir d.img e", "seconds", {
    ...options,
    env: { SOURCE_DATE_EPOCH: "now" },
  });
});

Deno.test("--boot takes an executable as it takes its image", async () => {
  using folder = workspace();
  folder.write("k.s", ".text\n_start: hlt 7\n.global _start\n");
  for (const line of ["as k.s -o k.o", "ld k.o -o k", "img k --bio -o k.img"]) {
    const [tool, ...args] = line.split(" ");
    assertEquals((await folder.run(tool, args)).status, 0, line);
  }
  await folder.ok("format d.img --size 1M --boot k");
  await folder.ok("format e.img --size 1M --boot k.img");
  assertEquals(folder.read("d.img"), folder.read("e.img"));
  await folder.refused("boot d.img k.o", "link it");
  await folder.refused("boot d.img k.s", "not an executable or an image");
});

Deno.test("the VM boots a formatted disk, and then the kernel that replaces the first", async () => {
  using folder = workspace();
  folder.write("root/file", "kept");
  for (
    const [code, line] of [[7, "format d.img --size 1M --from root --boot -"], [9, "boot d.img"]]
  ) {
    const object = await folder.run("as", [], {
      stdin: `.text\n.global _start\n_start: hlt ${code}\n`,
    });
    const program = await folder.run("ld", [], { stdin: object.bytes });
    await folder.ok(String(line), { stdin: program.bytes });
    const { status, stderr } = await folder.run("vm", ["--disk", "d.img", "--max-steps", "100000"]);
    assertEquals(status, code, stderr);
  }
  assertEquals(await folder.ok("get d.img file"), "kept");
});

Deno.test("format takes a blank disk, and one that fails keeps the old disk", async () => {
  using folder = workspace();
  folder.write("root/large", noise(300_000));
  await folder.refused("format d.img", "needs --size", { status: 2 });
  await folder.refused("format d.img --size 256K --from root", "no room");
  await folder.ok("create d.img --size 256K");
  await folder.refused("ls d.img", "format it first");
  await folder.ok("format d.img");
  await folder.refused("format d.img", "give -f");
  await folder.refused("format d.img -f --from root", "no room");
  await folder.refused("format d.img -f --from .", "the disk itself");
  await folder.refused("format d.img -f --label a.b", "cannot be a label");
  await folder.refused("format d.img -f --size 8K", "too small");
  await folder.refused("format d.img -f --size 3G --fat 16", "too large for FAT16");
});

Deno.test("put, mkdir and rm treat paths as cp, mkdir and rm do", async () => {
  using folder = workspace();
  folder.write("d.img", diskWith("dir/old"));
  folder.write("src/f", "text");
  Deno.symlinkSync("f", folder.path("src/link"));
  for (
    const rest of ["src/f", "src/f DIR", "src/f dir/g", "-r src/", "-r src copy", "-r src/. dir"]
  ) {
    await folder.ok(`put d.img ${rest}`);
  }
  await folder.refused("put d.img src", "give -r");
  await folder.refused("put d.img src/f nowhere/", "no such folder");
  await folder.refused("mkdir d.img a/b", "mkdir -p");
  await folder.refused("mkdir d.img dir", "already exists");
  await folder.refused("rm d.img src", "not empty");
  await folder.refused("rm d.img -r /", "root folder");
  await folder.ok("mkdir d.img -p a/b");
  await folder.ok("rm d.img -r src");
  assertEquals(
    paths(folder).join(" "),
    "/a /a/b /copy /copy/f /copy/link /dir /dir/f /dir/g /dir/link /dir/old /f",
  );
  assertEquals(await folder.ok("get d.img /dir/link"), "text");
  assertEquals(await folder.ok("ls d.img dir/old"), "         7  1980-01-01 00:00  old\n");
});

Deno.test("put -r of a tree with one fault copies none of it", async () => {
  using folder = workspace();
  folder.write("d.img", diskWith("tree/a"));
  folder.write("tree/a", "would replace the old one");
  const faults: [string, (path: string) => void][] = [
    ["differ only in case", (path) => Deno.writeTextFileSync(path.replace(/z$/, "A"), "")],
    ["cannot hold ?", (path) => Deno.mkdirSync(`${path}?`)],
    ["no room", (path) => Deno.writeFileSync(path, noise(1 << 18))],
    ["a link to a folder", (path) => Deno.symlinkSync(".", path)],
    ["no such file", (path) => Deno.symlinkSync("missing", path)],
  ];
  for (const [cause, plant] of faults) {
    plant(folder.path("tree/z"));
    await folder.refused("put d.img -r tree", cause);
    Deno.removeSync(folder.path("tree"), { recursive: true });
    folder.write("tree/a", "would replace the old one");
  }
});

Deno.test("get -r merges into a folder, and get copies into one", async () => {
  using folder = workspace();
  folder.write("d.img", diskWith("top/a", "top/sub/b", "top/new/c"));
  for (const name of ["a", "sub/mine"]) folder.write(`out/${name}`, "mine");
  await folder.ok("get d.img -r TOP -o out");
  await folder.ok("get d.img top/a -o out/sub");
  assertEquals(
    ["a", "sub/b", "new/c", "sub/mine", "sub/a"].map((name) => folder.text(`out/${name}`)),
    ["top/a", "top/sub/b", "top/new/c", "mine", "top/a"],
  );
  assertEquals([...Deno.readDirSync(folder.path("out"))].length, 3);
});

Deno.test("get keeps the times of files and folders", async () => {
  using folder = workspace();
  const modified = new Date("2001-02-03T04:05:06Z");
  const entries = [{ path: "dir/f", content: "", modified }];
  folder.write("d.img", buildDisk({ size: 1 << 18, entries }));
  await folder.ok("get d.img dir/f -o one");
  await folder.ok("get d.img -r / -o all");
  for (const name of ["one", "all/dir", "all/dir/f"]) {
    assertEquals(Deno.statSync(folder.path(name)).mtime, modified, name);
  }
});

Deno.test("no output replaces a disk in use, nor a formatted one without -f, and modes stay", async () => {
  using folder = workspace();
  folder.write("d.img", diskWith("e.img"));
  const other = folder.write("e.img", diskWith("precious"));
  Deno.chmodSync(other, 0o666);
  const lines = [
    "get d.img e.img -o e.img",
    "get d.img -r / -o .",
    "read d.img --block 0 -o e.img",
  ];
  {
    using _held = DiskFile.open(other, { writable: true });
    await Promise.all(lines.map((line) => folder.refused(`${line} -f`, "in use")));
  }
  await Promise.all(lines.map((line) => folder.refused(line, "-f replaces it")));
  assertEquals(folder.read("e.img"), diskWith("precious"));
  await folder.ok("get d.img -r / -o . -f");
  assertEquals([folder.text("e.img"), Deno.statSync(other).mode! & 0o777], ["e.img", 0o666]);
});

Deno.test("get -r never leaves its target, by a name or by a link, nor replaces the disk", async () => {
  using folder = workspace();
  for (const name of ["..", "../escape", "/escape", "..\\escape"]) {
    const disk = diskWith("fine", "evil/escape");
    surgeon(disk).rename("/evil", name);
    folder.write("d.img", disk);
    await folder.refused("get d.img -r / -o out", "not safe to copy");
  }
  folder.write("d.img", diskWith("dir/escape", "d.img"));
  Deno.mkdirSync(folder.path("out"));
  Deno.symlinkSync("..", folder.path("out/dir"));
  await folder.refused("get d.img -r / -o out", "a link is in the way");
  await folder.refused("get d.img -r / -o .", "the disk itself");
});

Deno.test("no command prints a control character from a disk", async () => {
  using folder = workspace();
  const disk = diskWith("evil");
  const name = "\x1b[2J\x9b\u202e\n";
  surgeon(disk).rename("/evil", name);
  folder.write("d.img", disk);
  for (const line of ["ls d.img", "ls d.img -r --json", "check d.img", "get d.img -r / -o out"]) {
    const { stdout, stderr } = await folder.disk(line);
    assertStringIncludes(stdout + stderr, "[2J");
    assert(/^[ -~\n]*$/.test(stdout + stderr), line);
  }
  assertEquals(JSON.parse(await folder.ok("ls d.img --json"))[0].name, name);
});

Deno.test("check lists all damage, and get from a damaged disk leaves nothing behind", async () => {
  using folder = workspace();
  const disk = diskWith("a", "b", "dir/sub/c");
  const { chain, entry, link } = surgeon(disk);
  link(chain("/b")[0], chain("/b")[0]);
  entry("/dir/sub/c").size = 1 << 30;
  folder.write("d.img", disk);
  const { status, stdout } = await folder.disk("check d.img --repair");
  assertEquals([status, stdout.match(/damage: \S+/g)], [1, ["damage: /b:", "damage: /dir/sub/c:"]]);
  await folder.refused("get d.img b -o out", "cycle");
  await folder.refused("get d.img -r / -o out", "cycle");
  assertEquals(folder.read("d.img"), disk);
});

Deno.test("check --repair frees what an interrupted write left", async () => {
  using folder = workspace();
  const disk = diskWith("a");
  surgeon(disk).link(100, 0xFFF);
  folder.write("d.img", disk);
  assertNotEquals((await folder.disk("check d.img")).status, 0);
  await folder.ok("check d.img --repair");
  assertEquals(folder.read("d.img"), diskWith("a"));
});
