// The ways to a `Config` from what a user wrote. Each throws a `DuckyError` at the first mistake.
// For a `Config` that was stored as JSON, see validate_config.ts.

import { DuckyError, inFile, type Warn } from "../common/error.ts";
import { decodeText } from "../common/text/decode.ts";
import { formatSize } from "../common/text/numbers.ts";
import type { Config } from "./config.ts";
import type { Document } from "./document.ts";
import { readIni } from "./ini.ts";
import { MAX_TEXT_SIZE } from "./limits.ts";
import { applyOverride, type Override } from "./overrides.ts";
import { readDocument } from "./read_document.ts";
import type { ResolvePath } from "./section_reader.ts";
import { checkBulk, plainMembers, readShape } from "./shape.ts";

export interface ConfigOptions {
  /** The name that messages give the text. */
  file?: string;
  /** Applied in order, before any value is checked. */
  overrides?: readonly Override[];
  /** Without it, paths stay as they were written. */
  resolvePath?: ResolvePath;
  warn?: Warn;
  /** The names of devices of one's own, which a section may give as its `type` or `driver`. */
  customDrivers?: readonly string[];
}

/** Reads YAML or the original's INI, told apart by content. The YAML parser loads only for YAML. */
export async function parseConfig(
  input: string | Uint8Array,
  options: ConfigOptions = {},
): Promise<Config> {
  const { file, warn = ignore } = options;
  const text = file === undefined ? toText(input) : inFile(file, () => toText(input));
  const first = text.split("\n").find((line) => /^\s*[^\s#;]/.test(line));
  if (first === undefined) {
    const problem = text.trim() ? "this holds only comments" : "this is empty";
    throw new DuckyError(`${problem}; a configuration in YAML or INI was expected`, { file });
  }
  const isIni = /^\s*(\[|[\w-]+\s*=)/.test(first);
  const read = isIni ? readIni : (await import("./yaml.ts")).readYaml;
  return finish(read(text, file, warn), options);
}

/** Reads an object of the YAML's shape, such as `{ memory: { size: "1M" } }`. */
export function configFromObject(value: object, options: ConfigOptions = {}): Config {
  checkBulk(value);
  const root = { key: "a configuration", value };
  return finish(readShape(root, plainMembers, options.warn ?? ignore), options);
}

function toText(input: string | Uint8Array): string {
  if (input.length > MAX_TEXT_SIZE) {
    throw new DuckyError(`a configuration can be at most ${formatSize(MAX_TEXT_SIZE)}`);
  }
  return decodeText(input);
}

function finish(document: Document, options: ConfigOptions): Config {
  const { overrides = [], resolvePath = (path) => path, customDrivers = [] } = options;
  for (const override of overrides) applyOverride(document, override);
  return readDocument(document, resolvePath, customDrivers);
}

function ignore(): void {}
