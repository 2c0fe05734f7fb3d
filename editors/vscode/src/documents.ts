/** Which documents hold Cadabra code. */

import * as vscode from "vscode";

export const LATEX_LANGUAGES = ["latex", "tex"];

const BEGIN = /^[ \t]*\\begin\{cadabra\}/m;
const END = /^[ \t]*\\end\{cadabra\}/;

/** A script, a notebook's cell, or a LaTeX file with a `cadabra` environment. */
export function hasCode(document: vscode.TextDocument): boolean {
  return document.languageId === "cdb" || (isLatex(document) && BEGIN.test(document.getText()));
}

/** Whether the document runs as a whole, as a cell does not. */
export function isRunnable(document: vscode.TextDocument | undefined): document is vscode.TextDocument {
  return document !== undefined && document.uri.scheme !== "vscode-notebook-cell" && hasCode(document);
}

/** Keeps the context keys up to date, by which package.json shows its buttons and takes its keys. */
export function trackContext(): vscode.Disposable {
  const known = new Map<string, boolean>();
  const set = (key: string, value: boolean) => {
    if (known.get(key) !== value) void vscode.commands.executeCommand("setContext", key, value);
    known.set(key, value);
  };
  const update = () => {
    const editor = vscode.window.activeTextEditor;
    set("cdbls.runnable", isRunnable(editor?.document));
    set("cdbls.inEnvironment", editor !== undefined && isInEnvironment(editor));
  };
  update();
  return vscode.Disposable.from(
    vscode.window.onDidChangeActiveTextEditor(update),
    vscode.window.onDidChangeTextEditorSelection(update),
    vscode.workspace.onDidOpenTextDocument(update),
  );
}

function isLatex(document: vscode.TextDocument): boolean {
  return LATEX_LANGUAGES.includes(document.languageId);
}

function isInEnvironment({ document, selection }: vscode.TextEditor): boolean {
  if (!isLatex(document) || !hasCode(document)) return false;
  for (let line = selection.active.line; line >= 0; line--) {
    const { text } = document.lineAt(line);
    if (END.test(text)) return false;
    if (BEGIN.test(text)) return true;
  }
  return false;
}
