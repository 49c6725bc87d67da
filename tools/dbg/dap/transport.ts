// The Debug Adapter Protocol's framing, on stdio: `Content-Length: N`, an empty line, N bytes of JSON.

import type { DebugProtocol as Dap } from "@vscode/debugprotocol";
import { DuckyError } from "../../../core/common/error.ts";
import { chunksOf, STDIN } from "../../../core/host/streams.ts";
import { print } from "../../cli/io.ts";

const MAX_HEADER = 1 << 10;
const MAX_MESSAGE = 16 << 20;
const HEADER_END = "\r\n\r\n";

export class Transport {
  #sequence = 0;

  /** Other messages are skipped. Once the framing is wrong, nothing more can be read. */
  async *requests(): AsyncGenerator<Dap.Request> {
    let pending = new Uint8Array();
    for await (const chunk of chunksOf(Deno.stdin)) {
      const joined = new Uint8Array(pending.length + chunk.length);
      joined.set(pending);
      joined.set(chunk, pending.length);
      pending = joined;
      for (let body; (body = bodyOf(pending));) {
        const message = parse(pending.subarray(body.start, body.end));
        pending = pending.subarray(body.end);
        if (message?.type === "request") yield message;
      }
    }
  }

  respond({ seq, command }: Dap.Request, body: object | void): void {
    this.#send({ type: "response", request_seq: seq, command, success: true, body });
  }

  refuse({ seq, command }: Dap.Request, message: string): void {
    this.#send({ type: "response", request_seq: seq, command, success: false, message, body: {} });
  }

  emit(event: string, body?: object): void {
    this.#send({ type: "event", event, body });
  }

  #send(message: object): void {
    const json = JSON.stringify({ seq: ++this.#sequence, ...message });
    print(`Content-Length: ${new TextEncoder().encode(json).length}${HEADER_END}${json}`);
  }
}

/** Where the first message's JSON is, once all of it has come. */
function bodyOf(bytes: Uint8Array): { start: number; end: number } | undefined {
  const head = String.fromCharCode(...bytes.subarray(0, MAX_HEADER));
  const headerEnd = head.indexOf(HEADER_END);
  if (headerEnd < 0 && bytes.length < MAX_HEADER) return undefined;
  const [, digits] = /^Content-Length: *(\d+)\r?$/im.exec(head.slice(0, headerEnd + 1)) ?? [];
  if (!(Number(digits) <= MAX_MESSAGE)) throw malformed("has no Content-Length of at most 16 MiB");
  const start = headerEnd + HEADER_END.length;
  const end = start + Number(digits);
  return end <= bytes.length ? { start, end } : undefined;
}

function parse(bytes: Uint8Array): Dap.Request | null {
  try {
    return JSON.parse(new TextDecoder().decode(bytes));
  } catch {
    throw malformed("is not JSON");
  }
}

function malformed(cause: string): DuckyError {
  return new DuckyError(`a message of the Debug Adapter Protocol ${cause}`, { file: STDIN });
}
