/** The extension's entry: starts the server and registers the commands. */

import * as vscode from "vscode";

import { hasCode, trackContext } from "./documents";
import { exportResults } from "./export";
import { showInlineResults } from "./inline";
import { runNotebooks } from "./notebook/controller";
import { adoptJupyterCells } from "./notebook/jupyter";
import { readNotebooks } from "./notebook/serializer";
import { ResultsPanel } from "./panel/host";
import type { ExportFormat, ServerCommand } from "./protocol";
import { Server } from "./server";
import { Settings } from "./settings";
import { showStatus } from "./status";
import { offerTrust } from "./trust";

let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const log = vscode.window.createOutputChannel("cdbls");
  const server = new Server(context, new Settings(context.subscriptions, log), log);
  const panel = new ResultsPanel(context, server);
  running = server;

  const onFile = (command: ServerCommand) =>
    vscode.commands.registerCommand(`cdbls.file.${command}`, async () => {
      if (command.startsWith("evaluate") && !vscode.workspace.isTrusted) return offerTrust();
      const { document, selection } = panel.currentEditor();
      await server.execute(command, document.uri, selection.active.line);
    });
  const onExport = (command: string, format: ExportFormat) =>
    vscode.commands.registerCommand(command, () => exportResults(server, panel.currentEditor().document, format));
  // Most LaTeX files and Jupyter notebooks hold no Cadabra, and need no server.
  const startFor = (document: vscode.TextDocument) => {
    if (!server.wasStarted && hasCode(document)) void server.restart();
  };

  context.subscriptions.push(
    log,
    trackContext(),
    showInlineResults(server),
    showStatus(server),
    readNotebooks(),
    runNotebooks(server),
    adoptJupyterCells(),
    onFile("evaluate"),
    onFile("evaluateTo"),
    onFile("evaluateFresh"),
    onFile("interrupt"),
    onFile("clearResults"),
    onExport("cdbls.exportHtml", "html"),
    onExport("cdbls.exportLatex", "latex"),
    vscode.commands.registerCommand("cdbls.showResults", () => {
      panel.show();
    }),
    vscode.commands.registerCommand("cdbls.restart", () => server.restart()),
    vscode.workspace.onDidChangeConfiguration(async (event) => {
      if (server.wasStarted && event.affectsConfiguration("cdbls.path")) await server.restart();
    }),
    vscode.workspace.onDidOpenTextDocument(startFor),
    vscode.workspace.onDidChangeTextDocument(({ document }) => {
      startFor(document);
    }),
  );
  vscode.workspace.textDocuments.forEach(startFor);
}

export function deactivate(): Promise<void> | undefined {
  return running?.stop();
}
