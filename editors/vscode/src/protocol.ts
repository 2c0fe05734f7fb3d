/** The server's extensions to LSP, as docs/language-server.md describes them. */

export interface Lines {
  startLine: number;
  endLine: number;
  /** In a notebook, the cell in which the lines count. */
  cell?: string;
}

export interface Result extends Lines {
  id: number;
  kind: "value" | "unchanged" | "output";
  text: string;
  stale: boolean;
  displayed: boolean;
  verdict?: "holds" | "fails";
}

export interface Stop extends Lines {
  message: string;
}

export interface Results {
  uri: string;
  run: number | null;
  status: "idle" | "running" | "finished" | "failed" | "interrupted";
  seconds: number | null;
  running: Lines | null;
  stop: Stop | null;
  results: Result[];
}

export type View = "value" | "changes" | "independent";

export interface ResultPage {
  source: string;
  name: string | null;
  view: View;
  views: View[];
  latex: string[];
  text: string[];
  rows: boolean;
  labels: string[];
  page: number;
  pages: number;
  terms: number;
  output: string;
  figures: string[];
  remarks: string[];
  summary: string;
}

export interface Paragraph {
  line: number;
  heading: boolean;
  parts: { kind: "text" | "maths" | "display"; text: string }[];
}

export type CopyFormat = "latex" | "input";

export type ExportFormat = "html" | "latex";

export type ServerCommand = "evaluate" | "evaluateTo" | "evaluateFresh" | "interrupt" | "clearResults";
