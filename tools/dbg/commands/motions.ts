// The commands that run the machine, forwards and backwards.

import { DuckyError } from "../../../core/common/error.ts";
import type { Debugger, Stop } from "../../../core/debug/debugger.ts";
import type { Unit } from "../../../core/debug/goals.ts";
import { countOf } from "../arguments.ts";
import type { Target } from "../target.ts";
import { showStop } from "../views.ts";
import { type Command, yielding } from "./command.ts";

type Move = (dbg: Debugger, text: string) => Promise<Stop>;

export const MOTION_COMMANDS: Command[] = [
  ...yielding(
    motion(["run"], "run from the beginning", (dbg) => dbg.run()),
    motion(["start"], "run from the beginning to main", (dbg) => dbg.start()),
  ),
  motion(["continue", "c"], "run until something stops the machine", (dbg) => dbg.continue()),
  repeated(["step", "s"], "go to the next line, into calls", (dbg) => dbg.step()),
  repeated(["next", "n"], "go to the next line, over calls and interrupts", (dbg) => dbg.next()),
  counted(["stepi", "si"], "execute N instructions", (dbg, count) => dbg.stepInstructions(count)),
  motion(["finish"], "run until this function or handler returns", (dbg) => dbg.finish()),
  ...yielding(
    repeated(
      ["nexti", "ni"],
      "go to the next instruction, over calls",
      (dbg) => dbg.next("instruction"),
      "instruction",
    ),
    motion(
      ["until", "u", "advance"],
      "run to a place in this frame, or out of a loop",
      (dbg, place) => dbg.until(place ? dbg.locate(place) : undefined),
      "[PLACE]",
    ),
    {
      names: ["skip"],
      args: "[on|off]",
      help: "whether steps stay out of the C library, as they do at first",
      run({ dbg }, text): string[] {
        if (!/^(on|off|)$/.test(text)) throw new DuckyError("write `skip on` or `skip off`");
        if (text) dbg.entersLibrary = text === "off";
        return [`Steps ${dbg.entersLibrary ? "go into" : "stay out of"} the library`];
      },
    },
  ),
  motion(
    ["reverse-continue", "rc"],
    "go back to the last hit of a point",
    (dbg) => dbg.reverseContinue(),
  ),
  repeated(["reverse-next", "rn"], "go back a line, over calls", (dbg) => dbg.stepBack()),
  counted(["back"], "undo N instructions", (dbg, count) => dbg.back(count)),
  ...yielding(
    repeated(["reverse-step", "rs"], "go back a line, into calls", (dbg) => dbg.stepBackInto()),
    repeated(
      ["reverse-stepi", "rsi"],
      "go back an instruction of this core",
      (dbg) => dbg.stepBack("instruction"),
      "instruction",
    ),
    motion(
      ["reverse-finish"],
      "go back to the call of this function",
      (dbg) => dbg.reverseFinish(),
    ),
  ),
];

function motion(names: string[], help: string, move: Move, args?: string, unit?: Unit): Command {
  const run = async (target: Target, text: string): Promise<string[]> => {
    await target.follow(move(target.dbg, text));
    return showStop(target, unit);
  };
  return { names, args, help, moves: true, run };
}

function counted(
  names: string[],
  help: string,
  move: (dbg: Debugger, count: number) => Promise<Stop>,
): Command {
  return motion(names, help, (dbg, text) => move(dbg, countOf(dbg, text, 1)), "[N]", "instruction");
}

/** It is made N times, unless something else stops the machine. */
function repeated(names: string[], help: string, move: Move, unit?: Unit): Command {
  const moves: Move = async (dbg, text) => {
    for (let left = countOf(dbg, text, 1); left > 0; left--) {
      if ((await move(dbg, "")).reason !== "step") break;
    }
    return dbg.stop;
  };
  return motion(names, help, moves, "[N]", unit);
}
