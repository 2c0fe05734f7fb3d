/** Opens a .cnb file as a notebook, and saves it. Each cell and output carries its own JSON along. */

import * as vscode from "vscode";

import { type Cell, EMPTY_NOTEBOOK, isCell, newCell, newId, parse, parseNotebook, stringify } from "./format";
import { outputOf } from "./outputs";

export const NOTEBOOK_TYPE = "cadabra-notebook";

export function readNotebooks(): vscode.Disposable {
  return vscode.workspace.registerNotebookSerializer(NOTEBOOK_TYPE, { deserializeNotebook, serializeNotebook });
}

/** A file that is refused here never opens, and so is never saved over. */
function deserializeNotebook(bytes: Uint8Array): vscode.NotebookData {
  try {
    const text = new TextDecoder("utf-8", { fatal: true }).decode(bytes);
    const json = text.trim() ? text : EMPTY_NOTEBOOK;
    const data = new vscode.NotebookData(parseNotebook(json).cells.map(cellData));
    data.metadata = { cnb: json };
    return data;
  } catch (error) {
    const reason = error instanceof Error ? error.message : String(error);
    const message = `This is no Cadabra notebook, or a damaged one: ${reason}. The file is left as it is.`;
    // VS Code itself says only that the editor could not be opened.
    void vscode.window.showErrorMessage(message);
    throw new Error(message);
  }
}

function serializeNotebook(data: vscode.NotebookData): Uint8Array {
  const original = storedJson(data.metadata) ?? EMPTY_NOTEBOOK;
  const notebook = parseNotebook(original);
  const untouched = stringify(notebook);
  const ids = new Set<unknown>();
  const before = notebook.cells;
  notebook.cells = data.cells.map(storedCell);
  if (stringify(notebook.cells) !== stringify(before)) {
    // A pasted cell comes with the id of the one that it was copied from.
    for (const cell of notebook.cells.filter((each) => each.cell_id !== undefined)) {
      if (ids.has(cell.cell_id)) cell.cell_id = newId();
      ids.add(cell.cell_id);
    }
  }
  const json = stringify(notebook);
  return new TextEncoder().encode(json === untouched ? original : `${json}\n`);
}

function cellData(cell: Cell): vscode.NotebookCellData {
  const data = isCode(cell)
    ? new vscode.NotebookCellData(vscode.NotebookCellKind.Code, cell.source, "cdb")
    : new vscode.NotebookCellData(vscode.NotebookCellKind.Markup, cell.source, "markdown");
  data.metadata = { cnb: stringify(cell) };
  if (isCode(cell)) data.outputs = (cell.cells ?? []).flatMap((child) => outputOf(child) ?? []);
  return data;
}

function storedCell(data: vscode.NotebookCellData): Cell {
  const wantsCode = data.kind === vscode.NotebookCellKind.Code;
  const original = parse(storedJson(data.metadata) ?? "null");
  const isKnown = isCell(original) && isCode(original) === wantsCode;
  const cell = isKnown ? original : newCell(wantsCode ? "input" : "latex", "", "client");
  // VS Code gives all lines of a cell the same ending.
  const lines = (text: string) => text.replace(/\r\n?/g, "\n");
  if (lines(cell.source) !== lines(data.value)) {
    cell.source = lines(data.value);
    for (const view of cell.cells ?? []) {
      if (!wantsCode && isCell(view) && view.cell_type === "latex_view") view.source = cell.source;
    }
  }
  if (wantsCode) storeOutputs(cell, data.outputs ?? []);
  return cell;
}

function storeOutputs(cell: Cell, outputs: vscode.NotebookCellOutput[]): void {
  const children = cell.cells ?? [];
  const present = outputs.map((output) => parse(storedJson(output.metadata) ?? "null")).filter(isCell);
  const known = children.filter((child) => outputOf(child));
  if (stringify(present) === stringify(known)) return;
  cell.cells = [...children.filter((child) => !known.includes(child)), ...present];
}

function isCode(cell: Cell): boolean {
  return ["input", "python"].includes(cell.cell_type);
}

function storedJson(metadata: Record<string, unknown> | undefined): string | undefined {
  return typeof metadata?.cnb === "string" ? metadata.cnb : undefined;
}
