import { assertEquals, assertStringIncludes } from "@std/assert";
import { recognise } from "../../../core/formats/recognise.ts";
import { writeArchive } from "../../../core/toolchain/link/archive.ts";
import { FIXTURES, runTool, scratch } from "../../support/cli.ts";
import { fixture } from "../../support/toolchain.ts";

const stored = (path: string) => Deno.readFileSync(`${FIXTURES}/formats/${path}`);
const latin1 = (text: string) => Uint8Array.from(text, (each) => each.charCodeAt(0));

/** Each is named for its kind, and perhaps a variety. */
const FILES = {
  "source": fixture("hello.s"),
  "object": fixture("built/hello.o"),
  "executable": fixture("built/hello"),
  "oldObject": fixture("built/hello.o").with(2, 2),
  "archive": await writeArchive([{ name: "hello.o", bytes: fixture("built/hello.o") }]),
  "script": fixture("plain.ld"),
  "configuration.ini": fixture("console.conf"),
  "configuration.yaml": stored("config/v1.yaml"),
  "hdt": fixture("built/described.hdt"),
  "image": fixture("built/hello.img"),
  "disk": stored("disk_v1.img"),
  "blank": new Uint8Array(4096),
  "snapshot": stored("snapshot/v1.snap"),
  "recording": stored("recording/v1.rec"),
  "profile.json": latin1('{"format":"ducky-profile"}'),
  "profile.binary": latin1("DUCKPROF\x01\0\0\0"),
  "pickle.2": latin1("\x80\x02cducky.snapshot\n"),
  "pickle.0": latin1("ccopy_reg\n_reconstructor\n"),
  "elf": latin1("\x7FELF\x02\x01\x01\0"),
  "empty": new Uint8Array(),
  "empty.saved": latin1("\xEF\xBB\xBF\r\n"),
};

Deno.test("every format is recognised by its content, and other files are not", () => {
  for (const [name, bytes] of Object.entries(FILES)) {
    assertEquals(recognise(bytes), name.split(".")[0]);
  }
  assertEquals(recognise(latin1("Dear Ducky,\n")), undefined);
  assertEquals(recognise(fixture("pattern.dat")), undefined);
});

const REFUSALS = {
  "as object -o out": "this is an object, not assembly source; `ld` links it",
  "as configuration.yaml": "looks like a machine configuration, not assembly source; `vm --machine",
  "ld source": "this is assembly source, not an object; `as` assembles it",
  "ld main.c": "this is C source, not an object; `cc` compiles it",
  "cc snapshot": "this is a snapshot, not C, assembly or an object",
  "ld -i elf": "this is an ELF file",
  "ld object --script executable": "this is an executable, not a linker script; `vm` runs it",
  "img archive": "this is an archive (gzip or ar), not an executable; `ld`",
  "img -H hdt": "this is an HDT, not a machine configuration; `hdt show`",
  "objdump image": "this is a boot image, not an object or an executable; `disk boot`",
  "hdt build source": "looks like assembly source, not a machine configuration",
  "hdt show configuration.ini":
    "this is a machine configuration, not an HDT; `vm --machine-config`",
  "disk ls snapshot": "this is a snapshot, not a FAT disk; `vm --restore`",
  "disk boot disk script": "this is a linker script, not an executable or an image; `ld --script`",
  "disk format new --size 1M --boot empty": "this is empty; an executable or an image was expected",
  "disk info executable": "warning: this is an executable; `vm` runs it",
  "vm disk": "this is a formatted disk, not a program; `vm --disk`",
  "vm --restore recording": "this is a recording, not a snapshot; `vm --replay`",
  "vm --replay profile.json": "this is a profile, not a recording; `profile`",
  "vm executable --hdt pickle.2": "this is a Python pickle, not an HDT",
  "vm executable --machine-config blank": "looks like a blank disk, not a machine configuration",
  "dbg snapshot": "this is a snapshot, not a program",
  "profile executable": "this is an executable, not a profile",
  "coredump oldObject": "older format of the original Ducky, not a snapshot; assemble its source",
};

Deno.test("each tool says what it was given, and which tool takes it", async () => {
  using folder = scratch();
  for (const [name, bytes] of Object.entries(FILES)) folder.write(name, bytes);
  folder.write("main.c", "int main(void) { return 0; }");
  await Promise.all(
    Object.entries(REFUSALS).map(async ([line, message]) => {
      const [tool, ...args] = line.split(" ");
      assertStringIncludes((await folder.run(tool, args)).stderr, message);
    }),
  );
});

Deno.test("stdin is recognised with no permission, and an empty pipe suggests -o -", async () => {
  const piped = async (stdin) => (await runTool("ld", [], { stdin, permissions: [] })).stderr;
  assertStringIncludes(await piped(FILES.hdt), "<stdin>: error: this is an HDT, not an object");
  assertStringIncludes(await piped(""), "`as x.s -o -`");
});

Deno.test("a file of the right kind keeps its own errors, beside one of the wrong kind", async () => {
  using folder = scratch();
  folder.write("a.s", "li r0\nbad\n");
  folder.write("b.s", FILES.snapshot);
  const { stderr } = await folder.run("as", ["a.s", "b.s"]);
  assertEquals(stderr.match(/^\S+(?= error:)/gm), ["a.s:1:6:", "a.s:2:1:", "b.s:"]);
  const damaged = await runTool("coredump", [], { stdin: FILES.snapshot.subarray(0, 100) });
  assertStringIncludes(damaged.stderr, "the snapshot is damaged");
});
