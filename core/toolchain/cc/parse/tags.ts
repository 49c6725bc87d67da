// Structures, unions and enumerations.

import { errorAt, quote } from "../../preprocess/diagnostics.ts";
import type { Token } from "../../preprocess/token.ts";
import { type Field, layOut } from "../tree/layout.ts";
import type { Attributes } from "../tree/tree.ts";
import {
  INT,
  integerOfSize,
  type IntegerType,
  isComplete,
  MAX_OBJECT_SIZE,
  memberNames,
  type RecordType,
  type Type,
} from "../tree/types.ts";
import { attributes } from "./attributes.ts";
import { constant } from "./expressions.ts";
import type { Parser } from "./parser.ts";
import { isIdentifier } from "./tokens.ts";

// tagged = ("struct" | "union" | "enum") attributes (name | name? "{" ... "}" attributes)
export function tagged(p: Parser): Type {
  const keyword = p.take();
  const given = attributes(p);
  const name = isIdentifier(p.next) ? p.take() : undefined;
  if (!name && !p.at("{")) p.refuse("a name or `{`");
  const type = findTag(p, keyword, name);
  if (!p.accept("{")) return type;
  if (type.kind === "record" ? isComplete(type) : type.enumeration!.values) {
    throw errorAt(name!, `\`${keyword.text} ${name!.text}\` is already defined`);
  }
  p.nested(() => type.kind === "record" ? members(p, type, given) : enumerators(p, type, given));
  return type;
}

function findTag(p: Parser, { text: keyword }: Token, name?: Token): RecordType | IntegerType {
  const tag = name?.text;
  const isDeclaration = p.at("{") || p.at(";");
  const old = tag && (isDeclaration ? p.scope.tags.get(tag) : p.scope.findTag(tag));
  if (old) {
    const own = old.kind === "record" ? old.record.keyword : "enum";
    if (own === keyword) return old;
    throw errorAt(name!, `${quote(name!)} is the tag of ${own === "enum" ? "an" : "a"} \`${own}\``);
  }
  const type: RecordType | IntegerType = keyword === "struct" || keyword === "union"
    ? { kind: "record", qualifiers: 0, record: { keyword, tag, size: 0, align: 1 } }
    : { ...INT, enumeration: { tag } };
  if (tag) p.scope.tags.set(tag, type);
  p.unit.types.push({ type, token: name ?? p.next });
  return type;
}

// members = member-declaration* "}"
function members(p: Parser, { record }: RecordType, given: Attributes): void {
  const fields: Field[] = [];
  const names = new Set<string>();
  while (!p.at("}") && p.next.kind !== "end") {
    const { next } = p;
    p.recovering(() => {
      for (const field of p.rules.memberDeclaration(p)) {
        const { name, type } = field;
        const last = fields.at(-1);
        if (last && !isComplete(last.type) && record.keyword === "struct") {
          p.log.error(next, `\`${last.name}\` has no length, so it must be the last member`);
        }
        for (const each of name ? [name] : type.kind === "record" ? memberNames(type.record) : []) {
          if (names.has(each)) p.log.error(next, `there is already a member \`${each}\``);
          names.add(each);
        }
        fields.push(field);
      }
    });
  }
  const { pack: limit } = p.pragmas;
  const end = p.expect("}");
  layOut(record, fields, { ...attributes(p, given), limit });
  if (record.size > MAX_OBJECT_SIZE) throw errorAt(end, `this ${record.keyword} is 2 GiB or more`);
}

// enumerators = name ("=" constant)? ("," name ("=" constant)?)* ","? "}"
function enumerators(p: Parser, type: IntegerType, given: Attributes): void {
  const values = type.enumeration!.values = new Map<string, bigint>();
  let [value, least, most] = [-1n, 0n, 0n];
  do {
    if (p.at("}") && values.size > 0) break;
    const token = p.identifier("a name");
    attributes(p);
    value = p.accept("=") ? constant(p, "an enumerator's value") : value + 1n;
    p.declare(token, { kind: "constant", token, type: holding(value, value, INT.size), value });
    values.set(token.text, value);
    [least, most] = [value < least ? value : least, value > most ? value : most];
  } while (p.accept(","));
  if (!p.accept("}")) p.refuse("`,` or `}`");
  const { packed, mode } = attributes(p, given);
  Object.assign(type, holding(least, most, mode ?? (packed ? 1 : INT.size)));
}

/** The first type, of `size` bytes or more, that holds both. */
function holding(least: bigint, most: bigint, size: number): IntegerType {
  const limit = 1n << BigInt(8 * size - 1);
  if (least >= -limit && most < limit) return integerOfSize(size, size >= INT.size || least < 0n);
  if (size === 8 || (least >= 0n && most < 2n * limit)) return integerOfSize(size, false);
  return holding(least, most, 2 * size);
}
