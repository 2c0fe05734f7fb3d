/** A cell's outputs, as VS Code shows them and as a .cnb file stores them. */

import * as vscode from "vscode";

import { type Cell, isCell, stringify } from "./format";

const { NotebookCellOutputItem: Item } = vscode;

/** The output that shows a stored cell, if cdbls knows its type. `shown` replaces the usual look. */
export function outputOf(stored: unknown, shown?: vscode.NotebookCellOutputItem): vscode.NotebookCellOutput | undefined {
  const item = shown ?? (isCell(stored) ? itemOf(stored) : undefined);
  return item && new vscode.NotebookCellOutput([item], { cnb: stringify(stored) });
}

/** Each fragment is a formula of its own, so that rows can break between them. */
export function formula(rows: string[][], note = ""): vscode.NotebookCellOutputItem {
  const fragment = (latex: string, at: number) => `$\\displaystyle ${at > 0 ? "{}" : ""}${latex.replace(/\s+/g, " ")}{}$`;
  const lines = rows.map((fragments) => fragments.map(fragment).join(" "));
  return Item.text([...lines, note].join("\n\n"), "text/markdown");
}

function itemOf({ cell_type, source }: Cell): vscode.NotebookCellOutputItem | undefined {
  const verbatim = () => source.replace(/\{\\color\{red\}\{?(?=\\begin)|\\begin\{verbatim\}|\\end\{verbatim\}\}*/g, "");
  switch (cell_type) {
    case "latex_view":
      return formula([[storedMaths(source)]]);
    case "output":
    case "verbatim":
      return Item.text(verbatim());
    case "error":
      return Item.stderr(verbatim());
    case "image_png":
      return new Item(Buffer.from(source, "base64"), "image/png");
    case "image_svg":
      return new Item(Buffer.from(source, "base64"), "image/svg+xml");
    default:
      return undefined;
  }
}

/** Cadabra's hints for TeX's line breaking mean nothing to KaTeX. */
function storedMaths(source: string): string {
  return source
    .replace(/\\(?:begin|end)\{dmath\*?\}(?:\{\})?|\\discretionary\{\}\{\}\{\}|(?<!\\)%.*\n/g, "")
    .replace(/\\left(?![a-zA-Z])/g, "\\bigl")
    .replace(/\\right(?![a-zA-Z])/g, "\\bigr")
    .replace(/\\bigl(\\\{)(?=\\begin)(.*?\\end\{aligned\})\\bigr/gs, "\\left$1$2\\right");
}
