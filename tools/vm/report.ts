// `--report`, for a run and for a failure.

import type { DuckyError } from "../../core/common/error.ts";
import { descriptorOf, readStart, statIfPossible } from "../../core/host/files.ts";
import { NOT_STARTED } from "../../core/machine/report.ts";
import { findValue } from "../cli/flags.ts";
import { isStdout } from "../cli/io.ts";
import { MAX_TIMEOUT } from "./flags.ts";
import { deliver } from "./outputs.ts";
import { listenForStop, type Stop } from "./stopping.ts";

const REPORT_START = '{"status":';

export function writeReport(path: string, report: object, stopped: Promise<Stop>): Promise<void> {
  return deliver(path, [new TextEncoder().encode(`${JSON.stringify(report)}\n`)], stopped);
}

/**
 * For a machine that an error has kept from starting, or from going on. Bad usage gets a report too,
 * or a script would take the last run's for this one's.
 */
export async function reportFailure(error: DuckyError, words: string[]): Promise<void> {
  const path = findValue("report", words);
  if (!path || !isReplaceable(path)) return;
  const timeout = Math.min(Number(findValue("timeout", words)), MAX_TIMEOUT);
  const report = { status: NOT_STARTED, error: error.message, instructions: 0, cores: [] };
  await writeReport(path, report, listenForStop(timeout));
}

/** The inputs may not all be known yet, so of files with content only an earlier report is. */
function isReplaceable(path: string): boolean {
  const old = isStdout(path) || descriptorOf(path) !== undefined ? undefined : statIfPossible(path);
  if (!old?.isFile || old.size === 0) return true;
  return new TextDecoder().decode(readStart(path, REPORT_START.length)) === REPORT_START;
}
