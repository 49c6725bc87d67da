// Matches names against a script's regular expressions. The platform's matcher backtracks, and
// `(a*)*b` would hang it. This one follows every possibility at once (Thompson's construction), so a
// name costs at most its length times the number of states.

import { DuckyError } from "../../common/error.ts";
import { parsePattern, type Pattern } from "./pattern_parser.ts";

/** A state reads a character that passes `test`, or else reads nothing; then it goes on to `next`. */
interface State {
  test?: RegExp;
  anchor?: "start" | "end";
  next: State[];
}

const MAX_STATES = 50_000;
/** States visited, for all the names together. */
const MAX_STEPS = 20_000_000;

export class Patterns<T> {
  readonly #starts: State[] = [];
  /** The last state of each pattern, in order, with what a match gives. */
  readonly #results = new Map<State, T>();
  readonly #known = new Map<string, T | undefined>();
  #states = 0;
  #steps = 0;

  add(text: string, result: T): void {
    const last: State = { next: [] };
    this.#starts.push(this.#compile(parsePattern(text), last));
    this.#results.set(last, result);
  }

  /** The result of the first pattern that matches the whole of `name`. */
  firstMatch(name: string): T | undefined {
    if (!this.#known.has(name)) this.#known.set(name, this.#match(name));
    return this.#known.get(name);
  }

  #match(name: string): T | undefined {
    let states = this.#reachable(this.#starts, 0, name.length);
    for (let at = 0; at < name.length; at++) {
      const next = [...states].flatMap((state) => state.test?.test(name[at]) ? state.next : []);
      states = this.#reachable(next, at + 1, name.length);
    }
    for (const [last, result] of this.#results) if (states.has(last)) return result;
    return undefined;
  }

  /** `from`, and every state that it leads to without reading. A set's loop sees what is added. */
  #reachable(from: State[], at: number, length: number): Set<State> {
    const states = new Set(from);
    for (const { test, anchor, next } of states) {
      if (test || (anchor && at !== (anchor === "start" ? 0 : length))) continue;
      for (const state of next) states.add(state);
    }
    if ((this.#steps += states.size) > MAX_STEPS) {
      throw new DuckyError("the regular expressions take too long to match; make them simpler");
    }
    return states;
  }

  /** The state that matches `pattern` and then goes on to `then`. */
  #compile(pattern: Pattern, then: State): State {
    if (++this.#states > MAX_STATES) {
      throw new DuckyError(`with their repeats, the expressions have over ${MAX_STATES} parts`);
    }
    switch (pattern.kind) {
      case "character":
        return { test: pattern.test, next: [then] };
      case "anchor":
        return { anchor: pattern.at, next: [then] };
      case "sequence":
        return pattern.parts.reduceRight((rest, part) => this.#compile(part, rest), then);
      case "choice":
        return { next: pattern.parts.map((part) => this.#compile(part, then)) };
      case "repeat":
        return this.#repeat(pattern, then);
    }
  }

  #repeat({ part, min, max }: Pattern & { kind: "repeat" }, then: State): State {
    let state: State = { next: [then] };
    if (max === Infinity) state.next.push(this.#compile(part, state));
    else for (let i = min; i < max; i++) state = { next: [this.#compile(part, state), then] };
    for (let i = 0; i < min; i++) state = this.#compile(part, state);
    return state;
  }
}
