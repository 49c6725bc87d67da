// The guest's terminal. What the guest writes can move the cursor and set colours, and no more.

import { FitAddon } from "@xterm/addon-fit";
import { Terminal } from "@xterm/xterm";
import { byId } from "../dom.ts";
import type { Runner } from "../runner.ts";

/** xterm.js lets the page draw between one write and the next, but never within one. */
const PIECE_SIZE = 1024;
/** The control sequences that xterm.js carries out as many times as they say. */
const REPEATING = "bILMSTZ";
const MAX_REPEATS = 500;
const HYPERLINK = 8;
const FULL_RESET = "\x1bc";

export function mountConsole(runner: Runner): void {
  const { remote, machine } = runner;
  const style = getComputedStyle(document.documentElement);
  const terminal = new Terminal({
    convertEol: true,
    scrollback: 5000,
    fontSize: 12,
    lineHeight: 1.2,
    fontFamily: style.getPropertyValue("--mono"),
    theme: { background: style.getPropertyValue("--screen"), foreground: "#dde1e8" },
  });
  const fit = new FitAddon();
  terminal.loadAddon(fit);
  terminal.open(byId("terminal"));
  new ResizeObserver(() => byId("terminal").checkVisibility() && fit.fit()).observe(
    byId("terminal"),
  );

  terminal.parser.registerOscHandler(HYPERLINK, () => true);
  for (const final of REPEATING) {
    terminal.parser.registerCsiHandler({ final }, ([count]) => Number(count) > MAX_REPEATS);
  }
  terminal.attachCustomKeyEventHandler(({ key, shiftKey }) => !(key === "Tab" && shiftKey));
  terminal.onData((text) => runner.type(text.replaceAll("\r", "\n")));

  remote.output.on((bytes) => {
    for (let at = 0; at < bytes.length; at += PIECE_SIZE) {
      terminal.write(bytes.subarray(at, at + PIECE_SIZE));
    }
    terminal.write("", () => remote.call("outputTaken"));
  });
  // Written, so that it comes after the last machine's output.
  machine.on(() => terminal.write(FULL_RESET));
}
