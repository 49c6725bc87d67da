// What `set` changes and `watch` covers: a variable or a part of one, a label's data, or a word.

import { DuckyError } from "../common/error.ts";
import { SP } from "../isa/instructions.ts";
import type { Core } from "../machine/cpu/core.ts";
import { peek, unwind, type View } from "../machine/stack.ts";
import type { Symbols } from "../machine/symbols.ts";
import { cFunctionAt } from "./c/info.ts";
import { dereference } from "./c/operators.ts";
import { isScalar, isUntyped, plain, sizeOf, spell, WORD } from "./c/types.ts";
import { type Context, encode, lengthOf, load, type Value, viewOf } from "./c/value.ts";
import type { Edit } from "./edit.ts";
import { MAX_FRAMES } from "./inspect.ts";
import { extentsOf, readAll, requireRam } from "./memory.ts";

/** A value that is only an address stands for what is there. */
export function objectOf(value: Value, context: Context): Value & { address: number } {
  if (value.missing) throw new DuckyError(value.missing);
  const object = value.address === undefined ? dereference(value, context) : value;
  if (plain(object.type).kind === "function") {
    throw new DuckyError("this is a function, and no variable");
  }
  const { type, size = 0 } = value.label ?? {};
  if (type === "function" || size === 0) return { ...object, address: object.address! };
  return { type: { ...WORD, size, signed: size === 4 }, address: object.address! };
}

/** The changes that make `target` hold `value`. Of a label's data, that is at most the first word. */
export function assignment(target: Value, value: Value, context: Context, core: number): Edit[] {
  const { register } = target;
  if (register) {
    if (!register.set) throw new DuckyError(`${register.name} is read-only`);
    const bytes = encode(target, load(value, context).scalar, new Uint8Array(4));
    return [{ core, register: register.name, value: new Uint32Array(bytes.buffer)[0] }];
  }
  if (target.address === undefined && !target.missing && !isUntyped(target.type)) {
    throw new DuckyError("only a variable, a register or memory can be set");
  }
  let object: Value & { address: number } = objectOf(target, context);
  if (isUntyped(object.type) && sizeOf(object.type) > 4) object = { ...object, type: WORD };
  const view = viewOf(object, context.core);
  const old = readAll(view, object.address, lengthOf(object));
  if (isScalar(object.type)) {
    return writing(view, object.address, encode(object, load(value, context).scalar, old));
  }
  const type = spell(plain(object.type));
  if (value.address === undefined || spell(plain(value.type)) !== type) {
    throw new DuckyError(`${type} can be set only to another, or a part at a time`);
  }
  return writing(
    view,
    object.address,
    readAll(viewOf(value, context.core), value.address, old.length),
  );
}

export function writing(view: View, address: number, bytes: Uint8Array): Edit[] {
  requireRam(view, address, bytes.length);
  return extentsOf(view, address, bytes.length).map(({ start, length, offset }) => ({
    address: start,
    bytes: [...bytes.subarray(offset, offset + length)],
  }));
}

/** If the address is in the frame of a C function: tells whether a core has that frame open. */
export function lifeOf(
  core: Core,
  symbols: Symbols,
  address: number,
): ((core: Core) => boolean) | undefined {
  const frames = unwind(core, MAX_FRAMES);
  const owner = frames.find(({ fp, leftBy }, depth) => {
    const inner = frames[depth - 1]?.fp;
    const sp = depth === 0 ? core.register(SP) : leftBy ? peek(core, inner + 12) : inner;
    return address >= (sp ?? Infinity) && address < fp;
  });
  const code = owner && cFunctionAt(symbols.seenBy(core), owner.address);
  if (!code) return undefined;
  return (core) =>
    unwind(core, Infinity).some(({ fp, address }) =>
      fp === owner.fp && address >= code.address && address < code.end
    );
}
