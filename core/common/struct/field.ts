// What a field is, and how one that has parts (a record, an array, bit fields) walks them.

import { DuckyError } from "../error.ts";

/** A value with a fixed place in a buffer. `write` throws a `DuckyError` if it does not fit. */
export interface Field<T> {
  readonly size: number;
  readonly align: number;
  read(view: DataView, offset: number): T;
  write(view: DataView, offset: number, value: T): void;
  /** For a field with parts: a value whose parts read and write the buffer itself. */
  live?(view: DataView, offset: number): T;
}

/** The TypeScript type of a field's or a record's value. */
export type ValueOf<F> = F extends { read(view: DataView, offset: number): infer T } ? T : never;

/** An error in one part of a record, named by its path: `Header.sections[2].name`. */
export class FieldError extends DuckyError {
  constructor(readonly path: string, readonly problem: string) {
    super(`${path}: ${problem}`);
  }

  /** Puts `step` before the path of an error that came from within it. */
  static within(step: string, error: unknown): unknown {
    if (error instanceof FieldError) return new FieldError(step + error.path, error.problem);
    return error instanceof DuckyError ? new FieldError(step, error.message) : error;
  }
}

export interface Part {
  key: string | number;
  /** How an error's path names it: `.name` or `[2]`. */
  step: string;
  offset: number;
  field: Field<unknown>;
}

type Whole = Record<string | number, unknown>;

export function readParts<T>(whole: T, parts: Part[], view: DataView, base: number): T {
  for (const { key, step, offset, field } of parts) {
    try {
      (whole as Whole)[key] = field.read(view, base + offset);
    } catch (error) {
      throw FieldError.within(step, error);
    }
  }
  return whole;
}

export function writeParts(whole: unknown, parts: Part[], view: DataView, base: number): void {
  for (const part of parts) writePart((whole as Whole)[part.key], part, view, base);
}

function writePart(value: unknown, part: Part, view: DataView, base: number): void {
  try {
    if (value === undefined) throw new DuckyError("no value was given");
    part.field.write(view, base + part.offset, value);
  } catch (error) {
    throw FieldError.within(part.step, error);
  }
}

export function liveParts<T>(whole: T, parts: Part[], view: DataView, base: number): T {
  for (const part of parts) {
    const { key, offset, field } = part;
    Object.defineProperty(whole, key, {
      enumerable: true,
      get: () => field.live ? field.live(view, base + offset) : field.read(view, base + offset),
      set: (value: unknown) => writePart(value, part, view, base),
    });
  }
  return whole;
}
