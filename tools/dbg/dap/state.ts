// The requests that read and change a machine at rest.

import type { DebugProtocol as Dap } from "@vscode/debugprotocol";
import { hex, plural } from "../../../core/common/text/numbers.ts";
import type { Debugger } from "../../../core/debug/debugger.ts";
import { ramFrom, valueAt } from "../../../core/debug/expression.ts";
import { codeAt, framesOf } from "../../../core/debug/inspect.ts";
import { flagLetters, REGISTERS } from "../../../core/debug/registers.ts";
import type { Core } from "../../../core/machine/cpu/core.ts";
import { saveCore } from "../../../core/machine/cpu/saved.ts";
import { nameOf } from "../../../core/machine/explain.ts";
import type { ObjectSymbol } from "../../../core/object/model.ts";
import { restingAddress, showValue } from "../views.ts";
import { addressOf, integer, type Naming } from "./naming.ts";

const MAX_READ = 16 << 20;
const MAX_INSTRUCTIONS = 1 << 16;

export class State {
  constructor(private readonly dbg: Debugger, private readonly naming: Naming) {}

  threads(): Dap.ThreadsResponse["body"] {
    const threads = this.dbg.machine.processor.cores.map((core) => ({
      id: this.naming.threadOf(core),
      name: `Core ${nameOf(core)}`,
    }));
    return { threads };
  }

  stackTrace(
    { threadId, startFrame = 0, levels }: Dap.StackTraceArguments,
  ): Dap.StackTraceResponse["body"] {
    const { naming, dbg: { symbols } } = this;
    const core = naming.coreOf(threadId);
    const frames = framesOf(core, symbols).map((frame, depth) => {
      const address = depth === 0 ? restingAddress(core) : frame.address;
      const place = naming.placeOf(address);
      return {
        id: naming.frameOf(core, depth),
        name: symbols.functionAt(address)?.name ?? hex(address),
        instructionPointerReference: hex(frame.address),
        ...place ? { ...place, column: naming.firstColumn } : { line: 0, column: 0 },
      };
    });
    const stackFrames = frames.slice(startFrame, levels ? startFrame + levels : undefined);
    return { stackFrames, totalFrames: frames.length };
  }

  scopes({ frameId }: Dap.ScopesArguments): Dap.ScopesResponse["body"] {
    const core = this.naming.coreOfFrame(frameId);
    const reference = (isData: boolean): number => this.naming.referenceOf({ core, isData });
    const scopes = [
      {
        name: "Registers",
        presentationHint: "registers",
        variablesReference: reference(false),
        expensive: false,
      },
      { name: "Data", variablesReference: reference(true), expensive: false },
    ];
    return { scopes };
  }

  variables({ variablesReference }: Dap.VariablesArguments): Dap.VariablesResponse["body"] {
    const { core, isData } = this.naming.scopeOf(variablesReference);
    return { variables: isData ? this.#data() : this.#registers(core) };
  }

  setVariable(
    { variablesReference, name, value }: Dap.SetVariableArguments,
  ): Dap.SetVariableResponse["body"] {
    const { core, isData } = this.naming.scopeOf(variablesReference);
    this.dbg.assign(isData ? name : `$${name}`, this.dbg.evaluate(value, core), core);
    const { variables } = this.variables({ variablesReference });
    return { value: variables.find((each) => each.name === name)?.value ?? value };
  }

  evaluate({ expression, frameId }: Dap.EvaluateArguments): Dap.EvaluateResponse["body"] {
    const value = this.dbg.evaluate(expression, this.naming.coreOfFrame(frameId));
    return {
      result: showValue(this.dbg, value),
      variablesReference: 0,
      memoryReference: hex(value),
    };
  }

  readMemory(
    { memoryReference, offset, count }: Dap.ReadMemoryArguments,
  ): Dap.ReadMemoryResponse["body"] {
    const { memory } = this.dbg.machine;
    const address = addressOf(memoryReference, offset);
    const bytes = this.dbg.read(address, integer(count, 0, MAX_READ));
    let end = address + bytes.length;
    while (end < address + count && ramFrom(memory, end, 1) === 0) end++;
    const unreadableBytes = end - address - bytes.length;
    return { address: referenceTo(address), data: bytes.toBase64(), unreadableBytes };
  }

  writeMemory(
    { memoryReference, offset, data, allowPartial }: Dap.WriteMemoryArguments,
  ): Dap.WriteMemoryResponse["body"] {
    const bytes = Uint8Array.fromBase64(data);
    const address = addressOf(memoryReference, offset);
    const length = allowPartial
      ? ramFrom(this.dbg.machine.memory, address, bytes.length)
      : bytes.length;
    if (length > 0) this.dbg.write(address, bytes.subarray(0, length));
    return { offset: offset ?? 0, bytesWritten: length };
  }

  /** There must be exactly as many as were asked for, so those outside RAM are fillers. */
  disassemble(wanted: Dap.DisassembleArguments): Dap.DisassembleResponse["body"] {
    const { core, symbols } = this.dbg;
    const skipped = integer(wanted.instructionOffset ?? 0, -(2 ** 30), 2 ** 30);
    const start = addressOf(wanted.memoryReference, wanted.offset) + 4 * skipped;
    const rows = codeAt(
      core,
      symbols,
      start,
      integer(wanted.instructionCount, 0, MAX_INSTRUCTIONS),
    );
    const instructions = rows.map(({ address, label, text }): Dap.DisassembledInstruction => {
      const row = { address: referenceTo(address), instruction: text ?? "??" };
      if (text === undefined) return { ...row, presentationHint: "invalid" };
      const instructionBytes = this.dbg.read(address, 4).toHex().replace(/..(?!$)/g, "$& ");
      const place = this.naming.placeOf(address);
      return {
        ...row,
        instructionBytes,
        symbol: label,
        location: place?.source,
        line: place?.line,
      };
    });
    return { instructions };
  }

  #registers(core: Core): Dap.Variable[] {
    const registers = REGISTERS.map(({ name, get }) => ({
      name,
      value: name === "flags"
        ? `${hex(core.flags)} ${flagLetters(core.flags)}`
        : showValue(this.dbg, get(core)),
      evaluateName: `$${name}`,
      memoryReference: hex(get(core)),
      variablesReference: 0,
    }));
    const { math } = saveCore(core);
    const stack = { name: "math stack", value: math.join(" "), variablesReference: 0 };
    return math.length > 0 ? [...registers, stack] : registers;
  }

  #data(): Dap.Variable[] {
    return this.dbg.symbols.data.map((symbol) => ({
      name: symbol.name,
      value: this.#valueOf(symbol),
      memoryReference: hex(symbol.address),
      variablesReference: 0,
    }));
  }

  #valueOf({ address, size, type }: ObjectSymbol): string {
    const bytes = this.dbg.read(address, Math.min(size, 80));
    if (type === "string" || type === "ascii") {
      return JSON.stringify(new TextDecoder().decode(bytes).replace(/\0.*/s, ""));
    }
    const width = bytes.length;
    if (width !== 1 && width !== 2 && width !== 4) return plural(size, "byte");
    return showValue(this.dbg, valueAt(this.dbg.machine.memory, address, width));
  }
}

/** An address before memory is decimal, so that a client can still put it in order. */
function referenceTo(address: number): string {
  return address >= 0 && address < 2 ** 32 ? hex(address) : String(address);
}
