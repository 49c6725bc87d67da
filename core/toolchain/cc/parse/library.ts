// What the compiler knows of the C library: enough to call `__builtin_memcpy`, to make sense of a
// call that has no declaration, and to say which header is missing.

import type { Token } from "../../preprocess/token.ts";
import type { Attributes, Variable } from "../tree/tree.ts";
import {
  CHAR,
  CONST,
  DOUBLE,
  FLOAT,
  functionOf,
  INT,
  LLONG,
  LONG,
  pointerTo,
  qualified,
  type Type,
  UINT,
  VOID,
  VOID_POINTER,
} from "../tree/types.ts";

const LETTERS: Record<string, Type> = {
  v: VOID,
  i: INT,
  l: LONG,
  q: LLONG,
  z: UINT,
  f: FLOAT,
  d: DOUBLE,
  p: VOID_POINTER,
  P: pointerTo(qualified(VOID, CONST)),
  s: pointerTo(CHAR),
  S: pointerTo(qualified(CHAR, CONST)),
};

/** A function has its result and parameters after a colon, in `LETTERS`; a dot is `...`. */
const HEADERS: Record<string, string> = {
  "stdio.h": "printf:iS. sprintf:isS. snprintf:iszS. fprintf:ipS. vprintf:iSs vsprintf:isSs " +
    "vsnprintf:iszSs scanf:iS. sscanf:iSS. puts:iS putchar:ii getchar:i fopen:pSS fclose:ip " +
    "fgets:ssip fputs:iSp fputc:iip fwrite:zPzzp fread:zpzzp fflush:ip FILE EOF stdin stdout stderr",
  "stdlib.h": "malloc:pz calloc:pzz realloc:ppz free:vp abort:v exit:vi atoi:iS abs:ii labs:ll " +
    "llabs:qq rand:i srand:vz qsort getenv:sS strtol strtod EXIT_SUCCESS EXIT_FAILURE",
  "string.h": "memcpy:ppPz memmove:ppPz mempcpy:ppPz memset:ppiz memcmp:iPPz memchr:pPiz " +
    "strlen:zS strnlen:zSz strcpy:ssS stpcpy:ssS strncpy:ssSz strcat:ssS strncat:ssSz strcmp:iSS " +
    "strncmp:iSSz strchr:sSi strrchr:sSi strstr:sSS strspn:zSS strcspn:zSS strpbrk:sSS strdup:sS " +
    "strtok:ssS",
  "strings.h": "bzero:vpz bcopy:vPpz bcmp:iPPz strcasecmp:iSS",
  "math.h": "sqrt:dd sqrtf:ff sin:dd cos:dd tan:dd exp:dd log:dd pow:ddd floor:dd floorf:ff " +
    "ceil:dd round:dd trunc:dd fmod:ddd fabs:dd fabsf:ff fmax:ddd fmin:ddd ldexp:ddi M_PI",
  "ctype.h": "isalpha:ii isdigit:ii isspace:ii isprint:ii toupper:ii tolower:ii",
  "unistd.h": "_exit:vi read write ssize_t",
  "stddef.h": "NULL size_t ptrdiff_t offsetof",
  "stdbool.h": "bool true false",
  "stdint.h": "int8_t int16_t int32_t int64_t uint8_t uint16_t uint32_t uint64_t uintptr_t",
  "stdarg.h": "va_list va_start va_arg va_end",
  "limits.h": "INT_MAX INT_MIN UINT_MAX CHAR_BIT",
  "assert.h": "assert",
  "errno.h": "errno",
  "time.h": "time time_t clock",
};

let known: Map<string, { header: string; signature?: string }> | undefined;

function find(name: string): { header: string; signature?: string } | undefined {
  known ??= new Map(
    Object.entries(HEADERS).flatMap(([header, entries]) =>
      entries.split(" ").map((entry) => entry.split(":"))
        .map(([name, signature]) => [name, { header, signature }] as const)
    ),
  );
  return known.get(name);
}

export function includeAdvice(name: string): string {
  const header = find(name)?.header;
  return header ? `; add #include <${header}>` : "";
}

export function isLibraryFunction(name: string): boolean {
  return find(name)?.signature !== undefined;
}

/** A function that is called before any declaration. If it is not known, it is `int name()`. */
export function implicitFunction(name: string, token: Token): Variable {
  const signature = find(name)?.signature;
  const [result, ...parameters] = [...signature?.replace(".", "") ?? "i"].map((it) => LETTERS[it]);
  const attributes: Attributes = { noreturn: /^(abort|_?exit)$/.test(name) };
  if (signature?.endsWith(".")) {
    const [style, position] = [
      name.endsWith("scanf") ? "scanf" : "printf",
      parameters.length,
    ] as const;
    attributes.format = { style, position, first: position + 1 };
  }
  return {
    kind: "variable",
    name,
    type: functionOf(result, signature ? parameters : undefined, signature?.endsWith(".")),
    token,
    storage: "static",
    attributes,
    external: true,
    isImplicit: true,
  };
}
