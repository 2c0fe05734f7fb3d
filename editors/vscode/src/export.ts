/** Saves the derivation as a document. */

import * as path from "node:path";

import * as vscode from "vscode";

import type { ExportFormat } from "./protocol";
import type { Server } from "./server";

const EXTENSIONS = { html: "html", latex: "tex" };

export async function exportResults(server: Server, document: vscode.TextDocument, format: ExportFormat): Promise<void> {
  const everyStep = vscode.workspace.getConfiguration("cdbls").get("panel") !== "document";
  const text = await server.exported(document.uri.toString(), format, everyStep);
  if (text === null) throw new Error("There are no results to export. Evaluate the file first.");
  // A name of its own, so that the export of paper.tex is not offered in its place.
  const { dir, name } = path.parse(document.uri.fsPath);
  const defaultUri = vscode.Uri.file(path.join(dir, `${name}-results.${EXTENSIONS[format]}`));
  const target = await vscode.window.showSaveDialog({ defaultUri });
  if (!target) return;
  await vscode.workspace.fs.writeFile(target, new TextEncoder().encode(text));
  vscode.window.setStatusBarMessage(`Saved ${path.basename(target.path)}`, 4000);
}
