// The guest's console, as a terminal. One serves session after session, so its output stays.

import { type DebugSession, EventEmitter, type Terminal, window } from "vscode";

const CLEAR = "\x1b[0m\x1b[H\x1b[2J\x1b[3J";

export class GuestConsole {
  readonly #written = new EventEmitter<string>();
  #terminal?: Terminal;
  #session?: DebugSession;
  /** What came before the terminal was ready for it. */
  #early?: string;

  attach(session: DebugSession): void {
    this.show("");
    this.#session = session;
  }

  /** Replaces what the terminal holds. */
  show(text: string): void {
    this.#terminal ??= this.#open();
    this.#write(CLEAR + text);
    this.focus();
  }

  /** What is typed while the guest runs is meant for it, and not for the source. */
  focus(): void {
    this.#terminal?.show();
  }

  detach(session: DebugSession): void {
    if (session.id === this.#session?.id) this.#session = undefined;
  }

  print(session: DebugSession, text: string): void {
    if (session.id !== this.#session?.id) return;
    this.#terminal ??= this.#open();
    this.#write(text);
  }

  dispose(): void {
    this.#terminal?.dispose();
  }

  #write(text: string): void {
    const lines = text.replaceAll("\n", "\r\n");
    if (this.#early === undefined) this.#written.fire(lines);
    else this.#early += lines;
  }

  #open(): Terminal {
    this.#early = "";
    return window.createTerminal({
      name: "Ducky",
      isTransient: true,
      pty: {
        onDidWrite: this.#written.event,
        open: () => {
          this.#written.fire(this.#early ?? "");
          this.#early = undefined;
        },
        close: () => this.#terminal = undefined,
        handleInput: (keys: string) =>
          this.#session?.customRequest("duckyInput", { text: keys.replaceAll("\r", "\n") })
            .then(undefined, (error) => window.setStatusBarMessage(error.message, 5000)),
      },
    });
  }
}
