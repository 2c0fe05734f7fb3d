/** The extension's entry: starts the server and registers the commands. */

import * as vscode from "vscode";

import { showInlineResults } from "./inline";
import { ResultsPanel } from "./panel/host";
import type { ServerCommand } from "./protocol";
import { Server } from "./server";
import { Settings } from "./settings";
import { showStatus } from "./status";

let running: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const log = vscode.window.createOutputChannel("cdbls");
  const server = new Server(context, new Settings(context.subscriptions, log), log);
  const panel = new ResultsPanel(context, server);
  running = server;

  const onFile = (command: ServerCommand) =>
    vscode.commands.registerCommand(`cdbls.file.${command}`, async () => {
      if (command === "evaluate" && !vscode.workspace.isTrusted) return offerTrust();
      return server.execute(command, panel.currentDocument());
    });

  context.subscriptions.push(
    log,
    showInlineResults(server),
    showStatus(server),
    onFile("evaluate"),
    onFile("interrupt"),
    onFile("clearResults"),
    vscode.commands.registerCommand("cdbls.showResults", () => {
      panel.show();
    }),
    vscode.commands.registerCommand("cdbls.restart", () => server.restart()),
    vscode.workspace.onDidChangeConfiguration(async (event) => {
      if (event.affectsConfiguration("cdbls.path")) await server.restart();
    }),
  );
  await server.restart();
}

export function deactivate(): Promise<void> | undefined {
  return running?.stop();
}

async function offerTrust(): Promise<void> {
  const message = "A .cdb file is a program, so it does not run in Restricted Mode.";
  if (await vscode.window.showWarningMessage(message, "Manage Workspace Trust")) {
    await vscode.commands.executeCommand("workbench.trust.manage");
  }
}
