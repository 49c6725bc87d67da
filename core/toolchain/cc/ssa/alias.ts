// Whether an instruction may change what a load reads. Types play no part, so a program may look
// at any memory through any pointer.

import type { Value } from "./ir.ts";

const MAX_STEPS = 4;

/** The slot or the global that an address points into, if that is plain to see. */
function objectOf(address: Value, steps: number = MAX_STEPS): Value | undefined {
  if (address.op === "slot") return address;
  if (address.op === "global") {
    return address.global!.object && !address.global!.isAliased ? address : undefined;
  }
  if (address.op !== "add" || steps === 0) return undefined;
  return objectOf(address.args[0], steps - 1) ?? objectOf(address.args[1], steps - 1);
}

export function mayWrite({ op, args, isVolatile }: Value): boolean {
  if (op === "call") return !args[0].global?.effects;
  // A device may answer a load by writing to memory, and another core may have let go of a lock.
  return op === "store" || op === "cas" || op === "asm" || (op === "load" && isVolatile);
}

/** `writer` is one that `mayWrite`, and `access` a load or a store. */
export function clobbers(writer: Value, access: Value): boolean {
  const object = objectOf(access.args[0]);
  if (object?.global?.object?.isReadOnly) return false;
  if (writer.op !== "store" || writer.isVolatile) return true;
  if (writer.args[0] === access.args[0]) {
    return writer.imm < access.imm + access.width && access.imm < writer.imm + writer.width;
  }
  const written = objectOf(writer.args[0]);
  return !object || !written || object === written;
}

/** Whether a load cannot fault, wherever it is moved. */
export function isSafeLoad({ args: [address], imm, width }: Value): boolean {
  const size = address.slot?.size ?? address.global?.object?.size ?? 0;
  return imm >= 0 && imm + width <= size;
}
