// What `vm --network` and `serve` share: listening, with errors that a user can act on.

import { DuckyError } from "../../../core/common/error.ts";

export const LOOPBACK = "127.0.0.1";

export interface Address {
  host: string;
  port: number;
  /** How many connections the system holds until they are accepted. */
  queue?: number;
}

/** Serves until the process ends. Returns `host:port`, as a URL spells it. */
export function listen({ host, port, queue }: Address, handler: Deno.ServeHandler): string {
  const name = host.includes(":") ? `[${host}]` : host;
  try {
    const options = { hostname: host, port, tcpBacklog: queue, onListen: (): void => {} };
    return `${name}:${Deno.serve(options, handler).addr.port}`;
  } catch (error) {
    throw new DuckyError(`cannot listen on ${name}:${port}: ${explain(error as Error)}`);
  }
}

/** Resolves at Ctrl-C, or when the process is asked to end. */
export function interruption(): Promise<void> {
  return new Promise((resolve) => {
    Deno.addSignalListener("SIGINT", resolve);
    if (Deno.build.os !== "windows") Deno.addSignalListener("SIGTERM", resolve);
  });
}

function explain(error: Error): string {
  const { AddrInUse, AddrNotAvailable, NotCapable } = Deno.errors;
  if (error instanceof AddrInUse) return "the port is in use; choose another with --port";
  if (error instanceof AddrNotAvailable) return "that is not an address of this computer";
  if (error instanceof NotCapable) return "Deno's permission is missing; grant it with --allow-net";
  return error.message;
}
