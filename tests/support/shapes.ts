// Statements for programs.ts that do not return where they were called from, or that use the system
// coprocessor. Each may change r12 to r15.

import { PTE } from "../../core/isa/architecture.ts";

/** What the generator lends: each of its functions makes a random piece of assembly. */
export interface Kit {
  random;
  label(): string;
  data(): string;
  pointer(): string;
  address(): number;
  arithmetic(): string;
  access(base?: string): string;
}

export function controlShapes({ random, label, data, arithmetic, access }: Kit) {
  /** Only a function without calls is inlined. */
  const maybeCall = (leaf = label(), over = label()) =>
    random.chance(50) ? "" : `la r12, ${leaf}  call r12  j ${over}  ${leaf}: ret  ${over}:`;
  const seldom = (skip) => `mov r12, ${data()}  and r12, ${random.pick([0, 1, 7])}  bnz ${skip}`;
  return [
    // A changed return address.
    (f = label(), done = label(), after = label()) =>
      `call ${f}  ${arithmetic()}  j ${after}
       ${f}: ${maybeCall()}  ${seldom(done)}  lw r12, sp[4]  add r12, 4  stw sp[4], r12
       ${done}: ${arithmetic()}  ret  ${after}:`,
    // longjmp.
    (outer = label(), inner = label(), done = label(), landing = label(), after = label()) =>
      `mov r14, sp  mov r15, fp  call ${outer}  ${arithmetic()}  ${landing}: j ${after}
       ${outer}: push ${data()}  call ${inner}  pop ${data()}  ret
       ${inner}: ${seldom(done)}  mov sp, r14  mov fp, r15  la r12, ${landing}  j r12
       ${done}: ${access()}  ret  ${after}:`,
    // Two stacks, which take turns through one function.
    (swap = label(), other = label(), again = label(), after = label()) =>
      `mov r14, sp  sub r14, 0x208  la r12, ${other}  stw r14[4], r12  li r15, ${
        1 + random.below(9)
      }
       ${again}: call ${swap}  ${arithmetic()}  dec r15  bnz ${again}  j ${after}
       ${other}: ${access()}  call ${swap}  ${arithmetic()}  j ${other}
       ${swap}: ${maybeCall()}  swp sp, r14  ret  ${after}:`,
    // Recursion, at times deeper than the JIT lets the host's stack go.
    (f = label(), bottom = label(), after = label()) =>
      `li r14, ${random.pick([3, 30, 900])}  call ${f}  j ${after}
       ${f}: dec r14  bz ${bottom}  push ${data()}  call ${f}  pop r12  add r1, r12
       ${bottom}: ${arithmetic()}  ret  ${after}:`,
    // Code that is rewritten under a caller.
    (f = label(), patched = label(), done = label(), after = label()) =>
      `call ${f}  ${patched}: xor r1, 1  j ${after}
       ${f}: ${maybeCall()}  ${seldom(done)}  la r12, ${patched}  stb r12[3], ${data()}
       ${done}: ret  ${after}:`,
    // A tail call.
    (first = label(), second = label(), after = label()) =>
      `call ${second}  call ${first}  j ${after}
       ${first}: ${arithmetic()}  j ${second}
       ${second}: ${maybeCall()}  ${access()}  ret  ${after}:`,
    // Threaded code, where each primitive ends in a jump of its own.
    (thread = label(), after = label(), words = Array.from({ length: 7 }, label)) =>
      `la r14, ${thread}  lw r12, r14  j r12
       ${thread}: .word ${Array.from({ length: 12 }, () => random.pick(words))}, ${after}
       ${
        words.map((word) => `${word}: ${arithmetic()}  add r14, 4  lw r12, r14  j r12`).join("\n")
      }  ${after}:`,
    // A handler that leaves by `ret`.
    () => `int 31  ${arithmetic()}`,
  ];
}

/** Two address spaces. Each maps memory to itself in small pages, and again here in one large page. */
export const ALIAS = 0x400000;
const ROOTS = [0x30000, 0x31000];
const secondTable = (root) => root + 0x2000;
/** A function that lies across two pages. Another version of it lies `OTHER_FRAME` further on. */
const OVERLAY = 0x38FF0;
const OTHER_FRAME = 0x2000;
const ALL_RIGHTS = PTE.valid | PTE.read | PTE.write | PTE.execute | PTE.user;

const leafOf = (root, address) => ALIAS + secondTable(root) + 4 * (address >> 12);

export function systemShapes(kit: Kit, stack: number) {
  const { random, label, data, pointer, address, arithmetic, access } = kit;
  const flip = (entry, bits) => `lc r12, ${entry}  lw r13, r12  xor r13, ${bits}  stw r12, r13`;
  const seldom = (code, skip = label()) =>
    `mov r12, ${data()}  and r12, ${random.pick([0, 3, 31])}  bnz ${skip}  ${code}  ${skip}:`;
  const leaf = (...addresses) => leafOf(random.pick(ROOTS), random.pick(addresses));
  const anyLeaf = () => leaf(address(), address(), 0x20000, 0x21000, stack - 4, OVERLAY + 0x20);
  const overlay = () => `li r12, ${OVERLAY}  call r12`;
  return [
    () =>
      seldom(flip(anyLeaf(), random.pick([PTE.read, PTE.write, PTE.execute, PTE.user, PTE.valid]))),
    () =>
      seldom(
        `lc r12, ${anyLeaf()}  lw r13, r12  add r0, r13  and r13, ~${
          random.pick([8, 16, 24])
        }  stw r12, r13`,
      ),
    () => `${access()}  ${seldom(flip(leaf(address()), OTHER_FRAME))}  ${access()}`,
    () => `${overlay()}  ${seldom(flip(leaf(OVERLAY, OVERLAY + 0x20), OTHER_FRAME))}  ${overlay()}`,
    // One root comes to share the other's second table, or stops.
    () => seldom(flip(ALIAS + random.pick(ROOTS), 0x1000)),
    (base = pointer()) => `lc ${base}, ${ALIAS + address()}  ${access(base)}  ${access()}`,
    (patched = label()) =>
      `${seldom(`la r12, ${patched}  lc r13, ${ALIAS}  or r12, r13  stb r12[3], ${data()}`)}
       ${patched}: xor r1, 1`,
    () => `${overlay()}  int 29  ${overlay()}  ${access()}`,
    // A function that returns in the other space.
    (f = label(), after = label()) =>
      `${access()}  call ${f}  ${access()}  ${overlay()}  j ${after}
       ${f}: ctr r12, r4  xor r12, 0x1000  ctw r4, r12  ret  ${after}:`,
    () => `ctr ${data()}, r${5 + random.below(4)}  ${arithmetic()}`,
    () => `li r12, ${1 + random.below(40)}  ctw r8, r12`,
    () => `ctw r${random.pick([5, 6])}, ${data()}  ctr ${data()}, r${random.pick([0, 1, 5, 6, 9])}`,
    // The timer may run out at the very instruction that sets it again, or while H is clear.
    () =>
      `li r12, ${1 + random.below(3)}  li r13, ${random.pick([0, 200, -1])}  ${
        random.pick(["", "cli"])
      }
       ctw r8, r12  ${arithmetic()}  ctw r8, r13  ${arithmetic()}  sti`,
    () => "int 27",
  ];
}

/** Runs with r0 as the core's vector table. Its handlers are used through the large page. */
export function systemPrologue({ random, arithmetic }: Kit, memorySize: number) {
  const version = (name, n) =>
    `${name}: li r12, ${3 + n}  ${name}_again: add r1, ${5 + n}  ${arithmetic()}  xor r2, r1
     add r1, ${7 + n}  dec r12  bnz ${name}_again  ret`;
  const copy = (name, to) =>
    `la r1, ${name}  li r2, ${to}  ` +
    Array.from({ length: 8 }, (_, n) => `lw r3, r1[${4 * n}]  stw r2[${4 * n}], r3`).join("  ");
  const tables = ROOTS.map((root) =>
    `li r1, ${root}  li r2, ${secondTable(root) | PTE.valid}  stw r1, r2
     li r2, ${ALL_RIGHTS | PTE.large}  stw r1[4], r2
     li r1, ${secondTable(root)}  li r2, ${ALL_RIGHTS}  li r3, ${memorySize >> 12}
     map${root}: stw r1, r2  add r1, 4  add r2, 0x1000  dec r3  bnz map${root}`
  );
  return `
    j system  ${version("first", 0)}  ${version("second", 1)}
  tick:
    mov r25, r26  and r25, ${random.pick([63, 1023])}  add r25, 20  ctw r8, r25  j interrupt

  // It gives a page every right and tries again. Outside memory, it skips the instruction.
  missing:
    ctr r25, r6  add r26, r25  ctr r25, r5  xor r26, r25  shiftr r25, 12
    cmpu r25, ${memorySize >> 12}  bge invalid
    shiftl r25, 2  lc r24, ${ALIAS}  add r25, r24  ctr r23, r4  add r24, r23  lw r24, r24
    shiftr r24, 12  shiftl r24, 12  add r25, r24  lw r24, r25  or r24, ${ALL_RIGHTS}  stw r25, r24
    j fault

  system:
    ${copy("first", OVERLAY)}  ${copy("second", OVERLAY + OTHER_FRAME)}  ${tables.join("\n")}
    li r1, ${leafOf(ROOTS[1], OVERLAY) - ALIAS}  lw r2, r1  xor r2, ${OTHER_FRAME}  stw r1, r2
    li r1, ${ROOTS[0]}  ctw r4, r1  lc r1, ${ALIAS + 0x6000}  add r1, r0  ctw r7, r1
    la r1, interrupt  stw r0[${8 * 27}], r1
    ${random.chance(60) ? "li r1, 300  ctw r8, r1" : ""}`;
}
