// From a `launch` request to a target whose output and messages are `output` events.

import type { DebugProtocol as Dap } from "@vscode/debugprotocol";
import { DuckyError } from "../../../core/common/error.ts";
import { onFile } from "../../../core/host/files.ts";
import { Sink, STDOUT } from "../../../core/host/streams.ts";
import { isGiven, parseFlags } from "../../cli/flags.ts";
import { isStandardStream, replacing } from "../../cli/io.ts";
import { Messages } from "../../cli/messages.ts";
import { DBG_FLAGS, type DbgFlags } from "../flags.ts";
import { Target } from "../target.ts";
import type { Transport } from "./transport.ts";

export interface LaunchArguments extends Dap.LaunchRequestArguments {
  program?: string;
  /** More of dbg's command line. */
  args?: string[];
  cwd?: string;
  stopOnEntry?: boolean;
  /** Typed to the guest at the start. */
  input?: string;
  /** The client has a terminal for the guest: see `duckyOutput` and `duckyInput` in the manual. */
  terminal?: boolean;
}

/** What the adapter's own command line gave. */
export interface Defaults {
  flags: DbgFlags;
  program?: string;
}

export async function launch(
  { program, args = [], cwd, input, terminal }: LaunchArguments,
  defaults: Defaults,
  transport: Transport,
): Promise<Target> {
  if (!Array.isArray(args) || args.some((word) => typeof word !== "string")) {
    throw new DuckyError('"args" is a list of strings, such as ["--disk", "os.img"]');
  }
  if (cwd) onFile(cwd, "read", () => Deno.chdir(cwd));
  const parsed = await parseFlags(DBG_FLAGS, args);
  const given = Object.entries(parsed.flags).filter(([, value]) => isGiven(value));
  const flags: DbgFlags = { ...defaults.flags, ...Object.fromEntries(given) };
  const programs = [...program ? [program] : [], ...parsed.args, ...parsed.flags.input];
  const [path = defaults.program, extra] = programs;
  if (extra) throw new DuckyError(`give one program, not ${path} and ${extra}`);
  const words = [path, ...Object.values(flags).flat(), ...flags["save-disk"].map((it) => it.path)];
  if (words.some((word) => typeof word === "string" && isStandardStream(word))) {
    throw new DuckyError("stdin and stdout carry the protocol; give a file instead of -");
  }
  if (flags.commands) throw new DuckyError("--commands cannot go with --dap");
  replacing.force = flags.force;

  const decoder = new TextDecoder();
  const write = (bytes: Uint8Array): Promise<number> => {
    const output = decoder.decode(bytes, { stream: true });
    if (terminal) transport.emit("duckyOutput", { output });
    else transport.emit("output", { category: "stdout", output });
    return Promise.resolve(bytes.length);
  };
  const messages = new Messages("dbg");
  messages.say = (text) => transport.emit("output", { category: "console", output: `${text}\n` });
  const stdout = new Sink(STDOUT, { write });
  const target = await Target.open(flags, path, {
    messages,
    stdout,
    isTyped: Boolean(terminal),
    stopWhenWaiting: false,
  });
  if (input) target.dbg.type(String(input));
  return target;
}
