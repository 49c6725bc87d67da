// The macros that C starts with: the standard's, and gcc's for types, limits and atomics.

import { DuckyError } from "../../common/error.ts";

export interface Standard {
  /** 1989, 1999, 2011, 2017 or 2023. */
  year: number;
  /** It is ISO's language alone, as `-std=c17` asks, and not `gnu17`. */
  strict: boolean;
}

export interface Target {
  /** What follows `-std=`. The default is `gnu17`. */
  std?: string;
  freestanding?: boolean;
  optimize?: 0 | 1 | 2;
  forSize?: boolean;
}

// deno-fmt-ignore
const YEARS = new Map(Object.entries({
  "89": 1989, "90": 1989, "99": 1999, "9x": 1999, "11": 2011, "1x": 2011, "17": 2017, "18": 2017,
  "23": 2023, "2x": 2023,
}));
const VERSIONS: Record<number, number> = { 1999: 199901, 2011: 201112, 2017: 201710, 2023: 202311 };

export function parseStandard(std: string = "gnu17"): Standard {
  const [, family, digits] = /^(c|gnu|iso9899:\d\d)(\w\w)$/.exec(std) ?? [];
  const year = YEARS.get(digits);
  if (year) return { year, strict: family !== "gnu" };
  throw new DuckyError(`${std} is no standard of C; try c89, c99, c11 or c17, or gnu17 and so on`);
}

type Macros = Record<string, string | number | false>;

const BITS: Record<string, number> = { char: 8, short: 16, int: 32, long: 32, "long long": 64 };
const SUFFIXES: Record<string, string> = { long: "L", "long long": "LL" };

/** The type that each name stands for, as `__INT8_TYPE__` and `__UINT8_TYPE__` do. */
// deno-fmt-ignore
const INTEGERS: Record<string, string> = {
  INT8: "char", INT16: "short", INT32: "int", INT64: "long long",
  INT_LEAST8: "char", INT_LEAST16: "short", INT_LEAST32: "int", INT_LEAST64: "long long",
  INT_FAST8: "char", INT_FAST16: "int", INT_FAST32: "int", INT_FAST64: "long long",
  INTPTR: "int", INTMAX: "long long",
};

// deno-fmt-ignore
const FIXED: Macros = {
  DUCKY: 1, STDC: 1, STDC_UTF_16: 1, STDC_UTF_32: 1, STDC_NO_COMPLEX: 1, STDC_NO_THREADS: 1,
  GNUC: 4, GNUC_MINOR: 2, GNUC_PATCHLEVEL: 1, VERSION: '"Ducky cc"',
  ILP32: 1, CHAR_BIT: 8, BIGGEST_ALIGNMENT: 8, USER_LABEL_PREFIX: "", REGISTER_PREFIX: "",
  ORDER_LITTLE_ENDIAN: 1234, ORDER_BIG_ENDIAN: 4321, ORDER_PDP_ENDIAN: 3412, LITTLE_ENDIAN: 1,
  BYTE_ORDER: "__ORDER_LITTLE_ENDIAN__", FLOAT_WORD_ORDER: "__ORDER_LITTLE_ENDIAN__",
  SIZEOF_SHORT: 2, SIZEOF_INT: 4, SIZEOF_LONG: 4, SIZEOF_LONG_LONG: 8, SIZEOF_POINTER: 4,
  SIZEOF_SIZE_T: 4, SIZEOF_PTRDIFF_T: 4, SIZEOF_WCHAR_T: 4, SIZEOF_WINT_T: 4,
  SIZEOF_FLOAT: 4, SIZEOF_DOUBLE: 8, SIZEOF_LONG_DOUBLE: 8,
  CHAR16_TYPE: "unsigned short", CHAR32_TYPE: "unsigned int",
  WCHAR_MIN: "(-__WCHAR_MAX__ - 1)", WINT_MIN: "0U", SIG_ATOMIC_MIN: "(-__SIG_ATOMIC_MAX__ - 1)",
  FLT_RADIX: 2, FLT_EVAL_METHOD: 0, DECIMAL_DIG: 17, FINITE_MATH_ONLY: 0,
};

// deno-fmt-ignore
const FLOAT: Macros = {
  MANT_DIG: 24, DIG: 6, DECIMAL_DIG: 9,
  MIN_EXP: "(-125)", MAX_EXP: 128, MIN_10_EXP: "(-37)", MAX_10_EXP: 38,
  MIN: "0x1p-126", MAX: "0x1.fffffep127", EPSILON: "0x1p-23", DENORM_MIN: "0x1p-149",
};
// deno-fmt-ignore
const DOUBLE: Macros = {
  MANT_DIG: 53, DIG: 15, DECIMAL_DIG: 17,
  MIN_EXP: "(-1021)", MAX_EXP: 1024, MIN_10_EXP: "(-307)", MAX_10_EXP: 308,
  MIN: "0x1p-1022", MAX: "0x1.fffffffffffffp1023", EPSILON: "0x1p-52", DENORM_MIN: "0x1p-1074",
};

const MEMORY_ORDERS = ["RELAXED", "CONSUME", "ACQUIRE", "RELEASE", "ACQ_REL", "SEQ_CST"];
const LOCK_FREE = "BOOL CHAR CHAR16_T CHAR32_T WCHAR_T SHORT INT LONG POINTER".split(" ");

/** By name, the text that follows the name in its `#define`. */
export function predefinedMacros(target: Target): Map<string, string> {
  const macros = new Map<string, string>();
  const add = (values: Macros, prefix = "", end = "__"): void => {
    for (const name in values) {
      if (values[name] !== false) macros.set(`__${prefix}${name}${end}`, ` ${values[name]}`);
    }
  };
  const addInteger = (name: string, type: string, unsigned: boolean, isTypedef = true): void => {
    const bits = BITS[type];
    const suffix = (unsigned && bits >= 32 ? "U" : "") + (SUFFIXES[type] ?? "");
    add({
      TYPE: isTypedef && (unsigned ? "unsigned " : type === "char" ? "signed " : "") + type,
      MAX: `0x${unsigned ? "f" : 7}${"f".repeat(bits / 4 - 1)}${suffix}`,
      WIDTH: bits,
    }, `${name}_`);
    if (/INT(\d|MAX)/.test(name)) macros.set(`__${name}_C`, `(c) c${suffix && ` ## ${suffix}`}`);
  };

  const { year, strict } = parseStandard(target.std);
  add(FIXED);
  add({
    STDC_VERSION: year > 1989 && `${VERSIONS[year]}L`,
    STDC_HOSTED: target.freestanding ? 0 : 1,
    STRICT_ANSI: strict && 1,
    [year > 1989 ? "GNUC_STDC_INLINE" : "GNUC_GNU_INLINE"]: 1,
    // There is no __OPTIMIZE__: programs take it as a promise of what gcc's own optimiser folds away.
    NO_INLINE: !target.optimize && 1,
    OPTIMIZE_SIZE: !!target.forSize && 1,
  });
  for (const [name, type] of Object.entries(INTEGERS)) {
    addInteger(name, type, false);
    addInteger(`U${name}`, type, true);
  }
  for (const name of ["PTRDIFF", "WCHAR", "SIG_ATOMIC"]) addInteger(name, "int", false);
  for (const name of ["SIZE", "WINT"]) addInteger(name, "int", true);
  const plain = { SCHAR: "char", SHRT: "short", INT: "int", LONG: "long", LONG_LONG: "long long" };
  for (const [name, type] of Object.entries(plain)) addInteger(name, type, false, false);

  const floats = [["FLT_", FLOAT, "F"], ["DBL_", DOUBLE, ""], ["LDBL_", DOUBLE, "L"]] as const;
  for (const [prefix, limits, suffix] of floats) {
    add({ ...limits, HAS_DENORM: 1, HAS_INFINITY: 1, HAS_QUIET_NAN: 1 }, prefix);
    for (const name of ["MIN", "MAX", "EPSILON", "DENORM_MIN"]) {
      add({ [name]: limits[name] + suffix }, prefix);
    }
  }

  MEMORY_ORDERS.forEach((name, order) => add({ [name]: order }, "ATOMIC_", ""));
  for (const name of LOCK_FREE) add({ [name]: 2 }, "GCC_ATOMIC_", "_LOCK_FREE");
  add({ LLONG_LOCK_FREE: 1, TEST_AND_SET_TRUEVAL: 1 }, "GCC_ATOMIC_", "");
  add({ 1: 1, 2: 1, 4: 1 }, "GCC_HAVE_SYNC_COMPARE_AND_SWAP_", "");
  return macros;
}
