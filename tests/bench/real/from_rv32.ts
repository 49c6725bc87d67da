// Translates a static RV32IM executable into Ducky assembly, an instruction at a time. That gives the JIT
// the code of gcc, whatever the state of our own compiler.
//
// Data stays at its addresses. Each word of the old code becomes a jump to its translation, for code
// addresses that the program computes, and those stored in data are rewritten. Calls use Ducky's `call`
// and `ret` on a stack of their own, so `longjmp` does not work. What is not understood becomes `hlt 99`.

import { run } from "../timing.ts";

/** Scratch registers. */
const [T, U] = ["r29", "fp"];
// deno-fmt-ignore
const ALU = {
  add: "add", sub: "sub", mul: "mul", and: "and", or: "or", xor: "xor", divu: "udiv",
  sll: "shiftl", srl: "shiftr", sra: "shiftrs",
};
const COMMUTATIVE = ["add", "mul", "and", "or", "xor"];
const LOADS = { lw: "lw", lhu: "ls", lh: "ls", lbu: "lb", lb: "lb" };
const STORES = { sw: "stw", sh: "sts", sb: "stb" };
const BRANCHES = { beq: "be", bne: "bne", blt: "bl", bge: "bge" };

const register = (name) => ({ x1: "r0", x2: "r1", x4: U })[name] ?? `r${name.slice(1) - 3}`;
const operand = (name) => name === "x0" ? "0" : name[0] === "x" ? register(name) : name;
const fromHex = (text) => parseInt(text, 16);

/** Link the result with its section .image at the address of the executable's .text. */
export function translate(path: string) {
  const dump = (...flags) => run(["riscv64-unknown-elf-objdump", ...flags, path]).output;
  const rows = dump("-d", "-j.text", "-Mno-aliases,numeric")
    .matchAll(/^ *([0-9a-f]+):\t[0-9a-f]{8} +\t(\S+)\t?([^#<\n]*)/gm);
  const code = new Map(
    rows.map(([, at, op, rest]) => [fromHex(at), { op, args: rest.match(/[^,()\s]+/g) ?? [] }]),
  );
  const symbols = dump("-t");
  const addressOf = (name) => fromHex(symbols.match(new RegExp(`^(\\w+) .* ${name}$`, "m"))![1]);
  const tls = addressOf("tls");
  const label = (address) => code.has(address) ? `.L${address.toString(16)}` : ".bad";

  const lines = ["li sp, 0x20000", `j ${label(addressOf("_start"))}`, ".bad: hlt 99"];
  for (const [at, { op, args }] of code) {
    lines.push(`${label(at)}:`);
    if (args.includes("x4")) lines.push(`lc ${U}, ${tls}`);
    translateOne(at, op, args, label, (...more) => lines.push(...more));
  }

  lines.push('.section .image, "rwxl"');
  const sections = dump("-h");
  const sectionOf = (name) =>
    sections.match(new RegExp(` \\${name} +(\\w+) +(\\w+) +\\w+ +(\\w+)`))!.slice(1).map(fromHex);
  let [size, end] = sectionOf(".text");
  for (; size > 0; size -= 4, end += 4) lines.push(`j ${label(end)}`);
  const file = new DataView(Deno.readFileSync(path).buffer);
  for (const name of [".rodata", ".data"]) {
    const [size, start, offset] = sectionOf(name);
    const relocations = dump("-r", `-j${name}`).matchAll(/^(\w+) R_RISCV_32 /gm);
    const pointers = new Set(relocations.map(([, at]) => fromHex(at)));
    lines.push(`.space ${start - end}`);
    for (let at = 0; at < size; at += 4) {
      const word = file.getUint32(offset + at, true);
      lines.push(`.word ${pointers.has(at) && code.has(word) ? label(word) : word}`);
    }
    end = start + size;
  }
  return lines.join("\n");
}

function translateOne(at, op, [a, b, c], label, emit) {
  const source = (name, scratch = T) => {
    if (name === "x0") emit(`li ${scratch}, 0`);
    return name === "x0" ? scratch : register(name);
  };
  const alu = (name, right) => {
    const [to, left] = [register(a), operand(b)];
    const move = left === "0" ? "li" : "mov";
    if (to === left) emit(`${name} ${to}, ${right}`);
    else if (to !== right) emit(`${move} ${to}, ${left}`, `${name} ${to}, ${right}`);
    else if (COMMUTATIVE.includes(name)) emit(`${name} ${to}, ${left}`);
    else emit(`${move} ${T}, ${left}`, `${name} ${T}, ${right}`, `mov ${to}, ${T}`);
  };
  const compare = op.endsWith("u") ? "cmpu" : "cmp";
  const withoutI = op.replace(/i$/, "");
  const here = at.toString(16);

  if (op === "addi" && (b === "x0" || c === "0")) {
    if (a !== "x0") {
      emit(b === "x0" ? `li ${register(a)}, ${c}` : `mov ${register(a)}, ${register(b)}`);
    }
  } else if (["sll", "srl", "sra"].includes(op)) {
    emit(`mov ${U}, ${source(c, U)}`, `and ${U}, 31`);
    alu(ALU[op], U);
  } else if (withoutI in ALU) alu(ALU[withoutI], operand(c));
  else if (op === "remu") {
    const divisor = source(c, U);
    emit(`mov ${T}, ${source(b)}  udiv ${T}, ${divisor}  mul ${T}, ${divisor}  mov ${U}, ${T}`);
    alu("sub", U);
  } else if (op === "div" || op === "rem") {
    const [to, x, y, name] = [register(a), source(b), source(c, U), op === "div" ? "div" : "mod"];
    emit(
      `mov ${T}, ${x}  or ${T}, ${y}  bs .signed${here}`,
      `mov ${T}, ${x}  ${name} ${T}, ${y}  mov ${to}, ${T}  j .done${here}`,
      `.signed${here}: sis 1  loadw ${x}  loadw ${y}  sym${name}l  savew ${to}  sis 0  .done${here}:`,
    );
  } else if (op.startsWith("mulh")) {
    const [first, second] = [
      op === "mulhu" ? "loaduw" : "loadw",
      op === "mulh" ? "loadw" : "loaduw",
    ];
    emit(
      `sis 1  ${first} ${register(b)}  ${second} ${register(c)}  mull  save ${
        register(a)
      }, ${T}  sis 0`,
    );
  } else if (op.startsWith("slt")) {
    const [left, isWide] = [source(b), op === "sltiu" && c < 0];
    if (isWide) emit(`li ${U}, ${c}`);
    emit(`${compare} ${left}, ${isWide ? U : operand(c)}`, `setl ${register(a)}`);
  } else if (op === "lui" || op === "auipc") {
    emit(`lc ${register(a)}, ${(fromHex(b) << 12) + (op === "auipc" ? at : 0) | 0}`);
  } else if (op in LOADS) {
    const [to, shift] = [a === "x0" ? U : register(a), { lh: 16, lb: 24 }[op]];
    emit(`${LOADS[op]} ${to}, ${source(c)}[${b}]`);
    if (shift) emit(`shiftl ${to}, ${shift}`, `shiftrs ${to}, ${shift}`);
  } else if (op in STORES) emit(`${STORES[op]} ${source(c, U)}[${b}], ${source(a)}`);
  else if (op.slice(0, 3) in BRANCHES) {
    emit(
      `${compare} ${source(a)}, ${operand(b)}`,
      `${BRANCHES[op.slice(0, 3)]} ${label(fromHex(c))}`,
    );
  } else if (op === "jal") {
    if (a !== "x0" && a !== "x1") emit(`la ${register(a)}, ${label(at + 4)}`);
    emit(`${a === "x1" ? "call" : "j"} ${label(fromHex(b))}`);
  } else if (op === "jalr" && b === "0" && c !== "x0") {
    emit(a !== "x0" ? `call ${register(c)}` : c === "x1" ? "ret" : `j ${register(c)}`);
  } else if (op === "ecall") {
    // Either exit, or a write of one byte; see rv32.c.
    emit(
      `cmp ${register("x17")}, 93  bne .write${here}  hlt ${register("x10")}`,
      `.write${here}: lb ${T}, ${register("x11")}  li ${U}, 0x8200  stb ${U}, ${T}`,
    );
  } else emit("hlt 99");
}
