/** The server's extensions to LSP, as docs/language-server.md describes them. */

export interface Lines {
  startLine: number;
  endLine: number;
}

export interface Result extends Lines {
  id: number;
  kind: "value" | "unchanged" | "output";
  text: string;
  stale: boolean;
}

export interface Results {
  uri: string;
  status: "idle" | "running" | "finished" | "failed" | "interrupted";
  seconds: number | null;
  running: Lines | null;
  results: Result[];
}

export interface ResultPage {
  source: string;
  name: string | null;
  latex: string[];
  text: string[];
  page: number;
  pages: number;
  output: string;
  summary: string;
}

export type CopyFormat = "latex" | "input";

export type ServerCommand = "evaluate" | "interrupt" | "clearResults";
