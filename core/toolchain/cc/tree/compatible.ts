// When two types are the same to C, and what two declarations of one name say together.

import { DOUBLE, FLOAT, type FunctionType, INT, type Type, unqualified } from "./types.ts";

export function isCompatible(a: Type, b: Type): boolean {
  return a.qualifiers === b.qualifiers && isCompatibleUnqualified(a, b);
}

export function isCompatibleUnqualified(a: Type, b: Type): boolean {
  if (a === b) return true;
  switch (a.kind) {
    case "void":
      return b.kind === "void";
    case "integer":
      if (b.kind !== "integer") return false;
      if (a.enumeration && b.enumeration) return a.enumeration === b.enumeration;
      // Compilers differ on an enumeration's sign, and programs assume either.
      return a.enumeration || b.enumeration ? a.rank === b.rank : a.name === b.name;
    case "real":
      return b.kind === "real" && a.rank === b.rank;
    case "pointer":
      return b.kind === "pointer" && isCompatible(a.target, b.target);
    case "array":
      return b.kind === "array" && isCompatible(a.element, b.element) &&
        (a.length ?? b.length) === (b.length ?? a.length);
    case "function":
      return b.kind === "function" && isCompatibleUnqualified(a.result, b.result) &&
        haveCompatibleParameters(a, b);
    case "record":
      return b.kind === "record" && a.record === b.record;
  }
}

function haveCompatibleParameters(a: FunctionType, b: FunctionType): boolean {
  if (!a.parameters || !b.parameters) {
    const known = a.parameters ?? b.parameters ?? [];
    return !a.variadic && !b.variadic &&
      known.every((type) => isCompatibleUnqualified(type, promotedArgument(type)));
  }
  return a.variadic === b.variadic && a.parameters.length === b.parameters.length &&
    a.parameters.every((type, index) => isCompatibleUnqualified(type, b.parameters![index]));
}

/** The type in which an argument travels when no prototype gives one. */
export function promotedArgument(type: Type): Type {
  if (type.kind === "integer" && type.rank < INT.rank) return INT;
  return type.kind === "real" && type.rank === FLOAT.rank ? DOUBLE : unqualified(type);
}

/** Of two compatible types, one that has the lengths and prototypes of both. */
export function composite(a: Type, b: Type): Type {
  if (a === b) return a;
  if (a.kind === "pointer" && b.kind === "pointer") {
    return { ...a, target: composite(a.target, b.target) };
  }
  if (a.kind === "array" && b.kind === "array") {
    const known = a.length !== undefined || (a.variableLength && b.length === undefined) ? a : b;
    return { ...known, element: composite(a.element, b.element) };
  }
  return a.kind === "function" && !a.parameters ? b : a;
}
