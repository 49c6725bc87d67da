// A profile, and its file: one JSON object, which starts with its format and its version.

import { DuckyError } from "../../common/error.ts";
import { decodeText } from "../../common/text/decode.ts";
import type { SymbolTable } from "../../object/symbols.ts";

const FORMAT = "ducky-profile";
const VERSION = 1;

export interface Stack {
  instructions: number;
  /** Innermost first: where the core was, and then each call. */
  addresses: number[];
}

export interface Place {
  address: number;
  function?: string;
  file?: string;
  line?: number;
}

export interface Profile {
  /** Where the program was loaded, or the kernel of a disk that was booted. */
  base: number;
  stacks: Stack[];
  /** What is known of the stacks' addresses. */
  places: Place[];
}

type Names = Pick<SymbolTable, "functionAt" | "lineAt">;

export function makeProfile(stacks: Stack[], base: number, symbols?: Names): Profile {
  const profile = { base, stacks, places: [] };
  return symbols ? withNames(profile, symbols) : profile;
}

/** Names the addresses that `symbols` knows, and keeps the names of the others. */
export function withNames(profile: Profile, symbols: Names): Profile {
  const places = new Map(profile.places.map((place) => [place.address, place]));
  for (const address of new Set(profile.stacks.flatMap(({ addresses }) => addresses))) {
    const [name, source] = [symbols.functionAt(address)?.name, symbols.lineAt(address)];
    if (name || source) places.set(address, { address, function: name, ...source });
  }
  return { ...profile, places: [...places.values()] };
}

export function encodeProfile(profile: Profile): string {
  return `${JSON.stringify({ format: FORMAT, version: VERSION, ...profile })}\n`;
}

export function decodeProfile(bytes: Uint8Array): Profile {
  const text = decodeText(bytes);
  if (!text.slice(0, 100).includes(`"${FORMAT}"`)) {
    throw new DuckyError("this is not a profile; `vm --profile` writes one");
  }
  const { version, base, stacks, places } = parse(text) ?? damaged("it is not whole JSON");
  if (isCount(version) && version > VERSION) {
    throw new DuckyError(
      `the profile is of version ${version}, and this release reads up to ${VERSION}`,
    );
  }
  if (version !== VERSION || !isAddress(base)) damaged("its version or its base is wrong");
  if (!Array.isArray(stacks) || !stacks.every(isStack)) damaged("a stack is wrong");
  if (!Array.isArray(places) || !places.every(isPlace)) damaged("a place is wrong");
  return { base, stacks, places };
}

function parse(text: string): Record<string, unknown> | undefined {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function isStack(stack: Stack | null): boolean {
  return isCount(stack?.instructions) && Array.isArray(stack.addresses) &&
    stack.addresses.length > 0 && stack.addresses.every(isAddress);
}

function isPlace(place: Place | null): boolean {
  const isName = (name: unknown): boolean => name === undefined || typeof name === "string";
  return isAddress(place?.address) && isName(place.function) && isName(place.file) &&
    (place.line === undefined || isCount(place.line));
}

function isCount(value: unknown): value is number {
  return Number.isSafeInteger(value) && value as number >= 0;
}

function isAddress(value: unknown): value is number {
  return isCount(value) && value < 2 ** 32;
}

function damaged(cause: string): never {
  throw new DuckyError(`the profile is damaged: ${cause}`);
}
