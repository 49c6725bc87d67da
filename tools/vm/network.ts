// `vm --network`: a WebSocket server that gives each connection a machine, on a thread of its own.

import { plural } from "../../core/common/text/numbers.ts";
import { STATUSES } from "../../core/machine/report.ts";
import { isGiven, UsageError } from "../cli/flags.ts";
import type { Messages } from "../cli/messages.ts";
import { withPipedDisks } from "./disks.ts";
import type { MachineFlags, RunFlags } from "./flags.ts";
import { CLOSE_CODES, Connection } from "./network/connection.ts";
import { interruption, listen, LOOPBACK } from "./network/http.ts";
import { originTest } from "./network/origins.ts";
import type { Job } from "./network/protocol.ts";
import type { NetworkFlags } from "./network_flags.ts";
import { makePlan } from "./plan.ts";
import { startPlan } from "./start.ts";

const DEFAULT_PORT = 19000;
const DEFAULT_MAX_MACHINES = 32;
const DEFAULT_MAX_BUFFER = 1 << 20;
/** The time that clients get to hear that the server is stopping. */
const FAREWELL_MS = 100;

/** Each names the files of a single run. */
const FLAGS_OF_ONE_RUN = [
  ...["restore", "replay", "snapshot", "record", "screenshot", "report", "trace"],
  ...["profile", "profile-dir", "save-disk"],
];

/** Serves until it is interrupted, and returns the exit status. */
export async function serveNetwork(
  flags: MachineFlags & RunFlags & NetworkFlags,
  program: string | undefined,
  messages: Messages,
): Promise<number> {
  const { host = LOOPBACK, port = DEFAULT_PORT, queue } = flags;
  const maxMachines = flags["max-machines"] ?? DEFAULT_MAX_MACHINES;
  const isAllowed = originTest(flags["allow-origin"]);
  const job = await makeJob(flags, program, messages);
  const connections = new Set<Connection>();
  let count = 0;

  const refuse = (status: number, why: string): Response => {
    messages.detail(`refused a client: ${why}`);
    return new Response(`${why}\n`, { status });
  };
  const accept = (request: Request): Response => {
    const origin = request.headers.get("origin");
    if (!isAllowed(origin)) return refuse(403, `pages from ${origin} need --allow-origin`);
    if (connections.size >= maxMachines) {
      return refuse(503, `the limit of ${plural(maxMachines, "machine")} is reached; try later`);
    }
    const upgrade = tryUpgrade(request);
    if (!upgrade) return refuse(426, "this is a WebSocket server; connect with ws://");
    const name = `machine ${++count}`;
    const maxBuffer = flags["max-buffer"] ?? DEFAULT_MAX_BUFFER;
    const connection = new Connection(upgrade.socket, job, maxBuffer);
    connections.add(connection);
    messages.detail(`${name} starts`);
    connection.ended.then((summary) => {
      connections.delete(connection);
      messages.detail(`${name} is freed: ${summary}`);
    });
    return upgrade.response;
  };

  const interrupted = interruption();
  const address = listen({ host, port, queue }, accept);
  if (messages.level !== "quiet") messages.say(`vm: listening on ws://${address}/`);
  await interrupted;
  for (const each of connections) each.close(CLOSE_CODES.shutdown, "the server is stopping");
  await new Promise((resolve) => setTimeout(resolve, FAREWELL_MS));
  return STATUSES.interrupted;
}

/** A job's machines write to no file. One is booted here, so that mistakes are told at once. */
async function makeJob(
  flags: Job["flags"],
  program: string | undefined,
  messages: Messages,
): Promise<Job> {
  const misfit = FLAGS_OF_ONE_RUN.find((name) => isGiven(flags[name as keyof typeof flags]));
  if (misfit) throw new UsageError(`--${misfit} is for one machine, and cannot go with --network`);
  const { piped, ...plan } = await makePlan(flags, program, messages);
  for (const mapping of plan.config.mmaps) mapping.writable = false;
  const shared = { ...flags, scratch: true };
  const { machine } = await startPlan({ ...plan, piped }, shared, messages);
  return { plan, scratch: withPipedDisks([], machine, piped), flags: shared };
}

function tryUpgrade(request: Request): Deno.WebSocketUpgrade | undefined {
  try {
    return Deno.upgradeWebSocket(request);
  } catch (error) {
    if (error instanceof TypeError) return undefined;
    throw error;
  }
}
