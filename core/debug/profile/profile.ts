// A profile, and its file: one JSON object, which starts with its format and its version.

import { DuckyError } from "../../common/error.ts";
import { decodeText } from "../../common/text/decode.ts";
import type { Program } from "../../machine/symbols.ts";

const FORMAT = "ducky-profile";
/** Version 2 adds fingerprints, so a profile without any is still written as version 1. */
const VERSION = 2;
const FINGERPRINT_BYTES = 64;

export interface Stack {
  instructions: number;
  /** Innermost first: where the core was, and then each call. */
  addresses: number[];
  /** Under translation: for each address that is a process's own, one of the code at all of those. */
  fingerprints?: number[];
}

export interface Place {
  address: number;
  fingerprint?: number;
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

/** Of the aligned blocks of code around some addresses. It is never 0. */
export function fingerprintOf(
  addresses: number[],
  wordAt: (address: number) => number | undefined,
): number {
  let hash = 0;
  for (const address of addresses) {
    const start = address - address % FINGERPRINT_BYTES;
    for (let at = start; at < start + FINGERPRINT_BYTES; at += 4) {
      hash = Math.imul(hash << 5 ^ hash >>> 27 ^ (wordAt(at) ?? 0), 0x9E3779B1);
    }
  }
  return hash >>> 0 || 1;
}

/** What a stack says of each of its places. */
export function placesOf({ addresses, fingerprints }: Stack): Place[] {
  return addresses.map((address, at) => ({
    address,
    fingerprint: fingerprints?.[at] || undefined,
  }));
}

export function keyOf({ address, fingerprint = -1 }: Place): string {
  return `${address} ${fingerprint}`;
}

export function makeProfile(stacks: Stack[], base: number, programs: Program[] = []): Profile {
  return withNames({ base, stacks, places: [] }, programs);
}

/** Names the addresses that the programs have, the first before the others. Other names stay. */
export function withNames(profile: Profile, programs: Program[]): Profile {
  const places = new Map(profile.places.map((place) => [keyOf(place), place]));
  for (const stack of profile.stacks) {
    const all = placesOf(stack);
    const own = all.filter(({ fingerprint }) => fingerprint);
    const owners = own.length === 0
      ? []
      : programs.filter((program) =>
        fingerprintOf(own.map(({ address }) => address), (at) => program.wordAt(at)) ===
          own[0].fingerprint
      );
    for (const place of all) {
      const program = (place.fingerprint ? owners : programs).find((it) => it.holds(place.address));
      const name = program?.table.functionAt(place.address)?.name;
      const source = program?.table.lineAt(place.address);
      const isQualified = name && place.fingerprint && owners.length === 1 && program.name;
      if (!name && !source) continue;
      places.set(keyOf(place), {
        ...place,
        function: isQualified ? `${program.name}:${name}` : name,
        ...source,
      });
    }
  }
  return { ...profile, places: [...places.values()] };
}

export function encodeProfile(profile: Profile): string {
  const version = profile.stacks.some(({ fingerprints }) => fingerprints) ? VERSION : 1;
  return `${JSON.stringify({ format: FORMAT, version, ...profile })}\n`;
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
  if (version !== 1 && version !== VERSION || !isAddress(base)) {
    damaged("its version or its base is wrong");
  }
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
    stack.addresses.length > 0 && stack.addresses.every(isAddress) &&
    (stack.fingerprints === undefined ||
      Array.isArray(stack.fingerprints) && stack.fingerprints.every(isAddress));
}

function isPlace(place: Place | null): boolean {
  const isName = (name: unknown): boolean => name === undefined || typeof name === "string";
  return isAddress(place?.address) && isName(place.function) && isName(place.file) &&
    (place.fingerprint === undefined || isAddress(place.fingerprint)) &&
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
