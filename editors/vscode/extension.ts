// The extension: it starts `ducky dbg --dap`, which does the debugging, and gives it a terminal.

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import * as vscode from "vscode";
import { REFERENCE } from "../../core/toolchain/asm/reference.ts";
import { GuestConsole } from "./console.ts";
import { build, findDucky, launchOf } from "./launch.ts";

const TYPE = "ducky";
const LANGUAGE = "ducky-asm";

/** For programs of several sources. */
let buildFolder: string | undefined;

export function activate({ subscriptions }: vscode.ExtensionContext): void {
  const { debug, languages } = vscode;
  const guest = new GuestConsole();
  subscriptions.push(
    guest,
    debug.registerDebugConfigurationProvider(TYPE, {
      resolveDebugConfiguration,
      resolveDebugConfigurationWithSubstitutedVariables: (folder, given) =>
        built(folder, given, guest),
    }),
    debug.registerDebugAdapterDescriptorFactory(TYPE, { createDebugAdapterDescriptor }),
    // A tracker sees the adapter's messages in order, so none of the guest's output is missed.
    debug.registerDebugAdapterTrackerFactory(TYPE, {
      createDebugAdapterTracker: (session) => ({
        onDidSendMessage({ event, body }): void {
          if (event === "initialized") guest.attach(session);
          if (event === "duckyOutput") guest.print(session, body.output);
        },
        // VS Code gives the focus to the source at each stop.
        onWillReceiveMessage: ({ command }) => command === "continue" && guest.focus(),
        onWillStopSession: () => guest.detach(session),
      }),
    }),
    languages.registerHoverProvider(LANGUAGE, { provideHover }),
    languages.registerCompletionItemProvider(LANGUAGE, { provideCompletionItems }),
  );
}

/** With no launch.json, F5 gives an empty configuration. */
function resolveDebugConfiguration(
  folder: vscode.WorkspaceFolder | undefined,
  given: vscode.DebugConfiguration,
): vscode.DebugConfiguration {
  // The Debug Console would come up in front of the guest's.
  const defaults = { cwd: folder?.uri.fsPath, terminal: true, internalConsoleOptions: "neverOpen" };
  if (given.type) return { ...defaults, ...given };
  const document = vscode.window.activeTextEditor?.document;
  if (document?.uri.scheme !== "file") throw new Error("Open a saved C or assembly file to debug.");
  const own = { type: TYPE, request: "launch", name: "This file" };
  return { ...defaults, ...given, ...own, ...launchOf(document.fileName) };
}

/** The debugger builds one source by itself. Several go through `ducky cc` first. */
async function built(
  folder: vscode.WorkspaceFolder | undefined,
  given: vscode.DebugConfiguration,
  guest: GuestConsole,
): Promise<vscode.DebugConfiguration | undefined> {
  if (!Array.isArray(given.program)) return given;
  const program = join(buildFolder ??= mkdtempSync(join(tmpdir(), "ducky-")), "program");
  const failure = await build(duckyFor(folder, given), given.program, program, given.cwd);
  if (failure === undefined) return { ...given, program };
  guest.show(failure);
  return undefined;
}

export function deactivate(): void {
  if (buildFolder) rmSync(buildFolder, { recursive: true, force: true });
}

function createDebugAdapterDescriptor(session: vscode.DebugSession): vscode.DebugAdapterDescriptor {
  const [command, ...args] = duckyFor(session.workspaceFolder, session.configuration);
  return new vscode.DebugAdapterExecutable(command, [...args, "dbg", "--dap"]);
}

/** The words that start `ducky`. */
function duckyFor(
  folder: vscode.WorkspaceFolder | undefined,
  { cwd }: vscode.DebugConfiguration,
): string[] {
  const chosen = vscode.workspace.getConfiguration("ducky", folder).get<string[]>("command", []);
  if (chosen.length > 0) return chosen;
  const found = findDucky(cwd);
  if (found) return [found];
  throw new Error(
    "The ducky command is not on the PATH. Install the toolchain, or say where it is in the " +
      "setting ducky.command.",
  );
}

function provideHover(
  document: vscode.TextDocument,
  at: vscode.Position,
): vscode.Hover | undefined {
  const range = document.getWordRangeAtPosition(at);
  const entry = range && REFERENCE.get(document.getText(range).toLowerCase());
  if (!entry) return undefined;
  const help = new vscode.MarkdownString().appendCodeblock(entry.syntax, LANGUAGE);
  return new vscode.Hover(help.appendText(entry.meaning), range);
}

/** Offering any word turns off VS Code's own offers of the file's, so its labels are added. */
function provideCompletionItems(document: vscode.TextDocument): vscode.CompletionItem[] {
  const { Keyword, Reference } = vscode.CompletionItemKind;
  const labels = new Set(document.getText().match(/[A-Za-z_.][\w.]*(?=:)/g));
  return [
    ...[...REFERENCE].map(([label, { syntax, meaning }]) => (
      { label, kind: Keyword, detail: syntax, documentation: meaning }
    )),
    ...[...labels].map((label) => ({ label, kind: Reference })),
  ];
}
