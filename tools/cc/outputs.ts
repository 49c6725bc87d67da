// Where cc's products go, short of an executable. Nothing is written until every source has gone well.

import { inFile } from "../../core/common/error.ts";
import { writeObject } from "../../core/object/write_object.ts";
import { outputFor, withExtension } from "../as/sources.ts";
import { UsageError } from "../cli/flags.ts";
import { checkOutput, inputsRead, isStdin, isStdout, writeOutput } from "../cli/io.ts";
import type { Messages } from "../cli/messages.ts";
import type { File } from "./inputs.ts";
import type { CommandLine } from "./options.ts";
import { escapeForMake, formatRule } from "./rules.ts";
import { stageOf, type Translation } from "./translate.ts";

export class Outputs {
  /** Texts for one path are joined. */
  readonly #products = new Map<string, Uint8Array | string>();

  constructor(private readonly line: CommandLine) {}

  add(file: File, { product, headers }: Translation): void {
    const { flags } = this.line;
    const stage = stageOf(this.line);
    const output = flags.output ??
      (stage === "object" || stage === "assembly"
        ? outputFor(file.path, stage === "object" ? ".o" : ".s")
        : "-");
    if (stage !== "rules" && stage !== "check" && stage !== "link") {
      this.#put(
        output,
        typeof product === "string" ? product : inFile(file.name, () => writeObject(product)),
      );
    }
    if (stage !== "rules" && !flags["rule-files"] && !flags["own-rule-files"]) return;

    const source = isStdin(file.path) ? undefined : file.path;
    const isNamed = !isStdout(output) && stage !== "rules" && stage !== "preprocess";
    const target = isNamed ? output : withExtension(file.path.replace(/^.*[/\\]/s, ""), ".o");
    const targets = flags["rule-target"].length > 0
      ? flags["rule-target"]
      : [escapeForMake(target)];
    const path = flags["rule-file"] ?? (stage === "rules" ? output : withExtension(target, ".d"));
    this.#put(path, formatRule({ targets, source, headers }, flags["phony-rules"]));
  }

  write(messages: Messages): void {
    for (const path of this.#products.keys()) checkOutput(path, [...inputsRead.keys()]);
    messages.endProgress();
    for (const [path, product] of this.#products) {
      writeOutput(path, product);
      messages.detail(`wrote ${path}`);
    }
  }

  #put(path: string, product: Uint8Array | string): void {
    const earlier = this.#products.get(path);
    if (earlier === undefined) return void this.#products.set(path, product);
    const stage = stageOf(this.line);
    if (typeof earlier !== "string" || typeof product !== "string" || stage === "assembly") {
      throw new UsageError(`two outputs would both be written to ${path}`);
    }
    this.#products.set(path, earlier + product);
  }
}
