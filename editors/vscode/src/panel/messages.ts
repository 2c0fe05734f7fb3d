/** What the extension and the panel's webview say to each other. */

import type { CopyFormat, ExportFormat, Paragraph, Result, ResultPage, Stop, View } from "../protocol";

/** The values of the setting `cdbls.panel`. */
export type Layout = "steps" | "document" | "documentWithSteps";

export interface Contents {
  uri: string;
  layout: Layout;
  results: Result[];
  prose: Paragraph[];
  stop: Stop | null;
  notice: string;
}

export type ToPanel =
  | ({ type: "results" } & Contents)
  | { type: "cursor"; line: number }
  /** The page's figures are `data:` URIs here. */
  | { type: "page"; uri: string; id: number; page: ResultPage };

export type FromPanel =
  | { type: "ready" }
  | { type: "reveal"; line: number }
  | { type: "layout"; layout: Layout }
  | { type: "export"; format: ExportFormat }
  | { type: "page"; uri: string; id: number; page: number; view: View }
  | { type: "copy"; uri: string; id: number; format: CopyFormat };
