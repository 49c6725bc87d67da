// The kinds of option. Each reads its text, and separately judges a value, so that one table serves
// both a configuration that a user wrote and the JSON that a snapshot holds.

import { DuckyError } from "../common/error.ts";
import { formatSize, parseInteger, parseSize } from "../common/text/numbers.ts";
import { PAGE_SIZE } from "../isa/architecture.ts";
import type { VideoMode } from "./config.ts";
import { MAX_ITEMS, MAX_VIDEO_SIDE } from "./limits.ts";

export interface Option<T> {
  /** Completes "this option takes ...". */
  takes: string;
  /** For bad text, it throws a `DuckyError` or returns what `accepts` refuses. */
  parse(text: string, resolvePath: (path: string) => string): unknown;
  accepts(value: unknown): value is T;
  /** For a list: what stands between items, each of which goes through `parse`. */
  separator?: RegExp;
  /** How it is written, if not as its field's name with dashes. */
  name?: string;
  /** An option that is not optional and has no fallback must be given. */
  fallback?: T;
  optional?: true;
}

/** An option for each field of `T`. */
export type Options<T> = { [Field in keyof T]-?: Option<Exclude<T[Field], undefined>> };

export function orElse<T>(option: Option<T>, fallback: T): Option<T> {
  return { ...option, fallback };
}

export function optional<T>(option: Option<T>): Option<T> {
  return { ...option, optional: true };
}

export function named<T>(name: string, option: Option<T>): Option<T> {
  return { ...option, name };
}

export const MAX_WORD = 0xFFFFFFFF;
/** What is taken for an integer where text would do as well. */
export const INTEGER = /^[+-]?(0x[\da-fA-F]+|0[0-7]*|[1-9]\d*)$/;

/** Python 2 allowed a comment after a value, and the original's files have them after numbers. */
export function withoutComment(text: string): string {
  return text.split(/\s[;#]/)[0].trim();
}

function isBetween(value: unknown, min: number, max: number): value is number {
  return Number.isInteger(value) && min <= (value as number) && (value as number) <= max;
}

export function integer(min: number, max: number): Option<number> {
  return {
    takes: `an integer from ${min} to ${max}`,
    parse: (text) => parseInteger(withoutComment(text)),
    accepts: (value) => isBetween(value, min, max),
  };
}

export const address: Option<number> = {
  ...integer(0, MAX_WORD),
  takes: "a 32-bit address, such as 0x20000",
};

export const pageAddress: Option<number> = {
  ...address,
  takes: `a 32-bit address that is a multiple of ${PAGE_SIZE}, such as 0x8200`,
  accepts: (value): value is number => address.accepts(value) && value % PAGE_SIZE === 0,
};

export const byteCount: Option<number> = {
  takes: "a number of bytes, such as 4096, 0x1000 or 4K",
  parse: (text) => parseSize(withoutComment(text)),
  accepts: (value) => isBetween(value, 0, Number.MAX_SAFE_INTEGER),
};

export function wholePages(min: number, max: number): Option<number> {
  return {
    ...byteCount,
    takes: `a multiple of ${PAGE_SIZE} from ${formatSize(min)} to ${formatSize(max)}, ` +
      "written like 0x1000, 64K or 16 MiB",
    accepts: (value): value is number => isBetween(value, min, max) && value % PAGE_SIZE === 0,
  };
}

export const boolean: Option<boolean> = {
  takes: "yes or no (or true, false, on, off, 1, 0)",
  parse(text: string): boolean | undefined {
    const match = /^(?:(1|yes|true|on)|0|no|false|off)$/i.exec(withoutComment(text));
    return match ? match[1] !== undefined : undefined;
  },
  accepts: (value) => typeof value === "boolean",
};

/** One of the values of `choices`, written as its key. */
export function choice<const T>(choices: Record<string, T>): Option<T> {
  return {
    takes: Object.keys(choices).join(" or "),
    parse: (text) => choices[withoutComment(text)],
    accepts: (value): value is T => Object.values(choices).includes(value as T),
  };
}

export const text: Option<string> = {
  takes: "text",
  parse: (text) => text,
  accepts: (value) => typeof value === "string",
};

export const path: Option<string> = {
  takes: "a path, on one line",
  parse: (text, resolvePath) => text && resolvePath(text),
  accepts: (value): value is string => typeof value === "string" && /^[^\0\n]+$/.test(value),
};

/** A path, or one of the standard streams that are `allowed`. */
export function stream(...allowed: string[]): Option<string> {
  const isStandard = (text: string): boolean => /^<\w*>$/.test(text);
  return {
    takes: `a path or ${allowed.join(" or ")}`,
    parse: (text, resolvePath) => isStandard(text) ? text : path.parse(text, resolvePath),
    accepts: (value): value is string =>
      path.accepts(value) && (!isStandard(value) || allowed.includes(value)),
  };
}

export function list<T>(item: Option<T>, separator: RegExp): Option<T[]> {
  return {
    takes: `a list, with each item ${item.takes}`,
    separator,
    parse: item.parse,
    accepts: (value): value is T[] =>
      Array.isArray(value) && value.length <= MAX_ITEMS && value.every(item.accepts),
  };
}

export const videoMode: Option<VideoMode> = {
  takes: `t or g, width, height (each up to ${MAX_VIDEO_SIDE}) and depth, such as "t, 80, 25, 2"`,
  parse(text: string): VideoMode {
    const [kind, ...numbers] = withoutComment(text).split(",").map((part) => part.trim());
    if (!/^[tg]$/.test(kind) || numbers.length !== 3) throw new DuckyError("not a mode");
    const [width, height, depth] = numbers.map(parseInteger);
    return { graphic: kind === "g", width, height, depth };
  },
  accepts(value: unknown): value is VideoMode {
    const { graphic, width, height, depth } = Object(value);
    return typeof graphic === "boolean" && isBetween(depth, 1, 32) &&
      isBetween(width, 1, MAX_VIDEO_SIDE) && isBetween(height, 1, MAX_VIDEO_SIDE);
  },
};
