import { FP, SP } from "../../isa/instructions.ts";

const NUMBERS = new Map<string, number>([
  ...Array.from({ length: 32 }, (_, number): [string, number] => [`r${number}`, number]),
  ["fp", FP],
  ["sp", SP],
]);

/** The register that `name` spells, in any case. */
export function registerNumber(name: string): number | undefined {
  return name.length > 3 ? undefined : NUMBERS.get(name.toLowerCase());
}

/** The control register that `name` spells as `cr4`. */
export function controlRegisterNumber(name: string): number | undefined {
  return /^cr\d/i.test(name) ? registerNumber(name.slice(1)) : undefined;
}

/** The original's spellings. Its programs may use the others, such as `R0`, as labels. */
export function isReservedRegister(name: string): boolean {
  return NUMBERS.has(name) && name !== `r${FP}` && name !== `r${SP}`;
}
