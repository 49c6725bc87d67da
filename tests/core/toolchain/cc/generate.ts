// Random programs of the shapes that Csmith leaves out: `switch`, jumps into loops, calls with many
// arguments, and more live variables than there are registers. All their behaviour is defined.

import { Random } from "../../../support/programs.ts";

const TYPES = [
  "unsigned",
  "unsigned",
  "unsigned",
  "signed char",
  "unsigned short",
  "unsigned long long",
];
const FUNCTIONS = 4;
const LABELS = 3;

export function generate(seed: number) {
  const random = new Random(seed);
  const below = (count: number) => random.below(count);
  const many = (count: number, make: (index: number) => string) =>
    Array.from({ length: count }, (_, at) => make(at));
  const arities = Array.from({ length: FUNCTIONS }, () => 1 + below(11));

  const define = (index: number) => {
    const count = arities[index] + random.pick([1, 6, 36]);
    const variable = () => `v${below(count)}`;
    const constant = () =>
      `${random.pick([0, 1, 2, 7, 255, 4096, 65535, 1 << 20, 2 ** 31, 2 ** 32 - 1, below(20)])}u`;
    const value = (depth: number): string => {
      if (depth === 0) {
        return random.pick([
          variable,
          variable,
          variable,
          constant,
          () => `memory[${below(16)}]`,
        ])();
      }
      const [a, b] = [value(below(depth)), value(below(depth))];
      return random.pick([
        () => `(0u + ${a} ${random.pick(["+", "-", "*", "&", "|", "^"])} (0u + ${b}))`,
        () => `((0u + ${a}) ${random.pick(["<<", ">>"])} (${b} & 31))`,
        () => `((int)${a} ${random.pick(["/", "%"])} ((int)(${b} & 63) * 2 - 60 ?: 8))`,
        () => `(${test()} ? ${a} : ${b})`,
        () => `memory[${a} & 15]`,
      ])();
    };
    const test = (): string =>
      `${value(0)} ${random.pick(["<", "==", "!=", ">=", "&", "&&"])} ${value(0)}`;
    const block = (depth: number) => `{ ${many(1 + below(4), () => statement(depth)).join("\n")} }`;
    let labels = 0;
    const statement = (depth: number): string => {
      const label = labels < LABELS && below(8) === 0 ? `l${labels++}: ` : "";
      const simple = [
        () => `${variable()} = ${value(3)};`,
        () => `${variable()} += 0u + ${value(1)};`,
        () => `memory[${value(1)} & 15] = ${value(2)};`,
        () => `if (${test()} && fuel-- > 0) goto l${below(LABELS)};`,
        () => {
          const callee = below(index + 1) - 1;
          if (callee < 0) return `if (${test()} && ${test()}) return ${value(2)};`;
          return `${variable()} = f${callee}(${many(arities[callee], () => value(1))});`;
        },
      ];
      const compound = [
        () => `if (${test()}) ${block(depth - 1)} else ${block(depth - 1)}`,
        () =>
          `for (i${depth} = 0; i${depth} < ${1 + below(5)}; i${depth}++) { ${
            block(depth - 1)
          } memory[i${depth}]++; }`,
        () => {
          const cases = many(
            2 + below(9),
            (at) => `case ${at * 2 + below(2)}: ${statement(0)} ${random.pick(["", "break;"])}`,
          );
          return `switch (${value(1)} & 15) { ${cases.join("\n")} default: ${block(depth - 1)} }`;
        },
      ];
      return label + random.pick(depth > 0 ? [...simple, ...compound] : simple)();
    };
    const declare = (at: number) => `${random.pick(TYPES)} v${at}`;
    const parameters = many(arities[index], declare);
    const locals = many(count, (at) => `${declare(at)} = memory[${at % 16}] + ${at};`).slice(
      arities[index],
    );
    const body = many(4, () => block(2)).join("\n");
    return `static unsigned f${index}(${parameters}) {
      int i1 = 0, i2 = 0; ${locals.join(" ")}
      ${body} ${many(LABELS, (at) => `l${at}:`).slice(labels).join(" ")}
      return ${many(count, (at) => `${2 * at + 1}u * v${at}`).join(" ^ ")};
    }`;
  };

  return `#include <stdio.h>
    unsigned memory[16] = {${many(16, () => `${below(300)}`)}};
    int fuel;
    ${many(FUNCTIONS, define).join("\n")}
    int main(void) {
      for (unsigned round = 0; round < 3; round++) {
        ${
    many(FUNCTIONS, (at) =>
      `fuel = 9; printf("%x ", f${at}(${
        many(arities[at], (arg) => `memory[${arg}] * round`)
      }));`).join("\n")
  }
      }
      for (int at = 0; at < 16; at++) printf("%x ", memory[at]);
    }`;
}
