import { DuckyError } from "../error.ts";
import { alignUp } from "../text/numbers.ts";
import {
  type Field,
  FieldError,
  liveParts,
  type Part,
  readParts,
  type ValueOf,
  writeParts,
} from "./field.ts";

export type Fields = Record<string, Field<unknown>>;
export type Values<F extends Fields> = { [Name in keyof F]: ValueOf<F[Name]> };

export interface StructOptions<F extends Fields> {
  /** Leave no padding, instead of aligning each field as C does. */
  packed?: boolean;
  /** Sees each value that is read, and throws a `DuckyError` to refuse it. */
  check?(value: Values<F>): void;
}

/** One row of `describe()`. Padding has no name. */
export interface Extent {
  name?: string;
  offset: number;
  size: number;
}

/**
 * A binary record, declared once. It is a field itself, so records nest.
 *
 * ```ts
 * const Header = new Struct("header", { magic: u16, length: u32 });
 * Header.decode(Header.encode({ magic: 0xDEAD, length: 8 })).length; // 8, which is Header.size
 * ```
 */
export class Struct<F extends Fields> implements Field<Values<F>> {
  readonly size: number;
  readonly align: number = 1;
  readonly offsets: Readonly<Record<keyof F, number>>;
  readonly #parts: Part[] = [];
  readonly #options: StructOptions<F>;

  constructor(readonly name: string, readonly fields: F, options: StructOptions<F> = {}) {
    let end = 0;
    for (const [key, field] of Object.entries(fields)) {
      // JavaScript would move a key like "2" to the front, and the field with it.
      if (/^\d+$/.test(key)) throw new TypeError(`${name}: a field cannot be named ${key}`);
      if (!isField(field)) throw new TypeError(`${name}.${key} is not a field`);
      const align = options.packed ? 1 : field.align;
      const offset = alignUp(end, align);
      this.#parts.push({ key, step: `.${key}`, offset, field });
      this.align = Math.max(this.align, align);
      end = offset + field.size;
    }
    if (end === 0) throw new TypeError(`${name} has no fields`);
    this.size = alignUp(end, this.align);
    const offsets = this.#parts.map(({ key, offset }) => [key, offset]);
    this.offsets = Object.fromEntries(offsets);
    this.#options = options;
  }

  /** A record with this one's fields, layout and check, and then `more`. */
  extend<More extends Fields>(name: string, more: More): Struct<F & More> {
    const repeated = Object.keys(more).find((key) => Object.hasOwn(this.fields, key));
    if (repeated) throw new TypeError(`${name}.${repeated} is already a field of ${this.name}`);
    return new Struct(name, { ...this.fields, ...more }, this.#options as StructOptions<F & More>);
  }

  /** Copies a value out of `bytes`. */
  decode(bytes: Uint8Array, offset: number = 0): Values<F> {
    return this.#at(bytes, offset, (view) => this.read(view, offset));
  }

  /** Writes a value into `bytes`, by default new ones, and returns them. A misfit changes nothing. */
  encode(value: Values<F>, bytes?: Uint8Array, offset: number = 0): Uint8Array {
    const encoded = new Uint8Array(this.size);
    this.#at(encoded, 0, (view) => this.write(view, 0, value));
    if (bytes) this.#at(bytes, offset, () => bytes.set(encoded, offset));
    return bytes ?? encoded;
  }

  /** An object whose properties read and write `bytes` in place. */
  view(bytes: Uint8Array, offset: number = 0): Values<F> {
    return this.#at(bytes, offset, (view) => this.live(view, offset));
  }

  /** The fields and the padding between them, in order. The sizes add up to `size`. */
  describe(): Extent[] {
    return this.#parts.flatMap(({ key, offset, field }, index) => {
      const end = offset + field.size;
      const gap = (this.#parts[index + 1]?.offset ?? this.size) - end;
      const extent = { name: String(key), offset, size: field.size };
      return gap > 0 ? [extent, { offset: end, size: gap }] : [extent];
    });
  }

  /** The general reader. A subclass may add to it, and `decode` and nesting then do too. */
  read(view: DataView, offset: number): Values<F> {
    const value = readParts({} as Values<F>, this.#parts, view, offset);
    this.#options.check?.(value);
    return value;
  }

  write(view: DataView, offset: number, value: Values<F>): void {
    writeParts(value, this.#parts, view, offset);
  }

  live(view: DataView, offset: number): Values<F> {
    return liveParts({} as Values<F>, this.#parts, view, offset);
  }

  #at<T>(bytes: Uint8Array, offset: number, use: (view: DataView) => T): T {
    if (!(offset >= 0 && offset + this.size <= bytes.length)) {
      throw new DuckyError(
        `truncated: the ${this.name} at byte ${offset} takes ${this.size} bytes, ` +
          `but the data ends at byte ${bytes.length}`,
      );
    }
    try {
      return use(new DataView(bytes.buffer, bytes.byteOffset, bytes.length));
    } catch (error) {
      throw error instanceof FieldError ? FieldError.within(this.name, error) : error;
    }
  }
}

function isField(field: Partial<Field<unknown>> | undefined): boolean {
  const isCount = (value?: number): boolean => Number.isInteger(value) && value! > 0;
  return isCount(field?.size) && isCount(field?.align) && typeof field?.read === "function" &&
    typeof field.write === "function";
}
