/** Runs a notebook's cell by evaluating the notebook down to it, so that there is no hidden state. */

import * as fs from "node:fs/promises";

import * as vscode from "vscode";

import type { Result, Results } from "../protocol";
import type { Server } from "../server";
import { newCell } from "./format";
import { formula, outputOf } from "./outputs";
import { NOTEBOOK_TYPE } from "./serializer";

export function runNotebooks(server: Server): vscode.NotebookController {
  const controller = vscode.notebooks.createNotebookController("cdbls", NOTEBOOK_TYPE, "Cadabra (cdbls)");
  controller.supportedLanguages = ["cdb"];
  // A cell can have only one execution at a time.
  const queues = new WeakMap<vscode.NotebookDocument, Promise<unknown>>();
  controller.executeHandler = async (cells, notebook) => {
    const last = cells.reduce((lowest, cell) => (cell.index > lowest.index ? cell : lowest));
    const run = (queues.get(notebook) ?? Promise.resolve())
      .then(() => runDownTo(last, controller, server))
      .catch((error: unknown) => void vscode.window.showErrorMessage(String(error)));
    queues.set(notebook, run);
    await run;
  };
  controller.interruptHandler = async (notebook) => {
    await server.execute("interrupt", notebook.uri);
  };
  return controller;
}

async function runDownTo(last: vscode.NotebookCell, controller: vscode.NotebookController, server: Server): Promise<void> {
  const above = last.notebook.getCells(new vscode.NotebookRange(0, last.index + 1));
  const cells = above.filter((cell) => cell.document.languageId === "cdb");
  const executions = cells.map((cell) => controller.createNotebookCellExecution(cell));
  const verdicts = new Map<vscode.NotebookCellExecution, boolean>();
  try {
    for (const execution of executions) execution.start();
    const run = await server.execute("evaluateTo", last.document.uri, last.document.lineCount - 1);
    const results = await server.endOf(last.notebook.uri, run);
    for (const execution of executions) {
      const uri = execution.cell.document.uri.toString();
      const own = results.results.filter((result) => result.cell === uri && !result.stale);
      // The cells that an interrupted run has not reached keep what they show.
      if (results.status === "interrupted" && own.length === 0) continue;
      const outputs = await Promise.all(own.map((result) => outputsOf(result, results, server)));
      const failure = results.stop?.cell === uri ? [errorOutput(results.stop.message)] : [];
      await execution.replaceOutput([...outputs.flat(), ...failure].filter((output) => output !== undefined));
      verdicts.set(execution, failure.length === 0);
      if (failure.length > 0) break;
    }
  } finally {
    for (const execution of executions) execution.end(verdicts.get(execution));
  }
}

type Output = vscode.NotebookCellOutput | undefined;

async function outputsOf({ id, displayed }: Result, { uri }: Results, server: Server): Promise<Output[]> {
  const page = displayed ? await server.resultPage(uri, id, 0, "value") : null;
  if (!page) return [];
  const outputs: Output[] = [];
  const text = [page.output, ...page.remarks].join("\n").trim();
  if (text) outputs.push(outputOf(newCell("verbatim", `\\begin{verbatim}${text}\\end{verbatim}`, "server")));
  if (page.latex.length > 0) {
    const [latex, input] = await Promise.all([server.resultText(uri, id, "latex"), server.resultText(uri, id, "input")]);
    const stored = newCell("latex_view", `\\begin{dmath*}{}${latex ?? ""}\\end{dmath*}`, "server");
    stored.cells = [newCell("input_form", input ?? "", "server")];
    const fragments = page.latex.map((term) => term.split("\n"));
    const rest = page.pages > 1 ? `… and ${page.terms - page.latex.length} more` : "";
    outputs.push(outputOf(stored, formula(page.rows ? fragments : [fragments.flat()], rest)));
  }
  for (const figure of page.figures) {
    outputs.push(outputOf(newCell("image_png", await fs.readFile(figure, "base64"), "server")));
  }
  return outputs;
}

function errorOutput(message: string): Output {
  return outputOf(newCell("error", `\\begin{verbatim}${message}\\end{verbatim}`, "server"));
}
