// C's division, from the machine's. `div` rounds down and `mod` takes the divisor's sign, so they
// agree with C only when nothing is negative.

import type { Settings } from "../settings.ts";
import { isNonNegative } from "../ssa/bits.ts";
import { Builder } from "../ssa/builder.ts";
import { splitBlock } from "../ssa/edges.ts";
import type { Procedure, Value } from "../ssa/ir.ts";

export function expandDivisions(procedure: Procedure, settings: Settings): void {
  const to = new Builder(procedure);
  for (const block of [...procedure.blocks]) {
    for (let at = block.code.length; at-- > 0;) {
      const division = block.code[at];
      if (division.op !== "div" && division.op !== "rem" && division.op !== "urem") continue;
      const rest = splitBlock(procedure, block, at + 1);
      block.code.pop();
      Object.assign(to, { block, token: division.token });
      const [a, b] = division.args.map(({ actual }) => actual);
      const results: Value[] = [];
      const finish = (result: Value): void => {
        results.push(result);
        to.jump(rest);
      };
      const isPowerOfTwo = b.op === "const" && b.imm > 0 && (b.imm & b.imm - 1) === 0;
      if (division.op !== "urem" && isPowerOfTwo) finish(byPowerOfTwo(to, division, a, b.imm));
      else if (isNonNegative(a) && isNonNegative(b)) finish(plain(to, division, a, b));
      else if (settings.forSize || (division.op === "urem" && !isNonNegative(b))) {
        finish(general(to, division, a, b));
      } else {
        const [quick, slow] = [procedure.newBlock(), procedure.newBlock()];
        to.end("branch", [to.emit("ge", isNonNegative(b) ? a : to.emit("or", a, b), 0)], [
          quick,
          slow,
        ]).imm = 1;
        to.block = quick;
        finish(plain(to, division, a, b));
        to.block = slow;
        finish(general(to, division, a, b));
      }
      division.replacement = procedure.addPhi(rest, results);
    }
  }
}

function divide(to: Builder, op: "udiv" | "mod", { isVolatile }: Value, a: Value, b: Value): Value {
  return Object.assign(to.emit(op, a, b), { isVolatile });
}

function plain(to: Builder, division: Value, a: Value, b: Value): Value {
  return divide(to, division.op === "div" ? "udiv" : "mod", division, a, b);
}

function general(to: Builder, division: Value, a: Value, b: Value): Value {
  const remainder = (a: Value, b: Value): Value =>
    to.emit("sub", a, to.emit("mul", divide(to, "udiv", division, a, b), b));
  if (division.op === "urem") return remainder(a, b);
  const sign = to.emit("sar", a, 31);
  const otherSign = isNonNegative(b) ? undefined : to.emit("sar", b, 31);
  const [x, y] = [to.withSign(a, sign), otherSign ? to.withSign(b, otherSign) : b];
  if (division.op === "rem") return to.withSign(remainder(x, y), sign);
  return to.withSign(
    divide(to, "udiv", division, x, y),
    otherSign ? to.emit("xor", sign, otherSign) : sign,
  );
}

/** A shift rounds down, so a negative number is first moved up by just under the divisor. */
function byPowerOfTwo(to: Builder, { op }: Value, a: Value, divisor: number): Value {
  const power = 31 - Math.clz32(divisor);
  const biased = to.emit(
    "add",
    to.emit("shr", power === 1 ? a : to.emit("sar", a, 31), 32 - power),
    a,
  );
  return op === "div"
    ? to.emit("sar", biased, power)
    : to.emit("sub", a, to.emit("and", biased, -divisor));
}
