// The requests that are about threads, stacks, memory and code.

import type { DebugProtocol as Dap } from "@vscode/debugprotocol";
import { alignUp, hex } from "../../../core/common/text/numbers.ts";
import type { Debugger } from "../../../core/debug/debugger.ts";
import { describeCall } from "../../../core/debug/describe.ts";
import { codeAt } from "../../../core/debug/inspect.ts";
import { ramFrom } from "../../../core/debug/memory.ts";
import { PAGE_SIZE } from "../../../core/isa/architecture.ts";
import { nameOf } from "../../../core/machine/explain.ts";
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
    const { naming, dbg } = this;
    const frames = dbg.frames(naming.coreOf(threadId));
    const stackFrames = frames.slice(startFrame, levels ? startFrame + levels : undefined).map(
      (frame) => {
        const { core, address, depth, leftBy } = frame;
        const place = naming.placeOf(address, dbg.symbols.seenBy(core).programAt(address));
        return {
          id: naming.idOf(frame),
          name: describeCall(dbg, frame) + (leftBy ? ` <${leftBy}>` : ""),
          instructionPointerReference: hex(depth === 0 ? core.ip : address),
          ...place ? { ...place, column: naming.firstColumn } : { line: 0, column: 0 },
        };
      },
    );
    return { stackFrames, totalFrames: frames.length };
  }

  readMemory(
    { memoryReference, offset, count }: Dap.ReadMemoryArguments,
  ): Dap.ReadMemoryResponse["body"] {
    const address = addressOf(memoryReference, offset);
    const bytes = this.dbg.read(address, integer(count, 0, MAX_READ));
    let end = address + bytes.length;
    while (end < address + count && ramFrom(this.dbg.core, end, 1) === 0) {
      end = Math.min(alignUp(end + 1, PAGE_SIZE), address + count);
    }
    const unreadableBytes = end - address - bytes.length;
    return { address: referenceTo(address), data: bytes.toBase64(), unreadableBytes };
  }

  writeMemory(
    { memoryReference, offset, data, allowPartial }: Dap.WriteMemoryArguments,
  ): Dap.WriteMemoryResponse["body"] {
    const bytes = Uint8Array.fromBase64(data);
    const address = addressOf(memoryReference, offset);
    const length = allowPartial ? ramFrom(this.dbg.core, address, bytes.length) : bytes.length;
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
      const place = this.naming.placeOf(address, symbols.programAt(address));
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
}

/** An address before memory is decimal, so that a client can still put it in order. */
function referenceTo(address: number): string {
  return address >= 0 && address < 2 ** 32 ? hex(address) : String(address);
}
