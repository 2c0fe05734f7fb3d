/** The extension's side of the results panel: feeds the webview with the results of the last active Cadabra file. */

import * as fs from "node:fs/promises";
import * as path from "node:path";

import * as vscode from "vscode";

import { isRunnable } from "../documents";
import { exportResults } from "../export";
import type { Paragraph, Results } from "../protocol";
import type { Server } from "../server";
import type { FromPanel, Layout, ToPanel } from "./messages";

export class ResultsPanel {
  private panel: vscode.WebviewPanel | undefined;
  private editor: vscode.TextEditor | undefined;
  /** The comments of the file, and the version that they were asked for. */
  private prose: { document?: vscode.TextDocument; version?: number; paragraphs: Paragraph[] } = { paragraphs: [] };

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
      vscode.workspace.onDidChangeConfiguration((event) => {
        if (event.affectsConfiguration("cdbls.panel")) this.sendResults();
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
  currentEditor(): vscode.TextEditor {
    const editor = this.panel?.active ? this.editor : vscode.window.activeTextEditor;
    if (editor && isRunnable(editor.document)) return editor;
    throw new Error("Open a .cdb file, or a LaTeX file with a cadabra environment, first.");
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
    if (!editor || !isRunnable(editor.document)) return;
    const isOtherFile = editor.document !== this.editor?.document;
    this.editor = editor;
    if (isOtherFile) this.sendResults();
    else this.refreshProse(editor.document);
    this.send({ type: "cursor", line: editor.selection.active.line });
  }

  private sendResults(): void {
    if (!this.panel || !this.editor) return;
    const { document } = this.editor;
    const results = this.server.resultsOf(document);
    this.panel.title = `Results: ${path.basename(document.uri.path)}`;
    this.refreshProse(document);
    this.send({
      type: "results",
      uri: document.uri.toString(),
      layout: layout(),
      results: results?.results ?? [],
      prose: layout() === "steps" ? [] : this.prose.paragraphs,
      stop: results?.stop ?? null,
      notice: notice(results),
    });
  }

  private refreshProse(document: vscode.TextDocument): void {
    const isSameFile = this.prose.document === document;
    if (!this.panel || layout() === "steps" || (isSameFile && this.prose.version === document.version)) return;
    const asked = { document, version: document.version, paragraphs: isSameFile ? this.prose.paragraphs : [] };
    this.prose = asked;
    this.server.prose(document.uri.toString()).then(
      (paragraphs) => {
        asked.paragraphs = paragraphs;
        if (this.prose === asked) this.sendResults();
      },
      // The status bar says that there is no server.
      () => undefined,
    );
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
      case "layout":
        await vscode.workspace.getConfiguration("cdbls").update("panel", message.layout, true);
        break;
      case "export":
        if (this.editor) await exportResults(this.server, this.editor.document, message.format);
        break;
      case "page": {
        const page = await this.server.resultPage(message.uri, message.id, message.page, message.view);
        if (!page) break;
        const figures = await Promise.all(page.figures.map(asDataUri));
        this.send({ ...message, page: { ...page, figures: figures.flat() } });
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

function layout(): Layout {
  return vscode.workspace.getConfiguration("cdbls").get<Layout>("panel", "steps");
}

/** None if the cache has been cleaned since the run. */
function asDataUri(file: string): Promise<string[]> {
  return fs.readFile(file, "base64").then(
    (data) => [`data:image/png;base64,${data}`],
    () => [],
  );
}

function notice(results: Results | undefined): string {
  if (!vscode.workspace.isTrusted) return "Files do not run in Restricted Mode.";
  switch (results?.status) {
    case "running":
      return "Running…";
    case "failed":
      return "The run stopped at an error.";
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
      content="default-src 'none'; script-src ${own}; font-src ${own}; img-src data:; style-src ${own} 'unsafe-inline'">
    <link rel="stylesheet" href="${url("panel.css")}">
    <script defer src="${url("panel.js")}"></script>
  </head>
  <body></body>
</html>`;
}
