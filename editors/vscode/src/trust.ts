/** What the user is told on trying to run a file in Restricted Mode. */

import * as vscode from "vscode";

export async function offerTrust(): Promise<void> {
  const message = "A Cadabra file is a program, so it does not run in Restricted Mode.";
  if (await vscode.window.showWarningMessage(message, "Manage Workspace Trust")) {
    await vscode.commands.executeCommand("workbench.trust.manage");
  }
}
