// The worker: it builds projects and runs one machine, so that the page never waits for either.

import { type Diagnostic, DuckyError } from "../../../core/common/error.ts";
import type { Call, Commands, FromWorker, Loaded, Setup } from "../protocol.ts";
import { Build } from "./build.ts";
import { Session } from "./session.ts";
import { startMachine } from "./start.ts";

const page = self as unknown as {
  postMessage(message: FromWorker): void;
  onmessage(event: MessageEvent<Call>): void;
};

let session: Session | undefined;
const awaitingOutputTaken: (() => void)[] = [];

const commands: Commands = {
  check(project): Promise<Diagnostic[]> {
    const build = new Build(project);
    return diagnose(build, async () => {
      await build.config();
      await build.make();
    });
  },
  assemblyOf: async ({ project, path }) => (await import("./c.ts")).assemblyOf(project, path),
  librarySource: async (path) =>
    (await import("../../../core/toolchain/library/sources.ts")).builtInSource(path),
  load,
  setBreakpoints: (lines) => session?.setBreakpoints(lines) ?? lines.map(() => true),
  go: (motion) => session!.go(motion),
  pause: async () => await session?.pause(),
  type: (bytes) => session?.type(bytes),
  select: (choice) => session?.select(choice),
  assign: (change) => machine().assign(change),
  addPoint: (point) => machine().addPoint(point),
  removePoint: (id) => session?.removePoint(id),
  evaluate: (expression) => session?.evaluate(expression),
  look: (query) => session?.look(query),
  ping(): void {},
  outputTaken: () => awaitingOutputTaken.shift()?.(),
};

page.onmessage = async ({ data: { id, name, argument } }) => {
  try {
    page.postMessage({ type: "result", id, value: await commands[name](argument as never) });
  } catch (error) {
    const isMistake = error instanceof DuckyError;
    page.postMessage({ type: "failure", id, message: (error as Error).message, isMistake });
  }
};

function machine(): Session {
  if (!session) throw new DuckyError("there is no machine, since the project does not build");
  return session;
}

async function load(setup: Setup): Promise<Loaded> {
  session = undefined;
  const build = new Build(setup.project);
  const loaded: Omit<Loaded, "diagnostics"> = {};
  const diagnostics = await diagnose(build, async () => {
    const started = await startMachine(setup, build);
    session = new Session(started, build.warnings, sendOutput);
    loaded.machine = session.description;
    if (started.disk !== setup.disk) loaded.builtDisk = started.disk;
  });
  return { ...loaded, diagnostics };
}

async function diagnose(build: Build, work: () => Promise<void>): Promise<Diagnostic[]> {
  try {
    await work();
    return build.warnings.splice(0);
  } catch (error) {
    if (!(error instanceof DuckyError)) throw error;
    return [...error.diagnostics, ...build.warnings];
  }
}

function sendOutput(bytes: Uint8Array): Promise<void> {
  page.postMessage({ type: "output", bytes });
  return new Promise((resolve) => awaitingOutputTaken.push(resolve));
}
