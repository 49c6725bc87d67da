// Generates programs that use the whole CPU, for comparing engines. Each runs for ever: faults are
// handled and skipped, and everything that happens is stirred into registers and memory.
//
// r0-r7 hold data, r8-r11 addresses, r12-r15 are scratch, r16 up count loops, r23-r27 are the handlers'.

import { CONDITIONS } from "../../core/isa/instructions.ts";
import { ALIAS, controlShapes, systemPrologue, systemShapes } from "./shapes.ts";

export const MEMORY_SIZE = 0x48000;
/** Where a test may attach a device with 32-bit ports. */
export const DEVICE_ADDRESS = 0x8000;

/** Data lies in so few pages that accesses often meet the edge of one that is special. */
export const DATA = 0x40D00;
export const DATA_SIZE = 0x600;

const FUNCTIONS = 5;
const EDGE_VALUES = [0, 1, -1, 2, 31, 32, 33, 255, 0x7FFF, 0x10000, 0x7FFFFFFF, -0x80000000];
const BINARY = "add sub mul div udiv mod and or xor shiftl shiftr shiftrs cmp cmp cmpu".split(" ");
const MATH_NEUTRAL = [
  "incl",
  "decl",
  "swpl",
  "dup drop",
  "pushl popl",
  "pushw popw",
  "pushw popuw",
];
const MATH_BINARY = "mull addl divl modl symdivl symmodl udivl umodl".split(" ");

export class Random {
  constructor(private state: number) {}

  /** From 0 to `count` - 1. */
  below(count: number) {
    this.state = this.state + 0x9E3779B9 | 0;
    let mixed = Math.imul(this.state ^ this.state >>> 16, 0x21F0AAAD);
    mixed = Math.imul(mixed ^ mixed >>> 15, 0x735A2D97);
    return ((mixed ^ mixed >>> 15) >>> 0) % count;
  }

  chance(percent: number) {
    return this.below(100) < percent;
  }

  pick<T>(choices: readonly T[]) {
    return choices[this.below(choices.length)];
  }
}

/** With `isSystem`, it runs with translation on. */
export function generateProgram(random: Random, isSystem = false) {
  let labels = 0;
  const label = () => `l${labels++}`;
  const times = (count, make) =>
    Array.from({ length: count }, (_, index) => make(index)).join("\n");
  const data = () => `r${random.below(8)}`;
  const pointer = () => `r${8 + random.below(4)}`;
  const small = () => random.pick([0, 1, -1, 3, 31, 32, random.below(2048) - 1024]);
  const operand = () => random.chance(50) ? data() : small();
  const condition = () => random.pick(random.pick(CONDITIONS));
  const isAligned = random.chance(50);
  const offset = () =>
    4 * random.below(random.pick([4, 70])) - 8 +
    (isAligned || random.chance(60) ? 0 : random.below(4));
  const address = () => DATA + 4 * random.below(DATA_SIZE / 4);

  const arithmetic = () => {
    const name = random.pick(BINARY);
    const unsigned = random.pick([data(), random.below(0x8000)]);
    return `${name} ${data()}, ${name === "cmpu" ? unsigned : operand()}`;
  };
  const access = (base = pointer()) =>
    random.chance(50)
      ? `${random.pick(["lw", "ls", "lb"])} ${data()}, ${base}[${offset()}]`
      : `${random.pick(["stw", "sts", "stb"])} ${base}[${offset()}], ${data()}`;

  const simple = [
    arithmetic,
    arithmetic,
    arithmetic,
    arithmetic,
    access,
    access,
    () => `${random.pick(["inc", "dec", "not"])} ${data()}`,
    () => `lc ${data()}, ${random.pick(EDGE_VALUES)}`,
    () => `${random.pick(["mov", "swp"])} ${data()}, ${data()}`,
    () => `${random.pick(["mov", "swp"])} ${pointer()}, ${pointer()}`,
    () => `set${condition()} ${data()}`,
    () => `sel${condition()} ${data()}, ${operand()}`,
    (base = pointer()) => times(3, () => access(base)),
    () => `cas ${pointer()}, ${data()}, ${data()}`,
    () => `push ${operand()}  ${arithmetic()}  pop ${data()}`,
  ];

  const math = () =>
    `sis 1  load ${data()}, ${data()}  ${random.pick(["loadw", "loaduw"])} ${data()}
     ${random.pick(MATH_NEUTRAL)}  ${random.pick(["", "", "dup2 addl addl", "dup", "drop"])}
     ${random.pick(MATH_BINARY)}  ${
      random.pick([`save ${data()}, ${data()}`, `savew ${data()}`])
    }  sis 0`;

  const rare = [
    math,
    () => `cli  ${arithmetic()}  ${access()}  ${arithmetic()}  sti`,
    // `cas` and `ret` change a register that an earlier access went through.
    (base = pointer(), other = pointer()) =>
      `${access(base)}  li r12, ${address()}  stw r12, ${other}  cas r12, ${base}, ${other}  ${
        access(base)
      }
       li ${base}, ${address()}`,
    (leaf = label(), after = label()) =>
      `push fp  mov fp, ${pointer()}  call ${leaf}  lw ${data()}, fp[4]  pop fp  j ${after}
       ${leaf}: lw ${data()}, fp[4]  ret  ${after}:`,
    () => random.pick(["cli", "sti", "sti", "fptc", "nop", "int 30", "int 40", ".word 42"]),
    () => `ctr ${data()}, r${random.below(5)}`,
    () => `li r12, ${DEVICE_ADDRESS}  lw ${data()}, r12  stw r12, ${data()}  xor r1, 1`,
    // A variable between two instructions.
    (variable = label(), after = label()) =>
      `la r12, ${variable}  lw r0, r12  add r0, ${data()}  stw r12, r0  j ${after}
       ${variable}: .word 0  ${after}:`,
    // A store into the immediate of an instruction that has run before, or is about to.
    (patched = label(), over = label()) =>
      `${random.chance(40) ? "" : `mov r12, ${data()}  and r12, 15  bnz ${over}`}
       la r12, ${patched}  ${
        random.pick(["", "add r12, 0"])
      }  stb r12[3], ${data()}  ${over}: ${arithmetic()}  ${patched}: xor r1, 1`,
    // A store into a jump that is the last word before a gap in the code.
    (jump = label(), near = label()) =>
      `mov r12, ${data()}  and r12, ${random.pick([1, 7])}  bnz ${jump}
       la r12, ${jump}  lw r13, r12  xor r13, 0x2000  stw r12, r13
       ${jump}: j ${near}  .word 0  ${near}: inc r1  inc r2`,
    // Two paths meet, and only one has guarded the pointer that is used next.
    (base = pointer(), other = label(), both = label()) =>
      `li ${base}, ${address()}  mov r12, ${data()}  and r12, 3  ${
        random.pick(["bz", "bnz"])
      } ${other}
       ${access(base)}  j ${both}
       ${other}: li ${base}, ${DEVICE_ADDRESS}  ${access()}
       ${both}: lw ${data()}, ${base}  li ${base}, ${address()}`,
    // A store into the page table that takes rights from a page of data, or gives them back.
    () =>
      `li r12, ${0x10000 + (address() >> 8)}  lb r13, r12  xor r13, ${
        1 + random.below(3)
      }  stb r12, r13`,
    () => `int 29`,
    () => `li r12, 0  ipi r12, 28`,
  ];

  function statement(depth, callable) {
    const body = (extra = 0) =>
      times(1 + random.below(4), () => statement(depth + 1 + extra, callable));
    const kind = depth > 3 ? 100 : random.below(100);
    const [first, second, third] = [label(), label(), label()];
    const counter = `r${16 + depth}`;
    if (kind < 10) return `b${condition()} ${first}\n${body()}\n${first}:`;
    if (kind < 15) {
      return `b${condition()} ${first}\n${body()}\nj ${second}\n${first}:\n${body()}\n${second}:`;
    }
    if (kind < 17) {
      return `la r12, ${first}  ${arithmetic()}  b${condition()} r12\n${body()}\n${first}:`;
    }
    if (kind < 25) {
      // Sometimes it is entered in the middle, or left early.
      return `push ${counter}  li ${counter}, ${1 + random.below(depth === 0 ? 30 : 6)}
        ${random.chance(30) ? `${arithmetic()}  b${condition()} ${second}` : ""}
        ${first}:\n${body()}\n${second}:\n${body()}
        ${random.chance(30) ? `cmp ${data()}, ${data()}  be ${third}` : ""}
        dec ${counter}  ${random.pick(["bnz", `cmp ${counter}, 0  bg`])} ${first}
        ${third}: pop ${counter}`;
    }
    if (kind < 30) {
      // A walk over memory, short enough to be unrolled.
      const walker = pointer();
      return `li ${walker}, ${address()}  li r12, ${5 + random.below(20)}
        ${first}: ${access(walker)}  add ${walker}, ${
        random.pick([4, 4, -4, 100, isAligned ? 8 : 1])
      }
        ${arithmetic()}  ${random.chance(50) ? access(walker) : ""}  dec r12  bnz ${first}`;
    }
    if (kind < 33) {
      const cases = Array.from({ length: random.pick([2, 4, 8]) }, label);
      return `mov r12, ${data()}  and r12, ${cases.length - 1}  shiftl r12, 2  la r13, ${first}
        add r12, r13  lw r12, r12  j r12  ${first}: .word ${cases.join(", ")}
        ${
        cases.map((each) => `${each}: ${body(2)}  ${random.chance(70) ? `j ${second}` : ""}`).join(
          "\n",
        )
      }
        ${second}:`;
    }
    if (kind < 42 && callable < FUNCTIONS) {
      const callee = `f${callable + random.below(FUNCTIONS - callable)}`;
      return random.chance(70) ? `call ${callee}` : `la r12, ${callee}  call r12`;
    }
    return random.pick(random.chance(unusual) ? themes : simple)();
  }

  // Each program does a few of the rare things, and does them often.
  const kit = { random, label, data, pointer, address, arithmetic, access };
  const stack = random.pick([0x20000, MEMORY_SIZE, 0x45080]);
  const themes = [rare, rare, rare, controlShapes(kit), controlShapes(kit)]
    .concat(Array(isSystem ? 5 : 0).fill(systemShapes(kit, stack)))
    .filter(() => random.chance(75))
    .map((shapes) => random.pick(shapes))
    .concat(arithmetic);
  const unusual = random.pick([isSystem ? 25 : 0, 10, 25, 40]);
  const vector = (number, handler) =>
    `lc r3, ${isSystem ? ALIAS : 0}  la r2, ${handler}  add r2, r3  stw r0[${8 * number}], r2
     li r2, ${0x4000 + 64 * number}  add r2, r0  add r2, r3  stw r0[${8 * number + 4}], r2`;
  const controlFlags = isSystem ? random.pick([8, 9]) : random.pick([0, 1, 1]);

  const restrict = (table, at) =>
    `li r1, ${table + (at >> 8)}  li r2, ${random.below(4)}  stb r1, r2`;
  const value = () => random.chance(50) ? random.pick(EDGE_VALUES) : random.below(2 ** 32);
  const body = (index) =>
    times(1 + random.below(4), () => statement(random.pick([1, 3]), index + 1));

  return `
    ctr r0, r0  shiftl r0, 9  li sp, ${stack}  sub sp, r0
    // Each core has its own vector table, and its own stacks for handlers.
    shiftl r0, 2  ctw r1, r0
    ${[0, 1, 28, 30].map((number) => vector(number, "interrupt")).join("\n")}
    ${times(9, (index) => vector(17 + index, "fault"))}
    ${vector(16, "invalid")}  ${vector(29, "switch")}  ${vector(31, "leave")}
    ${isSystem ? `${vector(15, "tick")}  ${vector(26, "missing")}` : ""}
    ${isSystem ? systemPrologue(kit, MEMORY_SIZE) : ""}
    li r1, 0x10000  li r2, 7  li r3, ${MEMORY_SIZE >> 8}
    allow: stb r1, r2  stb r1[0x1000], r2  inc r1  dec r3  bnz allow
    ${restrict(0x10000, address())}  ${restrict(0x11000, address())}
    ${restrict(random.pick([0x10000, 0x11000]), DEVICE_ADDRESS)}
    ${times(8, (index) => `lc r${index}, ${value()}`)}
    li r12, ${controlFlags}  ctw r3, r12  sti  ${random.pick(["", "lpm"])}
  forever:
    ${times(4, (index) => `li r${8 + index}, ${address()}`)}
    ${times(3 + random.below(8), () => statement(0, 0))}
    j forever

    ${times(FUNCTIONS, (index) => `f${index}: ${body(index)}  ret`)}

  invalid:
    lw r25, fp[4]  add r25, 4  stw fp[4], r25
  fault:
    pop r25  add r26, r25
  interrupt:
    lw r25, fp[4]  xor r26, r25  lw r25, fp[8]  mul r26, 33  add r26, r25
    retint

  // Goes back without leaving privileged mode.
  leave:
    lw r24, fp[4]  lw sp, fp[12]  lw fp, fp  sti  push r24  push fp  ret

  // Flips between two page tables, and between the two modes.
  switch:
    ctr r25, r${isSystem ? 4 : 2}  xor r25, 0x1000  ctw r${isSystem ? 4 : 2}, r25
    lw r25, fp[8]  inc r27  mov r24, r27  shiftr r24, 3  and r24, 1  xor r25, r24  stw fp[8], r25
    retint
  `;
}
