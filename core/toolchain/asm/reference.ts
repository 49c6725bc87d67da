// What each word of assembly means, in a sentence, for editors. docs/cpu.md has the exact rules.

import {
  CONDITIONS,
  type Definition,
  INSTRUCTIONS,
  type MathOp,
  type Op,
  type Operand,
} from "../../isa/instructions.ts";

export interface ReferenceEntry {
  kind: "instruction" | "directive";
  /** Such as `add a, v`. */
  syntax: string;
  meaning: string;
}

const BASE: Record<keyof typeof Op, string> = {
  nop: "Does nothing.",
  lw: "Loads the 32-bit word at b + offset into a.",
  ls: "Loads the 16 bits at b + offset into a, zero-extended.",
  lb: "Loads the byte at b + offset into a, zero-extended.",
  stw: "Stores b in the word at a + offset.",
  sts: "Stores the low 16 bits of b at a + offset.",
  stb: "Stores the low byte of b at a + offset.",
  cas: "Compare and swap. If the word at a equals b, stores c there and sets E. " +
    "Otherwise loads the word into b.",
  la: "Loads a label's address into a, relative to the next instruction.",
  li: "Loads a signed 20-bit number into a. For a larger one, use lc.",
  liu: "Loads a 16-bit number into the upper half of a.",
  mov: "Copies register b to a. For a number, use li.",
  swp: "Exchanges a and b.",
  int: "Enters the handler of vector v, as a system call does.",
  retint: "Leaves a handler: pops fp, ip, the flags and sp. Privileged.",
  call: "Pushes ip and fp, sets fp to sp, and jumps.",
  ret: "Pops fp and then ip. They are taken from sp, so pop all else first.",
  cli: "Holds back hardware interrupts, by clearing H. Privileged.",
  sti: "Allows hardware interrupts, by setting H. Privileged.",
  rst: "Resets the core, which starts again at address 0. Privileged.",
  hlt: "Stops this core, with v as its exit code. Privileged.",
  idle: "Sleeps until an interrupt is entered.",
  lpm: "Leaves privileged mode, by clearing P. Privileged.",
  ipi: "Makes the core whose CPUID is in a enter vector v. Privileged.",
  push: "Takes 4 from sp, and stores v there.",
  pop: "Loads the word at sp into a, and adds 4 to sp.",
  inc: "Adds 1 to a.",
  dec: "Takes 1 from a.",
  add: "Adds v to a. A carry sets O.",
  sub: "Takes v from a.",
  mul: "Multiplies a by v.",
  div: "Divides a by v, signed. Gives 0 if v is the larger in size, and otherwise rounds down.",
  udiv: "Divides a by v, unsigned.",
  mod: "Leaves the remainder of a / v in a, with the sign of v.",
  and: "Keeps the bits of a that are set in v.",
  or: "Sets the bits of a that are set in v.",
  xor: "Flips the bits of a that are set in v.",
  not: "Flips every bit of a.",
  shiftl: "Shifts a left by v bits.",
  shiftr: "Shifts a right by v bits, filling with zeros.",
  shiftrs: "Shifts a right by v bits, keeping its sign.",
  j: "Jumps to a label, or to the address in a register.",
  cmp: "Compares a with v, signed: sets E if they are equal, and S if a is less.",
  cmpu: "Compares a with v, unsigned: sets E if they are equal, and S if a is less.",
  set: "Sets a to 1 if CONDITION, and otherwise to 0.",
  b: "Jumps if CONDITION.",
  sel: "Keeps a if CONDITION, and otherwise sets it to v.",
  ctr: "Reads control register b into a. Privileged.",
  ctw: "Writes b to control register a. Privileged.",
  fptc: "Flushes the page table cache of the original Ducky. Here a change is seen without it.",
  sis: "Selects instruction set v: 0 for the CPU's own, 1 for the math coprocessor's.",
};

const MATH: Record<keyof typeof MathOp, string> = {
  popw: "Moves a word from the memory stack to the math stack, sign-extended.",
  popuw: "Moves a word from the memory stack to the math stack, zero-extended.",
  pushw: "Moves the low word of the math stack's top to the memory stack.",
  savew: "Pops the math stack, and puts the low word in a.",
  loadw: "Pushes a on the math stack, sign-extended.",
  loaduw: "Pushes a on the math stack, zero-extended.",
  popl: "Moves two words, the high one first, from the memory stack to the math stack.",
  save: "Pops the math stack into a, the high word, and b, the low.",
  pushl: "Moves the math stack's top to the memory stack, the low word first.",
  load: "Pushes a, the high word, and b, the low, on the math stack.",
  mull: "Multiplies the top two of the math stack.",
  divl: "Divides the math stack's second by its top, signed and rounding down.",
  modl: "The remainder of divl.",
  symdivl: "Divides the math stack's second by its top, signed and rounding toward zero.",
  symmodl: "The remainder of symdivl.",
  udivl: "Divides the math stack's second by its top, unsigned.",
  umodl: "The remainder of udivl.",
  dup: "Copies the math stack's top.",
  dup2: "Copies the top two of the math stack.",
  swpl: "Exchanges the top two of the math stack.",
  drop: "Discards the math stack's top.",
  incl: "Adds 1 to the math stack's top.",
  decl: "Takes 1 from the math stack's top.",
  addl: "Adds the top two of the math stack.",
  sis: BASE.sis,
};

/** In the order of `CONDITIONS`. */
const CONDITION_WORDS = [
  ["the last comparison was unequal (E is clear)", "the last comparison was equal (E is set)"],
  ["the last result was not zero (Z is clear)", "the last result was zero (Z is set)"],
  ["the last result did not overflow (O is clear)", "the last result overflowed (O is set)"],
  ["the last result was not negative (S is clear)", "the last result was negative (S is set)"],
  ["the last comparison gave greater or equal", "the last comparison gave less"],
  ["the last comparison gave less or equal", "the last comparison gave greater"],
];

const OPERAND_WORDS: Partial<Record<Operand, string>> = {
  "a[imm]": "a[offset]",
  "b[imm]": "b[offset]",
  "imm": "number",
  "offset": "label",
};

const DIRECTIVES = {
  ".byte value, ...": "Stores bytes.",
  ".short value, ...": "Stores 16-bit values.",
  ".word value, ...": "Stores 32-bit numbers or addresses.",
  '.ascii "text"': "Stores text.",
  '.string "text"': "Stores text, and a zero byte after it.",
  ".space n": "Stores n zero bytes.",
  ".align n": "Pads with zeros to a multiple of n.",
  '.incbin "file"': "Stores a file's bytes.",
  ".text": "Switches to the section of code.",
  ".data": "Switches to the section of data that can be written.",
  '.section name, "flags"': "Switches to a section, such as .rodata or .bss.",
  ".global name, ...": "Lets other files use these labels.",
  ".weak name, ...": "Lets other files use these labels, or define them instead.",
  ".set name, value": "Names a value.",
  ".type name, kind, value": "Defines a label and its data at once, or marks a function.",
  ".size name, n": "Says how many bytes a label names.",
  '.file 1 "name"': "Numbers a source file, for .loc.",
  ".loc file line": "Says which line of which file the following code comes from.",
  ".veneers": "Lets the linker lengthen an la, call or j that does not reach.",
};

/** By mnemonic or directive, in lower case. */
export const REFERENCE: ReadonlyMap<string, ReferenceEntry> = new Map([
  ...INSTRUCTIONS.flat().flatMap((definition) => definition ? spellings(definition) : []),
  entry("instruction", "lc a, value", "Loads any 32-bit number or address, as li and liu."),
  ...Object.entries(DIRECTIVES).map(([syntax, meaning]) => entry("directive", syntax, meaning)),
]);

function spellings({ set, name, operands }: Definition): [string, ReferenceEntry][] {
  const meanings: Record<string, string>[] = [BASE, MATH];
  const meaning = meanings[set][name] +
    (operands.includes("v") ? " v is a register or a number." : "");
  const written = operands.map((operand) => OPERAND_WORDS[operand] ?? operand).join(", ");
  const spell = (suffix: string, text: string): [string, ReferenceEntry] =>
    entry("instruction", `${name}${suffix} ${written}`.trim(), text);
  if (!meaning.includes("CONDITION")) return [spell("", meaning)];
  return CONDITIONS.flatMap((suffixes, cond) =>
    suffixes.map((suffix, want) =>
      spell(suffix, meaning.replace("CONDITION", CONDITION_WORDS[cond][want]))
    )
  );
}

function entry(
  kind: ReferenceEntry["kind"],
  syntax: string,
  meaning: string,
): [string, ReferenceEntry] {
  return [syntax.split(" ")[0], { kind, syntax, meaning }];
}
