// The C compiler, from source to object. docs/compiler.md is a tour of it.

import { type Diagnostic, DuckyError } from "../../common/error.ts";
import type { ObjectFile } from "../../object/model.ts";
import { assemble } from "../asm/assemble.ts";
import { type COptions, openC } from "../preprocess/c.ts";
import { parseStandard } from "../preprocess/c_macros.ts";
import { Log } from "../preprocess/diagnostics.ts";
import { printDebugTable } from "./backend/debug_table.ts";
import { Generator } from "./backend/generate.ts";
import type { Output } from "./backend/print.ts";
import { lower } from "./lower/unit.ts";
import { splitIntoMembers } from "./members.ts";
import { optimize } from "./optimize.ts";
import { ATTRIBUTE_NAMES } from "./parse/attributes.ts";
import { builtinNames } from "./parse/builtins.ts";
import { parse } from "./parse/unit.ts";
import type { Settings } from "./settings.ts";
import { dump } from "./ssa/dump.ts";
import type { Global } from "./ssa/ir.ts";
import type { Unit } from "./tree/tree.ts";

export interface CompileOptions extends COptions {
  /** `-g`: describe types and variables. Lines are always kept. */
  debug?: boolean;
  /** False for `-fno-builtin`. */
  builtins?: boolean;
}

type Source = Uint8Array | string;
type Result<T> = T & { warnings: Diagnostic[] };

interface Optimized {
  name: string;
  unit: Unit;
  globals: Global[];
  generator: Generator;
  options: CompileOptions;
}

/** Throws one `DuckyError` that holds every error found, and the warnings among them. */
export function compile(
  source: Source,
  options: CompileOptions = {},
): Result<{ object: ObjectFile }> {
  const { assembly, warnings } = translate(
    source,
    options,
    (it) => ({ assembly: assemblyOf(it, false) }),
  );
  const assembled = assemble(assembly, {
    // An `asm` names its own place. The line of any other message is one of `cc -S`.
    name: `${options.name ?? "<source>"} (as assembly)`,
    readFile: options.readFile,
    includeFolders: options.includeFolders,
  });
  return { object: assembled.object, warnings: [...warnings, ...assembled.warnings] };
}

export function compileToAssembly(
  source: Source,
  options: CompileOptions = {},
): Result<{ assembly: string }> {
  return translate(source, options, (it) => ({ assembly: assemblyOf(it, true) }));
}

/** The functions in SSA form, as the optimiser leaves them. */
export function dumpSsa(source: Source, options: CompileOptions = {}): Result<{ text: string }> {
  return translate(source, options, ({ globals }) => ({
    text: globals.flatMap(({ procedure }) => procedure ? dump(procedure) : []).join("\n"),
  }));
}

/** For the C library: an object for each global, which is weak so that a program may replace it. */
export function compileMembers(
  source: Source,
  options: CompileOptions = {},
): Result<{ members: ObjectFile[] }> {
  const weaken = ({ globals }: Unit): void => {
    for (const each of globals) {
      if (each.external && (each.isDefined || each.attributes.alias)) each.attributes.weak = true;
    }
  };
  return translate(source, options, ({ name, globals, generator }) => ({
    members: splitIntoMembers(globals).map((globals) =>
      assemble(generator.assemblyOf({ name, globals, assembly: [], quotesSource: false }), { name })
        .object
    ),
  }), weaken);
}

function assemblyOf(
  { name, unit, globals, generator, options }: Optimized,
  quotesSource: boolean,
): string {
  const epilogue: Output["epilogue"] = (out) =>
    printDebugTable(out, name, unit, globals, generator.settings.optimizes);
  return generator.assemblyOf({
    name,
    globals,
    assembly: unit.assembly,
    quotesSource,
    epilogue: options.debug ? epilogue : undefined,
  });
}

function translate<T>(
  source: Source,
  options: CompileOptions,
  finish: (optimized: Optimized) => T,
  adjust?: (unit: Unit) => void,
): Result<T> {
  const { name = "<source>", debug = false } = options;
  const optimizes = Boolean(options.optimize || options.forSize);
  const settings: Settings = {
    optimizes,
    forSize: !optimizes || Boolean(options.forSize),
    builtins: options.builtins ?? !options.freestanding,
    pinsVariables: debug && !optimizes,
  };
  const log = new Log();
  const gnuInline = parseStandard(options.std).year < 1999;
  const work = (): T | undefined => {
    const { next, warnings } = openC(source, {
      attributeNames: ATTRIBUTE_NAMES,
      builtinNames: builtinNames(),
      ...options,
    }, log);
    const unit = parse(next, log, warnings, { gnuInline });
    if (log.hasErrors) return undefined;
    adjust?.(unit);
    const globals = optimize(lower(unit, settings), settings, warnings);
    return finish({ name, unit, globals, generator: new Generator(settings), options });
  };
  try {
    const { product, warnings } = log.run(work);
    return { ...product!, warnings };
  } catch (error) {
    // Nesting is limited as it is parsed, but typedefs and long chains can build depth without any.
    if (!(error instanceof RangeError && /call stack/.test(error.message))) throw error;
    throw new DuckyError("a type or an expression is too deep to compile; split it", {
      file: name,
    });
  }
}
