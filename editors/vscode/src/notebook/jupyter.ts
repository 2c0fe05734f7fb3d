/** Gives the cells of a Jupyter notebook that was written for Cadabra this extension's language. */

import * as vscode from "vscode";

interface Metadata {
  metadata?: { kernelspec?: { name?: string } };
  /** Where VS Code kept it up to version 1.91. */
  custom?: Metadata;
}

export function adoptJupyterCells(): vscode.Disposable {
  const adopt = (notebook: vscode.NotebookDocument) => {
    const { metadata, custom } = notebook.metadata as Metadata;
    const kernel = (metadata ?? custom?.metadata)?.kernelspec?.name ?? "";
    if (notebook.notebookType !== "jupyter-notebook" || !/cadabra|cdbls/i.test(kernel)) return;
    for (const { kind, document } of notebook.getCells()) {
      const isForeign = kind === vscode.NotebookCellKind.Code && !["cdb", "raw"].includes(document.languageId);
      if (isForeign) void vscode.languages.setTextDocumentLanguage(document, "cdb");
    }
  };
  vscode.workspace.notebookDocuments.forEach(adopt);
  return vscode.workspace.onDidOpenNotebookDocument(adopt);
}
