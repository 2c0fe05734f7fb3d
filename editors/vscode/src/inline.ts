/** Draws results at the ends of their lines, and marks the statement that runs. */

import * as vscode from "vscode";

import type { Lines, Result } from "./protocol";
import type { Server } from "./server";

const RESULT_COLOR = new vscode.ThemeColor("cdbls.resultForeground");
const QUIET_COLOR = new vscode.ThemeColor("editorCodeLens.foreground");
const VERDICT_COLORS = {
  holds: new vscode.ThemeColor("charts.green"),
  fails: new vscode.ThemeColor("errorForeground"),
};

export function showInlineResults(server: Server): vscode.Disposable {
  const label = vscode.window.createTextEditorDecorationType({
    isWholeLine: true,
    rangeBehavior: vscode.DecorationRangeBehavior.ClosedClosed,
    // The tint tells a result from code of a similar colour.
    after: { margin: "0 0 0 2ch", backgroundColor: new vscode.ThemeColor("editorInlayHint.background") },
  });
  const highlight = vscode.window.createTextEditorDecorationType({
    isWholeLine: true,
    backgroundColor: new vscode.ThemeColor("cdbls.runningBackground"),
    overviewRulerColor: RESULT_COLOR,
    overviewRulerLane: vscode.OverviewRulerLane.Left,
  });

  const draw = () => {
    const enabled = vscode.workspace.getConfiguration("cdbls").get<boolean>("inlineResults");
    for (const editor of vscode.window.visibleTextEditors) {
      const { results = [], running = null } = server.resultsOf(editor.document) ?? {};
      const shown = enabled ? results.filter((result) => result.endLine !== running?.endLine) : [];
      const labels = shown.map((result) => atEnd(result, appearance(result)));
      if (running) labels.push(atEnd(running, { contentText: "running…", color: QUIET_COLOR }));
      editor.setDecorations(label, labels);
      editor.setDecorations(highlight, running ? [new vscode.Range(running.startLine, 0, running.endLine, 0)] : []);
    }
  };

  return vscode.Disposable.from(
    label,
    highlight,
    server.onDidChange(draw),
    vscode.window.onDidChangeVisibleTextEditors(draw),
    vscode.workspace.onDidChangeConfiguration(draw),
  );
}

type Appearance = vscode.ThemableDecorationAttachmentRenderOptions;

function appearance({ text, kind, stale, verdict }: Result): Appearance {
  if (stale) return { contentText: `(stale) ${text}`, color: QUIET_COLOR, fontStyle: "italic" };
  if (verdict) return { contentText: text, color: VERDICT_COLORS[verdict] };
  return { contentText: text, color: kind === "value" ? RESULT_COLOR : QUIET_COLOR };
}

function atEnd({ endLine }: Lines, after: Appearance): vscode.DecorationOptions {
  return { range: new vscode.Range(endLine, 0, endLine, 0), renderOptions: { after } };
}
