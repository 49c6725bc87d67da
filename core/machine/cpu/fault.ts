import { hex } from "../../common/text/numbers.ts";
import { FAULTS } from "../../isa/architecture.ts";

const NAMES: Record<number, string> = {
  [FAULTS.invalidOpcode]: "invalid opcode",
  [FAULTS.invalidInstructionSet]: "invalid instruction set",
  [FAULTS.divisionByZero]: "division by zero",
  [FAULTS.unalignedAccess]: "unaligned access",
  [FAULTS.privilegedInstruction]: "privileged instruction in user mode",
  [FAULTS.pagePermission]: "no page permission for the access",
  [FAULTS.controlRegisterAccess]: "forbidden control register access",
  [FAULTS.invalidVector]: "invalid vector or core",
  [FAULTS.coprocessorStack]: "too few or too many values on the math stack",
};

/** Thrown by an instruction, for the guest to handle. It is no Error, since stack traces are slow. */
export class Fault {
  constructor(readonly vector: number, readonly address?: number) {}

  toString(): string {
    return NAMES[this.vector] + (this.address === undefined ? "" : ` at ${hex(this.address)}`);
  }
}

/** Putting it into words is left until it turns out to have no handler. */
export class PageFault extends Fault {
  constructor(address: number, private readonly explain: () => string) {
    super(FAULTS.pageFault, address);
  }

  override toString(): string {
    return `page fault: ${this.explain()}`;
  }
}

/** Thrown by a device that cannot answer a load yet. The instruction is taken back, to run again. */
export class Stall {}
