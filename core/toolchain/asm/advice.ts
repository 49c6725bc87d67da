// What to say of a statement that is neither an instruction nor a directive of ours.

import { didYouMean } from "../../common/text/suggest.ts";
import { BASE_SET } from "../../isa/instructions.ts";
import { errorAt, quote, unexpected } from "../preprocess/diagnostics.ts";
import type { Token } from "../preprocess/token.ts";
import type { Assembly } from "./assembly.ts";
import { DIRECTIVES } from "./directives.ts";
import { MNEMONICS } from "./instructions.ts";

/** What does the job here of the words of x86, ARM, RISC-V and MIPS, and of their assemblers. */
const FOREIGN_WORDS: Record<string, string> = {
  ".string": ".asciz .asciiz",
  ".word": ".long .int .4byte dd",
  ".short": ".half .hword .2byte dw",
  ".byte": "db",
  ".space": ".zero .skip resb",
  ".set": ".equ equ",
  ".global": ".globl",
  ".align, which counts bytes": ".balign .p2align",
  ".section .bss": ".bss",
  ".section .rodata": ".rodata",
  "#include": ".include",
  "#define": ".macro",
  "j": "jmp b br bra jr bx goto",
  "call": "jal jalr blx jsr",
  "ret": "retn retq rts",
  "retint": "iret iretd iretq mret sret eret rfe rti reti",
  "int": "ecall syscall svc swi trap",
  "hlt": "halt",
  "idle": "wfi wait",
  "lw": "ld ldr ldw",
  "ls": "lh lhu ldrh",
  "lb": "lbu ldrb ldb",
  "stw, with the address first": "sw st str store",
  "sts, with the address first": "sh strh",
  "stb, with the address first": "sb strb",
  "mov": "mv move movl movq",
  "li": "movi ldi movw",
  "liu": "lui movt",
  "la": "lea adr auipc",
  "swp": "xchg swap",
  "cas": "cmpxchg",
  "add": "addi addiu addu",
  "sub": "subi subu",
  "mul": "imul mult",
  "mul with -1": "neg",
  "div": "idiv sdiv",
  "udiv": "divu",
  "mod": "rem",
  "and": "andi test tst",
  "or": "ori orr",
  "xor": "xori eor",
  "not": "mvn",
  "shiftl": "shl sal sll slli lsl",
  "shiftr": "shr srl srli lsr",
  "shiftrs": "sar sra srai asr",
  "be, after cmp": "je beq",
  "bne, after cmp": "jne",
  "bz": "jz beqz cbz",
  "bnz": "jnz bnez cbnz",
  "bl, after cmp": "jl blt",
  "ble, after cmp": "jle",
  "bg, after cmp": "jg bgt",
  "bge, after cmp": "jge",
  "bl, after cmpu": "jb bltu blo",
  "ble, after cmpu": "jbe bleu bls",
  "bg, after cmpu": "ja bgtu bhi",
  "bge, after cmpu": "jae bgeu bhs",
  "setl, after cmp": "slt slti",
  "ctr": "csrr mrs mfc0",
  "ctw": "csrw msr mtc0",
};

export function explainUnknown({ cursor, set }: Assembly, token: Token): Error {
  // The name was cut short by a character that cannot be in one.
  if (!cursor.next.spaced && cursor.next.text > "\x7F") return unexpected(cursor.next, "a name");
  const keyword = token.text.toLowerCase();
  const home = MNEMONICS.findIndex((mnemonics) => mnemonics.has(keyword));
  if (home >= 0) {
    const which = home === BASE_SET ? "base" : "math";
    return errorAt(
      token,
      `${keyword} is in the ${which} instruction set; \`sis ${home}\` selects that`,
    );
  }
  const isDirective = keyword.startsWith(".");
  const [ours] = Object.entries(FOREIGN_WORDS)
    .find(([, theirs]) => theirs.split(" ").includes(keyword)) ?? [];
  const advice = (ours && `; here it is ${ours}`) ||
    didYouMean(keyword, (isDirective ? DIRECTIVES : MNEMONICS[set]).keys()) ||
    (cursor.next.text === "(" ? ", and no macro has that name" : "; a label ends with a colon");
  return errorAt(
    token,
    `unknown ${isDirective ? "directive" : "instruction"} ${quote(token)}${advice}`,
  );
}
