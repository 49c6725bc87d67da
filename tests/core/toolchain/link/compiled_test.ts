// What the linker has for C: weak symbols, libraries, veneers and the debugging section.

import { assert, assertEquals, assertThrows } from "@std/assert";
import { libraryOf } from "../../../../core/toolchain/link/libraries.ts";
import {
  assemble,
  buildImage,
  configFromObject,
  DuckyError,
  link,
  MemoryStorage,
  parseObject,
  parseScript,
  writeObject,
} from "../../../../mod.ts";
import { FIXTURES } from "../../../support/cli.ts";
import { outcomeOf } from "../../../support/run_program.ts";
import { linkSources, sectionOf, wordsIn } from "../../../support/toolchain.ts";

const SCRIPT = parseScript("(0, ('.text', ['.text']), ('.data', ['.data', '.*_array']))");

const config = configFromObject({ cpu: { "check-frames": true } });
const statusOf = (sources, options?) =>
  outcomeOf(parseObject(writeObject(linkSources(sources, options).program)), { config }).status;
const library = (members) =>
  libraryOf(
    Object.entries(members).map(([name, source]) => ({ name, object: assemble(source).object })),
  );

Deno.test("a strong definition wins over weak ones, even in their own file; else the first", () => {
  const [first, second] = ["call f  .weak f  f: hlt 1", ".weak f  f: hlt 2"];
  assertEquals(statusOf(["li sp, 0x1000", first, second]), 1);
  assertEquals(statusOf(["li sp, 0x1000", first, ".global f  f: hlt 3", second]), 3);
  assertEquals(statusOf(["j f  g: hlt 1  .set f, g  .weak f", ".global f  f: hlt 3"]), 3);
  const { symbols } = linkSources([first, ".global f  f: hlt 3"]).program;
  assertEquals(symbols.map(({ global }) => global), [false, true]);
});

Deno.test("a weak reference that nobody defines is 0, wherever the program is loaded", () => {
  const source = `.weak w  la r0, w  lc r1, w  la r2, p  lw r2, r2  or r0, r1  or r0, r2  bnz bad
    li sp, 0x1000  la r1, stop  lw r1, r1  stw r0, r1  call w  bad: hlt 1  stop: hlt 7  p: .word w`;
  assertEquals([statusOf([source]), statusOf([source], { script: SCRIPT })], [7, 7]);
  assertEquals(linkSources([source]).program.absolutes, []);
});

Deno.test("library members are taken only when needed, whatever their order", () => {
  const libraries = [
    library({ c: ".global c  c: j b2", unused: ".global u  u: j missing", w: ".global w  w: nop" }),
    library({ b2: ".global b2  b2: hlt 5", b: ".global b  b: j c", own: ".global own  own: nop" }),
  ];
  const sources = [".weak w  la r0, w  la r0, own  j b", ".weak own  own: nop"];
  const [{ pieces }] = linkSources(sources, { libraries }).layout;
  assertEquals(pieces.map(({ input }) => input.name), ["0.o", "1.o", "b", "c", "b2"]);
  assertEquals(statusOf(sources, { libraries }), 5);
  assertThrows(() => linkSources(["j onw"], { libraries }), DuckyError, "did you mean own?");
});

Deno.test("an earlier library replaces a weak global that came with another member", () => {
  const libraries = [
    library({ a: ".global f  f: hlt 1" }),
    library({ b: ".weak g, f  g: f: hlt 2" }),
  ];
  assertEquals(statusOf(["la r0, g  j f"], { libraries }), 1);
});

Deno.test("_end and the bounds of the constructors are defined on demand", () => {
  const user = `nop .data .word _end, __init_array_start, __init_array_end
    .word __fini_array_start, __fini_array_end`;
  const part = (suffix, value) => `.section .init_array${suffix}, "rwl" .word ${value}`;
  const sources = [part("", 3), user, part(".200", 2), part(".00101", 1), ".section .bss .space 9"];
  assertEquals(
    wordsIn(sectionOf(linkSources(sources, { script: SCRIPT }).program, ".data").bytes),
    [0x209, 0x114, 0x120, 0x209, 0x209, 1, 2, 3],
  );
  assertEquals(statusOf(["j _end", ".global _end  _end: hlt 4"]), 4);
});

Deno.test("with .veneers, la, call and j reach any distance, under vm and from a disk", () => {
  const sources = [
    `.veneers  li sp, 0x1000  li r0, 1  li r1, 2  push 4  la r2, v  call far  .global back
     back: cmp sp, 0x1000 - 4  bne bad  hlt r0  bad: hlt 99`,
    ".space 3 << 20",
    `.veneers .global far  far: lw r3, fp[8]  add r0, r1  add r0, r3  lw r2, r2  add r0, r2  j leave`,
    ".space 3 << 20  .data .space 1 << 20",
    ".global leave, v  leave: ret  .data v: .word 8",
  ];
  assertEquals([statusOf(sources), statusOf(sources, { script: SCRIPT })], [15, 15]);
  const image = buildImage(linkSources(sources).program, { bio: true });
  assertEquals(outcomeOf(undefined, { storages: { 0: new MemoryStorage(image) } }).status, 15);
  const plain = sources.map((source) => source.replace(".veneers", ""));
  assertThrows(() => linkSources(plain), DuckyError, "the instruction reaches");
});

Deno.test("veneers that put more out of reach get more veneers, and near symbols get none", () => {
  const loads = "la r1, v  lw r1, r1  add r0, r1\n".repeat(3000);
  const sources = (
    gap,
  ) => [`.veneers ${loads} sub r0, 2990  hlt r0  .data .space ${gap} v: .word 1`];
  const textSize = (gap) => linkSources(sources(gap)).program.sections[0].size;
  assertEquals(textSize(1000), 36008);
  assert(textSize(0x80000 - 35000) > 36008);
  assertEquals(statusOf(sources(0x80000 - 35000)), 10);
});

Deno.test("debugging sections are joined, with linked addresses, and move nothing else", () => {
  const debug = (name) => `.section .ducky.debug  .byte 7  .word ${name}`;
  const sources = ["nop a: li r0, a .data .word 0", ".veneers nop .L1: nop"];
  for (const script of [undefined, parseScript("(0, ('.text', ['.text']), ('.rest', ['.*']))")]) {
    const plain = linkSources(sources, { script }).program;
    const { program, warnings } = linkSources(
      [`${debug("a")} .text ${sources[0]}`, `${sources[1]} ${debug(".L1")}`],
      { script },
    );
    assertEquals([...program.sections.pop().bytes], [7, 4, 0, 0, 0, 7, 12, 0, 0, 0]);
    assertEquals([program, warnings], [plain, []]);
  }
});

Deno.test("a stored object with weak symbols, veneers and a debugging section still links", () => {
  const object = parseObject(Deno.readFileSync(`${FIXTURES}/formats/object/compiled.o`));
  const strong = assemble(".global f  f: hlt r1").object;
  const { program } = link([{ name: "compiled.o", object }, { name: "f.o", object: strong }]);
  assertEquals(outcomeOf(program).status, 42);
  assertEquals(program.symbols.filter(({ name }) => name.startsWith(".L")), []);
  assertEquals(wordsIn(sectionOf(program, ".ducky.debug").bytes), [4]);
});
