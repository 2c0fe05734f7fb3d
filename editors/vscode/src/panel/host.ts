/** The extension's side of the results panel: feeds the webview with the results of the last active .cdb file. */

import * as path from "node:path";

import * as vscode from "vscode";

import type { Results } from "../protocol";
import type { Server } from "../server";
import type { FromPanel, ToPanel } from "./messages";

export class ResultsPanel {
  private panel: vscode.WebviewPanel | undefined;
  private editor: vscode.TextEditor | undefined;

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly server: Server,
  ) {
    this.follow(vscode.window.activeTextEditor);
    context.subscriptions.push(
      { dispose: () => void this.panel?.dispose() },
      server.onDidChange(() => {
        this.sendResults();
      }),
      vscode.window.onDidChangeActiveTextEditor((editor) => {
        this.follow(editor);
      }),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => {
        if (textEditor === vscode.window.activeTextEditor) this.follow(textEditor);
      }),
    );
  }

  /** The file that a command is meant for: the active one, or the panel's if the panel has the focus. */
  currentDocument(): vscode.TextDocument {
    const document = (this.panel?.active ? this.editor : vscode.window.activeTextEditor)?.document;
    if (document?.languageId !== "cdb") throw new Error("Open a .cdb file first.");
    return document;
  }

  show(): void {
    if (this.panel) {
      this.panel.reveal(undefined, true);
      return;
    }
    const assets = vscode.Uri.joinPath(this.context.extensionUri, "out");
    this.panel = vscode.window.createWebviewPanel(
      "cdbls.results",
      "Results",
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      { enableScripts: true, retainContextWhenHidden: true, localResourceRoots: [assets] },
    );
    this.panel.onDidDispose(() => (this.panel = undefined));
    this.panel.webview.onDidReceiveMessage((message: FromPanel) =>
      this.receive(message).catch((error: unknown) => vscode.window.showErrorMessage(String(error))),
    );
    this.panel.webview.html = html(this.panel.webview, assets);
  }

  private follow(editor: vscode.TextEditor | undefined): void {
    if (editor?.document.languageId !== "cdb") return;
    const isOtherFile = editor.document !== this.editor?.document;
    this.editor = editor;
    if (isOtherFile) this.sendResults();
    this.send({ type: "cursor", line: editor.selection.active.line });
  }

  private sendResults(): void {
    if (!this.panel || !this.editor) return;
    const { uri } = this.editor.document;
    const results = this.server.resultsOf(this.editor.document);
    this.panel.title = `Results: ${path.basename(uri.path)}`;
    this.send({ type: "results", uri: uri.toString(), results: results?.results ?? [], notice: notice(results) });
  }

  private send(message: ToPanel): void {
    void this.panel?.webview.postMessage(message);
  }

  private async receive(message: FromPanel): Promise<void> {
    switch (message.type) {
      case "ready":
        this.sendResults();
        this.follow(this.editor);
        break;
      case "reveal":
        if (this.editor) {
          const selection = new vscode.Range(message.line, 0, message.line, 0);
          await vscode.window.showTextDocument(this.editor.document, { viewColumn: this.editor.viewColumn, selection });
        }
        break;
      case "page": {
        const page = await this.server.resultPage(message.uri, message.id, message.page);
        if (page) this.send({ ...message, page });
        break;
      }
      case "copy": {
        const text = await this.server.resultText(message.uri, message.id, message.format);
        if (text === null) throw new Error("This result is gone. Evaluate the file again.");
        await vscode.env.clipboard.writeText(text);
        vscode.window.setStatusBarMessage("Copied", 2000);
      }
    }
  }
}

function notice(results: Results | undefined): string {
  if (!vscode.workspace.isTrusted) return "Files do not run in Restricted Mode.";
  switch (results?.status) {
    case "running":
      return "Running…";
    case "failed":
      return "The run stopped at an error. The Problems view shows it.";
    case "interrupted":
      return "The run was interrupted.";
    case "finished":
      return results.results.length > 0 ? "" : "The file ran, and has no results.";
    default:
      return "No results yet. Save the file, or run Cadabra: Evaluate File.";
  }
}

function html(webview: vscode.Webview, assets: vscode.Uri): string {
  const url = (file: string) => webview.asWebviewUri(vscode.Uri.joinPath(assets, file)).toString();
  const own = webview.cspSource;
  return `<!DOCTYPE html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; script-src ${own}; font-src ${own}; style-src ${own} 'unsafe-inline'">
    <link rel="stylesheet" href="${url("panel.css")}">
    <script defer src="${url("panel.js")}"></script>
  </head>
  <body></body>
</html>`;
}
