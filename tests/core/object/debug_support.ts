import { DEBUG_SECTION } from "../../../core/object/model.ts";
import { parseObject } from "../../../mod.ts";
import { FIXTURES } from "../../support/cli.ts";

/** `cc -g -nostdlib v1.c`. */
export const V1 = parseObject(Deno.readFileSync(`${FIXTURES}/formats/debug/v1`));

export function withDebugTable(change: (bytes: Uint8Array) => Uint8Array) {
  const sections = V1.sections.map((section) =>
    section.name === DEBUG_SECTION ? { ...section, bytes: change(section.bytes.slice()) } : section
  );
  return { ...V1, sections };
}

export function withUnit(change: (unit) => unknown) {
  return withDebugTable((bytes) => {
    const view = new DataView(bytes.buffer);
    const start = 12 + 4 * view.getUint32(4, true);
    const unit = JSON.parse(new TextDecoder().decode(bytes.subarray(start)));
    change(unit);
    const json = new TextEncoder().encode(JSON.stringify(unit));
    view.setUint32(8, json.length, true);
    return Uint8Array.of(...bytes.subarray(0, start), ...json);
  });
}
