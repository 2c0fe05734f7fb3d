/** The JSON of a .cnb file, read and written without losing anything. */

import { randomBytes, randomUUID } from "node:crypto";

/** Fields that are not listed here are kept as they are. */
export interface Cell {
  cell_type: string;
  source: string;
  cell_id?: unknown;
  cell_origin?: string;
  hidden?: boolean;
  /** The outputs of an input cell, or the typeset form of prose. */
  cells?: Cell[];
}

export interface Notebook {
  cells: Cell[];
}

export const EMPTY_NOTEBOOK = '{"cells": [], "description": "Cadabra JSON notebook format", "version": 1.0}';

// A cell's id has 64 bits, which JavaScript would round. So numbers travel as strings behind this mark.
const NUMBER_MARK = randomUUID();
const MARKED_NUMBER = new RegExp(`"${NUMBER_MARK}([^"]*)"`, "g");
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

export function parse(json: string): unknown {
  // The fault of a damaged file is to be reported at its own position.
  JSON.parse(json);
  return JSON.parse(json.replace(STRING_OR_NUMBER, (token) => (token.startsWith('"') ? token : `"${NUMBER_MARK}${token}"`)));
}

export function stringify(value: unknown): string {
  return JSON.stringify(value, null, "\t").replace(MARKED_NUMBER, "$1");
}

/** Throws an error that says what is wrong with a damaged notebook. */
export function parseNotebook(json: string): Notebook {
  const notebook = parse(json) as Partial<Notebook> | null;
  if (!Array.isArray(notebook?.cells)) throw new Error("it has no list of cells");
  const damaged = notebook.cells.findIndex((cell) => !isCell(cell));
  if (damaged >= 0) throw new Error(`cell ${damaged + 1} has no type or no text`);
  return notebook as Notebook;
}

export function isCell(value: unknown): value is Cell {
  const cell = value as Partial<Cell> | null;
  return typeof cell?.cell_type === "string" && typeof cell.source === "string" && Array.isArray(cell.cells ?? []);
}

export function newCell(type: string, source: string, origin: "client" | "server"): Cell {
  return { cell_id: newId(), cell_origin: origin, cell_type: type, source };
}

export function newId(): string {
  return NUMBER_MARK + randomBytes(8).readBigUInt64BE().toString();
}
