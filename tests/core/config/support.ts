import { assertRejects } from "@std/assert";
import { DuckyError, prefix } from "../../../core/common/error.ts";
import { type ConfigOptions, parseConfig } from "../../../core/config/parse_config.ts";
import { FIXTURES } from "../../support/cli.ts";

export const FULL_YAML = Deno.readTextFileSync(`${FIXTURES}/formats/config/v1.yaml`);
export const FULL_INI = Deno.readTextFileSync(`${FIXTURES}/formats/config/original.conf`);

/** Parses as the file `m`, and gives the warnings too. */
export async function parseWithWarnings(input: string | Uint8Array, options: ConfigOptions = {}) {
  const warnings: string[] = [];
  const config = await parseConfig(input, {
    file: "m",
    warn: (message, place) => warnings.push(prefix(place) + message),
    ...options,
  });
  return { config, warnings };
}

/** Each input, as the file `m`, must be refused with a message that holds the text beside it. */
export async function assertRefusals(cases: [string | Uint8Array, string][]) {
  for (const [input, message] of cases) {
    await assertRejects(() => parseConfig(input, { file: "m" }), DuckyError, message);
  }
}
