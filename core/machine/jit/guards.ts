// The WebAssembly that tests a memory access: against a window, and failing that, a reach table.

import { PAGE_SHIFT, PAGE_SIZE } from "../../isa/architecture.ts";
import { FP, SP } from "../../isa/instructions.ts";
import type { Guard } from "./accesses.ts";
import type { Frame } from "./frame.ts";
import { Reach } from "./reach.ts";
import {
  br,
  call,
  type Code,
  i32,
  Label,
  Locals,
  loop,
  ONE,
  plus,
  ret,
  when,
  wordAt,
  ZERO,
} from "./wasm.ts";
import type { WasmFunction } from "./wasm_module.ts";
import { limitWordFor, WindowWord } from "./window.ts";
import { type Access, Shared, type Workspace } from "./workspace.ts";

/** After the host's function and the region's own. */
const FIRST_HELPER = 2;

export class Guards {
  /** The functions that the tests call, by window. */
  readonly functions = new Map<number, WasmFunction>();

  constructor(private readonly frame: Frame, private readonly user: boolean) {}

  /** Puts the guard's first address in its local, and runs `bail` unless all of it is accessible. */
  emit(guard: Guard, bail: Code): Code {
    const { frame, user } = this;
    const { access, register, start, end, alignment, constant } = guard;
    const first = frame.guarded(guard);
    const window = frame.workspace.window(user, access, register === SP || register === FP);
    const misses = this.#missesFixedWord(guard) ?? i32.geU(
      i32.sub(first.get, wordAt(window + 4 * WindowWord.start).get),
      wordAt(window + 4 * limitWordFor(end - start)).get,
    );
    const isAccessible = call(this.#tableTest(window, access), first.get, i32.const(end - start));
    return [
      first.set(
        constant === undefined ? plus(frame.get(register), start) : i32.const(constant + start),
      ),
      alignment > 1 ? when(i32.and(first.get, i32.const(alignment - 1)), bail, "unlikely") : [],
      when(misses, when(i32.eqz(isAccessible), bail, "unlikely"), "unlikely"),
    ];
  }

  /** A variable at a known address, often one among code, is looked up directly. */
  #missesFixedWord({ constant, start, end, access }: Guard): Code | undefined {
    const { workspace } = this.frame;
    const address = (constant ?? NaN) + start;
    if (!(address >= 0 && address < workspace.ramSize && address % 4 + end - start <= 4)) {
      return undefined;
    }
    const reach = i32.load8(ZERO, workspace.reach(this.user, access) + (address >> PAGE_SHIFT));
    const isCompiled = i32.load8(ZERO, workspace.compiled + (address >> 2));
    // A compiled word needs more than `mixed`, and its page never has that.
    return i32.ltU(
      reach,
      access === "read" ? i32.const(Reach.mixed) : plus(isCompiled, Reach.mixed),
    );
  }

  #tableTest(window: number, access: Access): number {
    const { workspace } = this.frame;
    if (!this.functions.has(window)) {
      this.functions.set(window, tableTest(workspace, workspace.reach(this.user, access), window));
    }
    return FIRST_HELPER + [...this.functions.keys()].indexOf(window);
  }
}

/** `(first, span) => isAccessible`. V8 inlines it at just the accesses that turn out to call it. */
function tableTest(workspace: Workspace, table: number, window: number): WasmFunction {
  const locals = new Locals();
  const [first, span] = [locals.add(), locals.add()];
  const [last, index, reach, mixed] = [locals.add(), locals.add(), locals.add(), locals.add()];
  const misses = wordAt(window + 4 * WindowWord.misses);
  const countMiss = [
    misses.set(plus(misses.get, 1)),
    wordAt(window + 4 * WindowWord.lastMiss).set(first.get),
  ];
  const allow = [countMiss, ret(ONE)];
  const refuseIf = (condition: Code, ...before: Code[]): Code =>
    when(condition, [before, ret(ZERO)], "unlikely");
  const forEach = (shift: number, body: Code): Code => {
    const again = new Label();
    const more = i32.leU(index.tee(plus(index.get, 1)), i32.shrU(last.get, i32.const(shift)));
    return [
      index.set(i32.shrU(first.get, i32.const(shift))),
      loop(again, body, when(more, br(again))),
    ];
  };
  const isInOnePage = i32.ltU(i32.xor(first.get, last.get), i32.const(PAGE_SIZE));
  const firstReach = i32.load8(i32.shrU(first.get, i32.const(PAGE_SHIFT)), table);
  const reportUnknown = when(i32.eqz(reach.get), [
    workspace.sharedWord(Shared.unknownReach).set(plus(index.get, table)),
    countMiss,
  ]);
  const body = [
    refuseIf(i32.gtU(first.get, i32.sub(i32.const(workspace.ramSize), span.get))),
    last.set(plus(i32.add(first.get, span.get), -1)),
    when(isInOnePage, when(i32.eq(firstReach, i32.const(Reach.clear)), allow)),
    forEach(PAGE_SHIFT, [
      refuseIf(
        i32.ltU(reach.tee(i32.load8(index.get, table)), i32.const(Reach.mixed)),
        reportUnknown,
      ),
      mixed.set(i32.or(mixed.get, i32.eq(reach.get, i32.const(Reach.mixed)))),
    ]),
    when(mixed.get, forEach(2, refuseIf(i32.load8(index.get, workspace.compiled)))),
    allow,
  ];
  return { parameters: 2, locals, body };
}
