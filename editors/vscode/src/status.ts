/** The status bar item: what the active file's evaluation is doing, and the next thing to do about it. */

import * as vscode from "vscode";
import { State } from "vscode-languageclient/node";

import { isRunnable } from "./documents";
import type { Results } from "./protocol";
import type { Server } from "./server";

type Status = [text: string, tooltip: string, command?: string];

export function showStatus(server: Server): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("cdbls.status", vscode.StatusBarAlignment.Left);
  item.name = "Cadabra";

  const draw = () => {
    const document = vscode.window.activeTextEditor?.document;
    if (!isRunnable(document)) {
      item.hide();
      return;
    }
    const results = server.resultsOf(document);
    [item.text, item.tooltip, item.command] = ofServer(server.state) ?? ofRun(results);
    item.show();
    void vscode.commands.executeCommand("setContext", "cdbls.running", results?.status === "running");
  };
  draw();

  return vscode.Disposable.from(
    item,
    server.onDidChange(draw),
    vscode.window.onDidChangeActiveTextEditor(draw),
    vscode.workspace.onDidSaveTextDocument(draw),
    vscode.workspace.onDidGrantWorkspaceTrust(draw),
  );
}

function ofServer(state: State): Status | undefined {
  if (state === State.Starting) return ["$(loading~spin) cdbls", "The server is starting"];
  if (state === State.Stopped) return ["$(error) cdbls: no server", "Start the server", "cdbls.restart"];
  if (vscode.workspace.isTrusted) return undefined;
  return ["$(shield) cdbls: checking only", "Trust this workspace to run its files", "workbench.trust.manage"];
}

function ofRun(results: Results | undefined): Status {
  const evaluate = ["Evaluate the file", "cdbls.file.evaluate"] as const;
  switch (results?.status) {
    case "running": {
      const where = results.running ? ` line ${results.running.startLine + 1}` : "";
      return [`$(loading~spin) cdbls: running${where}`, "Interrupt", "cdbls.file.interrupt"];
    }
    case "finished":
      if (results.results.some((result) => result.stale)) return ["$(history) cdbls: stale", ...evaluate];
      return [`$(check) cdbls: ${(results.seconds ?? 0).toFixed(2)} s`, "Show the results", "cdbls.showResults"];
    case "failed":
      return ["$(error) cdbls: failed", "Show the error", "workbench.actions.view.problems"];
    case "interrupted":
      return ["$(debug-stop) cdbls: interrupted", ...evaluate];
    default:
      return ["$(play) cdbls", ...evaluate];
  }
}
